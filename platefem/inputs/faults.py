"""pydantic's faults as sentences that name the key and the cure."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from platefem.errors import InputError
from platefem.text import nearest, suggest

MOST_FAULTS = 100


class Conflict(InputError):
    """Values that cannot go together. Raise it in a model validator, with keys of that model in backticks:

    Conflict(f"`weld_diameter` ({mm(weld)}) must be larger than `hole_diameter` ({mm(hole)}).")
    """

    def at(self, table: str) -> InputError:
        """The message with its keys spelt out in full, for a conflict that is found after validation."""
        return InputError(re.sub(r"`([^`]*)`", lambda match: f"{table}.{match[1]}", str(self)))


class WrongForm(InputError):
    """A value of another form altogether, such as a table for a name: in a union, another branch is meant."""


class UnknownKey(NamedTuple):
    """Takes the place of an unknown key's value, to carry the right keys into pydantic's fault."""

    known: tuple[str, ...]


_SENTENCES = {
    "missing": "is missing. Add it.",
    **dict.fromkeys(("model_type", "dict_type", "model_attributes_type"), "must be a table: {{ key = value, ... }}."),
    **dict.fromkeys(("list_type", "tuple_type"), "must be a list: [ ... ]."),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "must be a whole number."),
    **dict.fromkeys(("float_type", "float_parsing"), "must be a number."),
    **dict.fromkeys(("bool_type", "bool_parsing"), "must be true or false."),
    "string_type": "must be text, in quotes.",
    "literal_error": "must be {expected}.",
    "greater_than": "must be more than {gt}.",
    "greater_than_equal": "must be at least {ge}.",
    "less_than": "must be less than {lt}.",
    "less_than_equal": "must be at most {le}.",
    "too_short": "has too few entries. Give at least {min_length}.",
    "too_long": "has too many entries. Give at most {max_length}.",
}

# Keys of other designs, for which the nearest spelling, ambient_pressure, would be a different load altogether.
_LOOK_ALIKES = {
    f"{load}_pressure": f"Only glazing and collector take {load}. Give it as `pressure` on a plate or a mesh."
    for load in ("wind", "snow")
}


class _Fault(NamedTuple):
    keys: tuple[str, ...]
    unions: frozenset[tuple[str, ...]]  # The keys at which pydantic went into a branch of a union.
    details: ErrorDetails

    @property
    def wrong_form(self) -> bool:
        kind, cause = self.details["type"], self.details.get("ctx", {}).get("error")
        return kind.endswith("_type") or kind == "literal_error" or isinstance(cause, WrongForm)


def describe(error: ValidationError, data: Any, prefix: str = "") -> list[str]:
    """A line for each fault that `data` has; keys are dotted and start with `prefix`."""
    faults = [_locate(details, data) for details in error.errors(include_url=False)]
    meant = {
        (*fault.keys[:-1], nearest(fault.keys[-1], unknown.known))
        for fault in faults
        if isinstance(unknown := fault.details["input"], UnknownKey)
    }
    # Where one branch of a union fits the value's form, the others' complaints are noise.
    fitted = {keys for fault in faults for keys in fault.unions if not (fault.wrong_form and keys == fault.keys)}
    # pydantic counts a list's good entries only, so a bad entry would also make the list too short.
    parents = {fault.keys[:depth] for fault in faults for depth in range(len(fault.keys))}
    lines: dict[Any, str] = {}
    for fault in faults:
        kind = fault.details["type"]
        if (kind == "missing" and fault.keys in meant) or (kind == "too_short" and fault.keys in parents):
            continue
        line = _line(fault, prefix)
        if not (fault.wrong_form and fault.keys in fault.unions):
            lines[line] = line
        elif fault.keys not in fitted:
            others = lines.get(fault.keys)
            lines[fault.keys] = f"{others.rstrip('.')}, or {line.split('must be ')[-1]}" if others else line
    found = [line for text in lines.values() for line in text.split("\n")]
    return found if len(found) <= MOST_FAULTS else [*found[:MOST_FAULTS], f"And {len(found) - MOST_FAULTS:,} more."]


def _locate(details: ErrorDetails, data: Any) -> _Fault:
    """Follow pydantic's location through the data. A step that is not in the data is the name of a union's branch."""
    keys: tuple[str, ...] = ()
    unions = set()
    for depth, step in enumerate(details["loc"], start=1):
        last = depth == len(details["loc"])
        is_tag = isinstance(data, Mapping) and data.get("kind") == step and keys not in unions and not last
        if isinstance(data, Mapping) and step in data and not is_tag:
            data = data[step]
        elif isinstance(step, int):
            data = data[step] if isinstance(data, Sequence) and step < len(data) else None
        elif not (last and details["type"] in ("missing", "extra_forbidden")):
            unions.add(keys)
            continue
        keys = (*keys, str(step))
    return _Fault(keys, frozenset(unions), details)


def _line(fault: _Fault, prefix: str) -> str:
    key = ".".join(filter(None, (prefix.rstrip("."), *fault.keys)))
    inside = f"{key}." if key else ""
    kind, given, context = fault.details["type"], fault.details["input"], fault.details.get("ctx", {})
    if isinstance(context.get("error"), Conflict) and "`" in str(context["error"]):
        return re.sub(r"`([^`]*)`", lambda match: inside + match[1], str(context["error"]))
    if kind in ("union_tag_invalid", "union_tag_not_found"):
        key = inside + context["discriminator"].strip("'")
    if isinstance(given, UnknownKey) and fault.keys[-1] in _LOOK_ALIKES:
        sentence = f"is not a key of this kind of design. {_LOOK_ALIKES[fault.keys[-1]]}"
    elif isinstance(given, UnknownKey):
        sentence = f"is not a known key. {suggest(fault.keys[-1], given.known)}"
    elif kind == "union_tag_not_found":
        sentence = _SENTENCES["missing"]
    elif kind == "union_tag_invalid":
        names = re.findall("'([^']*)'", context["expected_tags"])
        sentence = f'"{context["tag"]}" is not known. {suggest(str(context["tag"]), names)}'
    elif kind in _SENTENCES:
        sentence = _SENTENCES[kind].format(**context)
    else:
        sentence = str(context.get("error", fault.details["msg"] + "."))
    return f"{key}: {sentence}" if key else sentence
