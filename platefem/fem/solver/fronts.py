"""The symbolic half of a multifrontal factorisation: which unknowns each dense front eliminates, and what it sums."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from platefem.arrays import Indices, Mask

FEWEST_PIVOTS = 24  # a cut through fewer unknowns joins the cut above it, which saves copying its whole boundary
SCATTERED = 130  # a boundary up to this size is added entry by entry, a larger one in blocks
LONGEST_RUN = 200  # of a block's rows, so that little of the other triangle is added too
SHORTEST_RUN = 12  # in the mean, for blocks to pay

Runs = list[tuple[slice, slice]]


@dataclass(eq=False)
class Front:
    """A dense matrix on the `unknowns`, in the order of elimination. It eliminates those from `start` to `stop`.

    elements: for each group, which of its elements are summed here, and the place (elements, m) of their unknowns.
    children: the place of each child's boundary; for a large one also its runs of neighbours, with their places.
    """

    start: int
    stop: int
    unknowns: Indices
    elements: list[tuple[int, Indices, Indices]] = field(default_factory=list)
    children: list[tuple[Indices, Runs | None]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.boundary = self.unknowns[self.stop - self.start :]


def plan_fronts(
    groups: Sequence[Indices], paths: Sequence[Indices], depth: int, last: Mask
) -> tuple[Indices, list[Front]]:
    """The order of the unknowns, and the fronts, children first. The final front holds the unknowns marked `last`.

    groups: the unknowns (elements, m) of elements of one size; -1 is none. paths: theirs in the dissection, or -1 for
    an element that joins no unknowns but those which another joins.
    """
    count = len(last)
    low, high = np.full(count + 1, 2**depth - 1), np.zeros(count + 1, np.intp)
    for unknowns, path in zip(groups, paths, strict=True):
        touched, by = unknowns[path >= 0].ravel(), np.repeat(path[path >= 0], unknowns.shape[1])
        np.minimum.at(low, touched, by)
        np.maximum.at(high, touched, by)
    # An unknown is eliminated where the paths of its elements part. A node of the tree is its last leaf and its height.
    height = np.where(last, depth + 1, np.frexp(low ^ high)[1][:-1])
    end = np.where(last, 2**depth, low[:-1] | (2**height - 1))
    nodes, node, sizes = np.unique(64 * end + height, return_inverse=True, return_counts=True)
    front_of, parents = _merged(nodes.tolist(), sizes.tolist(), depth)
    owner = front_of[node]
    order = np.lexsort((node, owner))
    bounds = np.searchsorted(owner[order], np.arange(len(parents) + 1)).tolist()
    position = np.append(np.argsort(order), count)

    summed: list[list[tuple[int, Indices, Indices]]] = [[] for _ in parents]
    for number, unknowns in enumerate(groups):
        placed = position[unknowns]
        at = np.searchsorted(bounds, placed.min(axis=1), side="right") - 1
        by_front = np.argsort(at, kind="stable")
        placed, ends = placed[by_front], np.searchsorted(at[by_front], np.arange(len(parents) + 1)).tolist()
        for own, (a, b) in zip(summed, pairwise(ends), strict=True):
            if b > a:
                own.append((number, by_front[a:b], placed[a:b]))

    fronts: list[Front] = []
    below: list[list[Indices]] = [[] for _ in parents]
    place, seen = np.zeros(count + 1, np.intp), np.zeros(count + 1, bool)
    for (start, stop), own, children, parent in zip(pairwise(bounds), summed, below, parents, strict=True):
        seen[start:stop] = True
        for touched in (*children, *(placed for _, _, placed in own)):
            seen[touched] = True
        unknowns = start + seen[start:count].nonzero()[0]
        seen[unknowns] = False
        place[unknowns], place[count] = np.arange(len(unknowns)), len(unknowns)
        elements = [(number, which, place[placed]) for number, which, placed in own]
        fronts.append(
            Front(start, stop, unknowns, elements, [_with_runs(place[child], stop - start) for child in children])
        )
        if parent >= 0:
            below[parent].append(fronts[-1].boundary)
    return order, fronts


def _merged(nodes: list[int], sizes: list[int], depth: int) -> tuple[Indices, list[int]]:
    """The front of each node of the tree, and each front's parent. `nodes` are sorted, so children come first."""
    final = 64 * 2**depth + depth + 1
    known = len(nodes)
    if nodes[-1] != final:
        nodes, sizes = [*nodes, final], [*sizes, 0]
    parent, inner = [-1] * len(nodes), [False] * len(nodes)
    waiting: list[int] = []
    for number, node in enumerate(nodes):
        end, height = divmod(node, 64)
        while waiting and (node == final or nodes[waiting[-1]] // 64 > end - 2**height):
            parent[waiting.pop()], inner[number] = number, True
        waiting.append(number)
    joins = [False] * len(nodes)
    for number, above in enumerate(parent):
        if 0 <= above < len(nodes) - 1 and sizes[number] < (FEWEST_PIVOTS if inner[number] else FEWEST_PIVOTS / 2):
            joins[number] = True
            sizes[above] += sizes[number]
    front = np.cumsum(np.logical_not(joins)) - 1
    for number in reversed(range(len(nodes))):
        if joins[number]:
            front[number] = front[parent[number]]
    return front[:known], [
        int(front[p]) if p >= 0 else -1 for p, joined in zip(parent, joins, strict=True) if not joined
    ]


def _with_runs(place: Indices, pivots: int) -> tuple[Indices, Runs | None]:
    """No run holds both pivots and boundary."""
    if len(place) <= SCATTERED:
        return place, None
    ends = [0, *(((place[1:] - place[:-1] > 1) | (place[1:] == pivots)).nonzero()[0] + 1).tolist(), len(place)]
    if len(ends) * SHORTEST_RUN > len(place):
        return place, None
    ends = [*(start for a, b in pairwise(ends) for start in range(a, b, LONGEST_RUN)), len(place)]
    places = place[ends[:-1]].tolist()
    return place, [(slice(a, b), slice(at, at + b - a)) for (a, b), at in zip(pairwise(ends), places, strict=True)]
