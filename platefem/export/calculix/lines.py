"""The text of a deck. CalculiX reads at most 20 characters of a number and 16 entries of a line."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from platefem.arrays import Array, Indices

Form = list[tuple[int, int, float]]  # a sum of displacements: node, direction (1 to 3), factor


class Numbers:
    """Hands out node and element numbers, and remembers where the nodes are."""

    def __init__(self, reserved: int) -> None:
        self.points: dict[int, Array] = {}
        self.last_node, self.last_element = reserved, 0

    def nodes(self, points: Array) -> Indices:
        numbers = self.last_node + 1 + np.arange(points.size // 3)
        self.last_node += len(numbers)
        self.points.update(zip(numbers.tolist(), points.reshape(-1, 3), strict=True))
        return numbers.reshape(points.shape[:-1])

    def elements(self, kind: str, name: str, nodes: Indices) -> tuple[Indices, list[str]]:
        numbers = self.last_element + 1 + np.arange(len(nodes))
        self.last_element += len(nodes)
        lines = [f"*ELEMENT, TYPE={kind}, ELSET={name}"] * bool(len(nodes))
        return numbers, lines + [",\n".join(rows(e, 11)) for e in np.column_stack([numbers, nodes]).tolist()]


def row(*entries: object) -> str:
    return ", ".join(_real(entry) if isinstance(entry, float) else str(entry) for entry in entries)


def rows(entries: Sequence[object], width: int) -> Iterator[str]:
    return (row(*entries[start : start + width]) for start in range(0, len(entries), width))


def scaled(form: Form, factor: float) -> Form:
    return [(node, direction, factor * weight) for node, direction, weight in form]


def collected(form: Iterable[tuple[int, int, float]]) -> Form:
    """Each displacement once, in the order in which they first come."""
    sums: dict[tuple[int, int], float] = defaultdict(float)
    for node, direction, weight in form:
        sums[int(node), int(direction)] += float(weight)
    return [(*key, weight) for key, weight in sums.items() if abs(weight) > 1e-14]


def equation(form: Form) -> list[str]:
    """form = 0, solved for its first displacement."""
    terms = collected(form)
    return ["*EQUATION", str(len(terms)), *rows([entry for term in terms for entry in term], 9)]


def label(name: str, number: int) -> str:
    """A name that CalculiX accepts, kept distinct by its number."""
    return f"{re.sub('[^A-Z0-9]+', '_', name.upper()).strip('_')[:40] or 'SET'}_{number}"


def comment(text: str) -> list[str]:
    return [f"** {line}" for line in textwrap.wrap(text.encode("ascii", "replace").decode(), 110)]


def _real(value: float) -> str:
    """With a point in it, since that is how CalculiX tells a spring's stiffness from a direction."""
    text = f"{value:.13g}"
    return text if "." in text else text.replace("e", ".e") if "e" in text else f"{text}."
