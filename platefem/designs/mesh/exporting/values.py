"""Checked inputs as the plain values of a case file, each number with its unit."""

from collections.abc import Iterator
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from platefem.inputs import Quantity
from platefem.units import KINDS, from_si


def written(value: Any, hint: Any = None) -> Any:
    """`hint` is the type of the field that holds the value. Keys that were not given are left out."""
    if isinstance(value, BaseModel):
        return {
            name: written(given, field.rebuild_annotation())
            for name, field in type(value).model_fields.items()
            if name in value.model_fields_set and (given := getattr(value, name)) is not None
        }
    forms = list(_forms(hint))
    inner = next((get_args(form) for form, _ in forms if get_origin(form) is type(value)), (None, ...))
    if isinstance(value, dict):
        return {key: written(item, inner[1]) for key, item in value.items()}
    if isinstance(value, tuple):
        # The only gap that a list may have is a cavity that is left to its gas.
        hints = inner[:1] * len(value) if inner[-1] is ... else inner
        return ["sealed" if item is None else written(item, own) for item, own in zip(value, hints, strict=True)]
    if isinstance(value, float) and (quantity := next((quantity for _, quantity in forms if quantity), None)):
        unit = (KINDS[quantity.kind] if isinstance(quantity.kind, str) else quantity.kind).unit
        return f"{from_si(value, unit) + 0.0:.12g} {unit}" if unit else value
    return str(value) if isinstance(value, Path) else value


def _forms(hint: Any, quantity: Quantity | None = None) -> Iterator[tuple[Any, Quantity | None]]:
    """Each bare type that a hint allows, with its quantity."""
    if get_origin(hint) is Annotated:
        bare, *marks = get_args(hint)
        yield from _forms(bare, next((mark for mark in marks if isinstance(mark, Quantity)), quantity))
    elif get_origin(hint) in (Union, UnionType):
        for option in get_args(hint):
            yield from _forms(option, quantity)
    else:
        yield hint, quantity
