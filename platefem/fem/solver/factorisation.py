"""Multifrontal factorisation of the tangent, K = L Σ Lᵀ with Σ = ±1, in dense fronts by LAPACK.

The unknowns that some parity holds can be eliminated last. The rest is then shared, and a quarter model is tested
against its three antisymmetric parities for less than the price of one more factorisation.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import blas, lapack

from platefem.arrays import Array, Indices, Mask
from platefem.fem.solver.assembly import Assembly, Matrix
from platefem.fem.solver.fronts import Front, plan_fronts

LARGE = 300  # unknowns: a larger front has its boundary's matrix apart, so that LAPACK updates it in place
FEW_HELD = 500  # so few unknowns on the mirror planes cost too little to be worth leaving out
SINGULAR = 1e-14  # of the largest eigenvalue of a front's scaled pivots

Panel = tuple[Array, Array]  # L₁₁⁻¹ and L₂₁, a front's columns of the factor


@dataclass(frozen=True, eq=False)
class Condensed:
    """A matrix with all but the last unknowns eliminated; `schur` is the upper triangle of what is left.

    `signs` is Σ, in the `order` of elimination. The last unknowns are left out altogether unless it is `complete`.
    """

    order: Indices
    fronts: Sequence[Front]
    panels: Sequence[Panel]
    signs: Array
    schur: Array
    complete: bool

    def factor(self, held: Mask, indefinite: bool = False) -> "Factor | None":
        """With the `held` unknowns at zero. None if it is singular, or not positive definite and must be."""
        start = len(self.signs)
        free = np.flatnonzero(~held[self.order[start:]])
        if (last := _dense_inverse(self.schur[free].take(free, axis=1), indefinite)) is None:
            return None
        return Factor(self, held, start + free, last[0], int((self.signs < 0).sum()) + last[1])

    def solve(self, forces: Array, factors: "Sequence[Factor]") -> Array:
        """K⁻¹ of each row of `forces`, each with its own factor of the last unknowns."""
        x = forces[0, self.order] if len(forces) == 1 else np.ascontiguousarray(forces.T[self.order])
        for front, (inverse, below) in zip(self.fronts, self.panels, strict=True):
            x[front.start : front.stop] = y = inverse @ x[front.start : front.stop]
            x[front.boundary] = x.take(front.boundary, axis=0) - below @ y
        columns, start = x.reshape(len(x), -1), len(self.signs)
        columns[:start] *= self.signs[:, None]
        for column, factor in zip(columns.T, factors, strict=True):
            column[start:], column[factor.free] = 0.0, factor.last(column[factor.free])
        for front, (inverse, below) in zip(reversed(self.fronts), reversed(self.panels), strict=True):
            y = x[front.start : front.stop]
            y[:] = inverse.T @ (y - below.T @ x.take(front.boundary, axis=0))
        solution = np.empty(forces.shape)
        solution[:, self.order] = columns.T
        return solution


@dataclass(frozen=True, eq=False)
class Factor:
    """K⁻¹ with the `held` unknowns at zero, and how many negative eigenvalues K has."""

    condensed: Condensed
    held: Mask
    free: Indices
    last: Callable[[Array], Array]  # solves for the `free` ones of the last unknowns
    negatives: int
    borders: dict[bytes, tuple[Array, Array]] = field(default_factory=dict)  # G and K⁻¹ G, by the sealed cavities

    def inverse(self, forces: Array) -> Array:
        """K⁻¹ of each row of `forces` (loads, unknowns)."""
        return self.condensed.solve(forces, [self] * len(forces)) if len(forces) else forces


class Factoriser:
    """Factorises the matrices of one Assembly, and keeps a `count`.

    `held` lists what each parity holds, the symmetric one first.
    """

    def __init__(self, assembly: Assembly, held: Sequence[Mask]) -> None:
        self._unknowns, self._held, self._dissection = assembly.unknowns, held, assembly.dissection()
        self._plans: dict[bool, tuple[Indices, list[Front]]] = {}
        self._cheap = len(held) == 1 or np.logical_or.reduce(held).sum() < FEW_HELD
        self.count = 0

    def _plan(self, complete: bool) -> tuple[Indices, list[Front]]:
        if complete not in self._plans:
            last = np.logical_or.reduce(self._held if complete else self._held[:1])
            dropped = np.append(last & (not complete), True)
            groups = [np.where(dropped[unknowns], -1, unknowns) for unknowns in self._unknowns]
            self._plans[complete] = plan_fronts(groups, *self._dissection, last)
        return self._plans[complete]

    def condense(self, matrix: Matrix, indefinite: bool = False, complete: bool = False) -> Condensed | None:
        """For the symmetric parity, or if `complete` for all. None if singular, or indefinite and must not be."""
        self.count += 1
        complete = complete or self._cheap
        order, fronts = self._plan(complete and len(self._held) > 1)
        diagonal = None if matrix.shift is None else matrix.shift[order]
        panels, signs = [], np.ones(fronts[-1].start)
        updates: list[Array] = []
        for front in fronts:
            rows, corner = _summed(front, matrix.blocks, updates)
            if diagonal is not None:
                np.einsum("ii->i", rows[:, : len(rows)])[:] += diagonal[front.start : front.stop]
            if front is fronts[-1]:
                break
            if (done := _eliminate(rows, corner, indefinite)) is None:
                return None
            panels.append(done[0])
            updates.append(done[1])
            if done[2] is not None:
                signs[front.start : front.stop] = done[2]
        return Condensed(order, fronts[:-1], panels, signs, rows, complete)


def _summed(front: Front, blocks: Sequence[Array], updates: list[Array]) -> tuple[Array, Array]:
    """The upper triangle of a front: its pivots' rows, and the corner of its boundary.

    It sums the front's elements, and its children's updates, which it takes off the stack.
    """
    size, pivots = len(front.unknowns), front.stop - front.start
    children = [(place, runs, updates.pop()) for place, runs in reversed(front.children)]
    elements = [(place, blocks[group][which]) for group, which, place in front.elements]
    if size <= LARGE:
        whole = _scattered(size, [*elements, *((place[None], update) for place, _, update in children)])
        return whole[:pivots], whole[pivots:, pivots:]
    if elements:
        own = np.unique(np.concatenate([place[place < size] for place, _ in elements]))
        children.append((own, None, _scattered(len(own), [(own.searchsorted(place), K) for place, K in elements])))
    inherited = bool(children) and len(children[0][0]) == pivots == size
    rows, corner = children.pop(0)[2] if inherited else np.zeros((pivots, size)), np.zeros((size - pivots,) * 2)
    for place, runs, update in children:
        if runs is None:
            split = place.searchsorted(pivots)
            rows[np.ix_(place[:split], place)] += update[:split]
            corner[np.ix_(*[place[split:] - pivots] * 2)] += update[split:, split:]
        for number, (down, to_rows) in enumerate(runs or ()):
            shift = 0 if to_rows.start < pivots else pivots
            band = (corner if shift or not pivots else rows)[to_rows.start - shift : to_rows.stop - shift]
            for across, to_columns in (runs or [])[number:]:
                band[:, to_columns.start - shift : to_columns.stop - shift] += update[down, across]
    return rows, corner


def _scattered(size: int, parts: Sequence[tuple[Indices, Array]]) -> Array:
    """The sum of matrices (count, m, m) at their places (count, m). The place `size` is a support, and is dropped."""
    flat = np.zeros((size + 1) ** 2)
    for place, matrices in parts:
        np.add.at(flat, (((size + 1) * place)[:, :, None] + place[:, None]).ravel(), matrices.ravel())
    return flat.reshape(size + 1, size + 1)[:-1, :-1]


def _dense_inverse(upper: Array, indefinite: bool) -> tuple[Callable[[Array], Array], int] | None:
    """The function that solves with a matrix, and its number of negative eigenvalues."""
    if not len(upper):
        return np.copy, 0
    L, failed = lapack.dpotrf(upper.T, lower=1, clean=0, overwrite_a=not indefinite)
    if not failed:
        return lambda forces: blas.dtrsv(L, blas.dtrsv(L, forces, lower=1), lower=1, trans=1), 0
    if not (indefinite and (done := _eliminate_indefinite(upper, np.empty((0, 0))))):
        return None
    (inverse, _), _, signs = done
    return lambda forces: (inverse @ forces * signs) @ inverse, int((signs < 0).sum())


def _eliminate(rows: Array, corner: Array, indefinite: bool) -> tuple[Panel, Array, Array | None] | None:
    """The panel, the update of the boundary, and the signs unless all are positive. It may overwrite `corner`."""
    pivots = len(rows)
    if not pivots:
        return (rows[:, :0], rows.T), corner, None
    L, failed = lapack.dpotrf(rows[:, :pivots].T, lower=1)
    if failed:
        return _eliminate_indefinite(rows, corner) if indefinite else None
    inverse = lapack.dtrtri(L, lower=1, overwrite_c=1)[0]
    if not len(corner):
        return (inverse, inverse[:0]), corner, None
    below = blas.dtrmm(1.0, inverse, rows[:, pivots:].T, side=1, lower=1, trans_a=1)
    return (inverse, below), blas.dsyrk(-1.0, below, 1.0, corner.T, lower=1, overwrite_c=1).T, None


def _eliminate_indefinite(rows: Array, corner: Array) -> tuple[Panel, Array, Array] | None:
    """The same by the eigenvectors of the pivots, scaled to a unit diagonal."""
    pivots, scale = len(rows), np.abs(np.diagonal(rows))
    if not (np.isfinite(rows).all() and scale.all()):
        return None
    scale = scale**-0.5
    values, vectors = np.linalg.eigh(rows[:, :pivots] * scale * scale[:, None], "U")
    if not np.abs(values).min() > SINGULAR * np.abs(values).max():
        return None
    inverse, signs = vectors.T * scale / np.sqrt(np.abs(values))[:, None], np.sign(values)
    below = (inverse @ rows[:, pivots:]).T
    return (inverse, below * signs), corner - below * signs @ below.T, signs
