"""Which boxes a ray passes through, by a tree of boxes round them."""

import numpy as np

from platefem.arrays import Array, Indices

BRANCHES = 4
RAYS = 20_000  # at a time, which bounds the memory


def pierced(
    low: Array, high: Array, origins: Array, directions: Array, near: Array, far: Array
) -> tuple[Indices, Indices]:
    """Pairs of a ray and a box (boxes, 3) that it meets, between the distances `near` and `far` (rays,)."""
    order = _clustered((low + high) / 2)
    levels = [(low[order].T, high[order].T)]
    while levels[-1][0].shape[1] > 1:
        starts = np.arange(0, levels[-1][0].shape[1], BRANCHES)
        levels.append((np.minimum.reduceat(levels[-1][0], starts, 1), np.maximum.reduceat(levels[-1][1], starts, 1)))
    slowness = 1 / np.where(np.abs(directions) < 1e-30, 1e-30, directions).T
    found = [(np.empty(0, np.intp), np.empty(0, np.intp))]
    for first in range(0, len(origins), RAYS):
        ray = np.arange(first, min(first + RAYS, len(origins)))
        box = np.zeros_like(ray)
        for lows, highs in reversed(levels):
            ray, box = ray[box < lows.shape[1]], box[box < lows.shape[1]]
            enter, leave = near[ray], far[ray]
            for axis in range(3):
                start, scale = origins[ray, axis], slowness[axis, ray]
                a, b = (lows[axis, box] - start) * scale, (highs[axis, box] - start) * scale
                enter, leave = np.maximum(enter, np.minimum(a, b)), np.minimum(leave, np.maximum(a, b))
            ray, box = ray[enter <= leave], box[enter <= leave]
            if lows is not levels[0][0]:
                ray, box = np.repeat(ray, BRANCHES), (BRANCHES * box[:, None] + np.arange(BRANCHES)).ravel()
        found.append((ray, order[box]))
    return np.concatenate([ray for ray, _ in found]), np.concatenate([box for _, box in found])


def _clustered(centres: Array) -> Indices:
    """An order in which every run of a power of two is compact: that of a k-d tree."""
    order, place = np.arange(len(centres)), np.arange(len(centres))
    for power in range(int(np.log2(len(centres))) + 1, 2, -1):
        own, run, starts = centres[order], place >> power, place[:: 2**power]
        widest = (np.maximum.reduceat(own, starts) - np.minimum.reduceat(own, starts)).argmax(axis=1)
        order = order[np.lexsort((own[place, widest[run]], run))]
    return order
