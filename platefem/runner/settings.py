"""Changing inputs by path, before they are checked. The classes of the design say which paths there are."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from platefem.designs.case import tables_of
from platefem.designs.kinds import KINDS
from platefem.errors import InputError
from platefem.inputs import Quantity
from platefem.inputs.dotted import Keys, join, match, split, unknown
from platefem.inputs.forms import entry_forms, fields_of, forms_of
from platefem.materials import Material
from platefem.text import fold
from platefem.units import KINDS as MEASURES
from platefem.units import Kind


class Place(NamedTuple):
    """Where an input goes: `holder[keys[-1]]`. `forms` are the types that it may have, and their marks."""

    holder: Any
    keys: Keys
    forms: list[Any]

    @property
    def measure(self) -> Kind | None:
        """What the input measures, if it is a real number."""
        kind = next((form.kind for form in self.forms if isinstance(form, Quantity)), None)
        return MEASURES[kind] if isinstance(kind, str) else kind


def apply(tables: Any, settings: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """A copy of a case's tables with each setting in its place. A file is looked for here, then in `folder`."""
    tables, faults = given(tables), []
    for path, value in sorted(settings.items(), key=lambda setting: fold(str(setting[0])) != "design.kind"):
        try:
            for place in places(tables, path):
                is_file = Path in place.forms and isinstance(value, str | os.PathLike) and str(value).strip()
                place.holder[place.keys[-1]] = _file(value, folder) if is_file else value
        except InputError as fault:
            faults.append(str(fault))
    if faults:
        raise InputError("\n".join(faults))
    return tables


def places(tables: dict[str, Any], path: str) -> list[Place]:
    """Every place that `path` names. The tables on the way are replaced by copies that may be changed."""
    design = tables.get("design")
    kind = design.get("kind") if isinstance(design, Mapping) else getattr(design, "kind", None)
    if fold(str(path)) == "design.kind" and isinstance(design, Mapping | BaseModel):
        tables["design"] = given(design)
        return [Place(tables["design"], ("design", "kind"), [str])]
    if fold(str(kind)) not in KINDS:
        return []  # Checking the case will say what is wrong with its kind.
    return list(_descend(tables, [tables_of(fold(str(kind)))], split(path), ()))


def respelt(tables: dict[str, Any]) -> dict[str, Any]:
    """A file's tables with each key spelt as its class has it, whatever its letter case. Users' own names stay."""
    tables = _respelt(tables, ["design"])
    if isinstance(tables.get("design"), dict):
        tables["design"] = _respelt(tables["design"], ["kind"])
        if (kind := fold(str(tables["design"].get("kind")))) in KINDS:
            return _respelt_below(tables, [tables_of(kind)])
    return tables


def _respelt(table: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """Of two spellings of one key, the second stays as it is, and is then refused as unknown."""
    free = {fold(key): key for key in keys if key not in table}
    return {free.pop(fold(key), key): value for key, value in table.items()}


def _respelt_below(node: Any, forms: list[Any]) -> Any:
    if isinstance(node, list) and forms:
        return [_respelt_below(entry, entry_forms(forms, index)) for index, entry in enumerate(node)]
    if not (isinstance(node, dict) and forms):
        return node
    fields = fields_of(forms)
    return {
        key: _respelt_below(value, forms_of(fields[key]) if key in fields else entry_forms(forms, key))
        for key, value in _respelt(node, fields).items()
    }


def given(node: Any) -> Any:
    """A table or list as a new dict or list. Of an input's values, only those given: the rest are filled in anew."""
    if isinstance(node, BaseModel):
        kept = node.model_fields_set | {"kind"}
        return {f.alias or name: getattr(node, name) for name, f in type(node).model_fields.items() if name in kept}
    if isinstance(node, Mapping):
        return dict(node)
    return list(node) if isinstance(node, list | tuple) else node


def _descend(node: Any, forms: list[Any], steps: Sequence[str], keys: Keys) -> Iterator[Place]:
    fields = fields_of(forms) if isinstance(node, dict) else {}
    names = list(fields or (node if isinstance(node, dict) else range(len(node))))
    found, rest = match(steps, names)
    if not found and len(steps) == 1 and steps != ["*"] and isinstance(node, dict) and not fields:
        found, rest = [steps[0]], []  # A new entry is given whole, so that a misspelt name cannot start one.
    if not found and not keys and match(steps, fields_of(forms_of(fields["design"])))[0]:
        raise InputError(f'{join(steps)}: is not a known key. Did you mean "design.{join(steps)}"?')
    if not found:
        raise unknown(keys, steps[0], names)
    for key in found:
        inner = forms_of(fields[key]) if fields else entry_forms(forms, key)
        if not rest:
            yield Place(node, (*keys, key), inner)
            continue
        value = node[key] if not fields or key in node else _default(fields[key])
        node[key] = _opened(value, inner, (*keys, key), rest)
        yield from _descend(node[key], inner, rest, (*keys, key))


def _default(field: FieldInfo) -> Any:
    return None if field.is_required() else field.get_default(call_default_factory=True)


def _opened(value: Any, forms: list[Any], keys: Keys, rest: Sequence[str]) -> Any:
    if isinstance(value, str) and Material in forms:
        return {"base": value}
    if isinstance(opened := given(value), dict | list):
        return opened
    if rest[0].isdigit() and entry_forms(forms, 0):
        raise InputError(f"{join((*keys, *rest))}: {join(keys)} is not a list in this case. Set it whole.")
    if fields_of(forms) or entry_forms(forms, ""):
        return {}
    raise InputError(f"{join((*keys, *rest))}: {join(keys)} is one value, with no keys below it.")


def _file(name: Any, folder: Path) -> Any:
    found = (path for path in (Path(name), folder / name) if os.path.exists(path))  # noqa: PTH110, it never raises
    return next((path.absolute() for path in found), name)
