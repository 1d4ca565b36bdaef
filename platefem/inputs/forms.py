"""What a type annotation allows, for following a dotted path through the classes of inputs and results."""

from collections.abc import Mapping
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


def forms_of(annotation: Any) -> list[Any]:
    """The branches of a type's unions, and the marks on them, in one list."""
    if isinstance(annotation, FieldInfo):
        return [*forms_of(annotation.annotation), *annotation.metadata]
    if get_origin(annotation) in (Annotated, Union, UnionType):
        return [form for branch in get_args(annotation) for form in forms_of(branch)]
    return [annotation]


def fields_of(forms: list[Any]) -> dict[str, FieldInfo]:
    """The keys of those forms that are tables with fixed keys."""
    models = [form for form in forms if isinstance(form, type) and not get_origin(form) and issubclass(form, BaseModel)]
    return {field.alias or name: field for model in models for name, field in model.model_fields.items()}


def entry_forms(forms: list[Any], key: Any) -> list[Any]:
    """The forms of an entry of a list, or of a table with free keys."""
    for form in forms:
        origin, entries = get_origin(form), [entry for entry in get_args(form) if entry is not ...]
        if origin in ((list, tuple) if isinstance(key, int) else (dict, Mapping)):
            return forms_of(entries[min(key, len(entries) - 1) if isinstance(key, int) else -1])
    return []
