"""Dotted paths, such as design.panes.0.thickness, in any letter case. A `*` stands for every entry."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from platefem.errors import InputError
from platefem.text import fold, suggest

Keys = tuple[Any, ...]
EVERY = "*"


def split(path: str) -> list[str]:
    """The steps of a path. `panes[0]` is `panes.0`, and quotes round a name may be left as in a TOML heading."""
    if not isinstance(path, str):
        raise InputError(f'{path!r} is not a path. Write it as text, such as "design.thickness".')
    steps = re.sub(r"\[(\d+|\*)\]", r".\1", path.strip()).split(".")
    if not path.strip() or len(steps) > 50:
        raise InputError(f'"{path[:200]}" is not a path. Write keys joined by dots, such as design.thickness.')
    return steps


def join(keys: Iterable[Any]) -> str:
    return ".".join(map(str, keys))


def match(steps: Sequence[str], names: Iterable[Any]) -> tuple[list[Any], Sequence[str]]:
    """The names that the first steps stand for, and the steps that are left. A name with dots takes several steps."""
    names = list(names)
    if steps[0] == EVERY and EVERY not in names:
        return names, steps[1:]
    for same in (str, lambda name: fold(str(name).strip("\"' "))):
        for count in range(len(steps), 0, -1):
            found = [name for name in names if same(name) == same(join(steps[:count]))]
            if len(found) > 1:
                raise InputError(f'"{join(steps[:count])}" may be "{found[0]}" or "{found[1]}". Write it exactly.')
            if found:
                return found, steps[count:]
    return [], steps


def unknown(keys: Keys, step: str, names: Iterable[Any]) -> InputError:
    """The error for a `step` that is none of the `names` below `keys`."""
    names, owner = list(names), join(keys) or "the top level"
    if not names:
        return InputError(f"{join((*keys, step))}: {owner} has no entries.")
    if isinstance(names[0], int):
        return InputError(f"{join((*keys, step))}: {owner} is a list. Give an index from 0 to {names[-1]}.")
    return InputError(f"{join((*keys, step))}: is not a known key. {suggest(step, names)}")


def find(tree: Any, path: str) -> dict[str, Any]:
    """The values at `path` in dicts and lists, by their exact paths. Below a None, the value is None.

    A `*` passes over entries that lack the rest of the path, as long as one has it.
    """
    return dict(_find(tree, split(path), ()))


def _find(node: Any, steps: Sequence[str], keys: Keys) -> list[tuple[str, Any]]:
    if not steps or node is None:
        return [(join((*keys, *steps)), node)]
    if not isinstance(node, dict | list | tuple):
        raise InputError(f"{join((*keys, *steps))}: {join(keys)} is one value, with no keys below it.")
    names = list(node if isinstance(node, dict) else range(len(node)))
    found, rest = match(steps, names)
    values, fault = [], unknown(keys, steps[0], names) if not found else None
    for name in found:
        try:
            values += _find(node[name], rest, (*keys, name))
        except InputError as error:
            fault = error
    if fault and not values:
        raise fault
    return values


def leaves(node: Any, keys: Keys = ()) -> Iterator[tuple[str, Any]]:
    """Every single value in dicts and lists, with its path."""
    if isinstance(node, dict | list | tuple):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield from leaves(value, (*keys, key))
    else:
        yield join(keys), node
