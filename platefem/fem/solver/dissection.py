"""Nested dissection of a mesh: its elements are halved again and again, each time across the fewest nodes."""

import numpy as np

from platefem.arrays import Array, Indices

LEAF = 5.0  # the weight, in quadrilaterals, under which a part is not halved: the calls would cost more than the work
LEAST_SHARE = 0.2  # of its weight, on either side of a cut
DEEPEST = 50  # a leaf's path must fit an integer


def dissect(element: Indices, vertex: Indices, keys: Array, weight: Array, cost: Array) -> tuple[Indices, int]:
    """Each element's path from the root, a bit for each cut, and the number of bits.

    `element` and `vertex` list which elements touch which vertices. keys: (orders, elements), such as the coordinates
    of their centres: a cut splits one of these orders. weight: (elements,). cost: (vertices,) of lying on a cut.
    """
    by_vertex = np.argsort(vertex, kind="stable")
    element, vertex = element[by_vertex], vertex[by_vertex]
    orders = np.argsort(keys, axis=1, kind="stable")
    path, depth = np.zeros(len(weight), np.intp), 0
    while depth < DEEPEST:
        ordered = path[orders[0]]
        starts = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
        sizes = np.diff(starts, append=len(path))
        total = np.add.reduceat(weight[orders[0]], starts)
        if total.max() <= LEAF:
            break
        part = np.repeat(np.arange(len(starts)), sizes)
        rank = np.empty_like(orders)
        np.put_along_axis(rank, orders, np.arange(len(path)), axis=1)

        # A vertex that an earlier cut has taken costs nothing more.
        first = np.flatnonzero(np.diff(vertex, prepend=-1))
        ranks = rank[:, element]
        low, high = np.minimum.reduceat(ranks, first, axis=1), np.maximum.reduceat(ranks, first, axis=1)
        own = cost[vertex[first]] * (part[low[0]] == part[high[0]])
        crossed = np.array(
            [np.bincount(a, own, len(path)) - np.bincount(b, own, len(path)) for a, b in zip(low, high, strict=True)]
        ).cumsum(axis=1)

        share = (weight[orders].cumsum(axis=1) - (total.cumsum() - total)[part]) / total[part]
        balance = np.where(np.abs(share - 0.5) <= 0.5 - LEAST_SHARE, share * (1 - share), 0.0)
        score = (crossed + 1) / (balance + 1e-12)
        best = np.lexsort((score.min(axis=0), part))[starts]
        which = score[:, best].argmin(axis=0)
        place = part[rank[0]]
        path = 2 * path + ((rank[which[place], np.arange(len(path))] > best[place]) & (total[place] > LEAF))
        orders = np.take_along_axis(orders, np.argsort(path[orders], axis=1, kind="stable"), axis=1)
        depth += 1
    return path, depth
