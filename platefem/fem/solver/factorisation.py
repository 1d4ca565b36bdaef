"""Multifrontal factorisation of the tangent, K = L Σ Lᵀ with Σ = ±1, in dense fronts by LAPACK.

The unknowns that some parity holds can be eliminated last. The rest is then shared, and a quarter model is tested
against its three antisymmetric parities for less than the price of one more factorisation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import blas, lapack

from platefem.arrays import Array, Indices, Mask
from platefem.fem.solver.assembly import Assembly, Matrix
from platefem.fem.solver.fronts import Front, plan_fronts

FEW_HELD = 500  # so few unknowns on the mirror planes cost too little to be worth leaving out
SINGULAR = 1e-14  # of the largest eigenvalue of a front's scaled pivots

Panel = tuple[Array, Array]  # L₁₁⁻¹ and L₂₁, a front's columns of the factor


@dataclass(frozen=True, eq=False)
class Condensed:
    """A matrix with all but the last unknowns eliminated; `schur` is the lower triangle of what is left.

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
        done = _eliminate(self.schur.T[free].take(free, axis=1).T, len(free), indefinite)
        if done is None:
            return None
        signs = np.ones(len(free)) if done[2] is None else done[2]
        return Factor(self, held, start + free, done[0][0], signs, int((self.signs < 0).sum() + (signs < 0).sum()))

    def solve(self, forces: Array, factors: "Sequence[Factor]") -> Array:
        """K⁻¹ of each row of `forces`, each with its own factor of the last unknowns."""
        x = forces[0, self.order] if len(forces) == 1 else np.ascontiguousarray(forces.T[self.order])
        for front, (inverse, below) in zip(self.fronts, self.panels, strict=True):
            x[front.start : front.stop] = y = inverse @ x[front.start : front.stop]
            x[front.boundary] = x.take(front.boundary, axis=0) - below @ y
        columns, start = x.reshape(len(x), -1), len(self.signs)
        columns[:start] *= self.signs[:, None]
        for column, factor in zip(columns.T, factors, strict=True):
            last = (factor.panel @ column[factor.free] * factor.signs) @ factor.panel
            column[start:], column[factor.free] = 0.0, last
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
    panel: Array
    signs: Array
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
            F, pivots = _summed(front, matrix.blocks, updates), front.stop - front.start
            if diagonal is not None:
                np.einsum("ii->i", F)[:pivots] += diagonal[front.start : front.stop]
            if front is fronts[-1]:
                break
            if (done := _eliminate(F, pivots, indefinite)) is None:
                return None
            panels.append(done[0])
            updates.append(done[1])
            if done[2] is not None:
                signs[front.start : front.stop] = done[2]
        return Condensed(order, fronts[:-1], panels, signs, F, complete)


def _summed(front: Front, blocks: Sequence[Array], updates: list[Array]) -> Array:
    """The front's lower triangle, from its elements and from its children's updates, which it takes off the stack."""
    size = len(front.unknowns) + 1  # one more row and column take what falls on supports
    flat = np.zeros(size * size)
    upper = flat.reshape(size, size)
    for group, which, place in front.elements:
        np.add.at(flat, ((size * place)[:, :, None] + place[:, None]).ravel(), blocks[group][which].ravel())
    for place, runs in reversed(front.children):
        update = updates.pop().T
        if runs is None:
            np.add.at(flat, ((size * place)[:, None] + place).ravel(), update.ravel())
        else:
            for number, (rows, to_rows) in enumerate(runs):
                for columns, to_columns in runs[number:]:
                    upper[to_rows, to_columns] += update[rows, columns]
    return upper.T[:-1, :-1]


def _eliminate(F: Array, pivots: int, indefinite: bool) -> tuple[Panel, Array, Array | None] | None:
    """The panel, the update of the boundary, and the signs unless all are positive."""
    if not pivots:
        return (F[:0, :0], F[:, :0]), F, None
    L, failed = lapack.dpotrf(F[:pivots, :pivots], lower=1)
    if failed:
        return _eliminate_indefinite(F, pivots) if indefinite else None
    inverse = lapack.dtrtri(L, lower=1, overwrite_c=1)[0]
    if pivots == len(F):
        return (inverse, inverse[:0]), inverse[:0, :0], None
    below = blas.dtrmm(1.0, inverse, F[pivots:, :pivots], side=1, lower=1, trans_a=1)
    update = blas.dsyrk(-1.0, below, 1.0, F[pivots:, pivots:], lower=1)
    return (inverse, below), update, None


def _eliminate_indefinite(F: Array, pivots: int) -> tuple[Panel, Array, Array] | None:
    """The same by the eigenvectors of the pivots, scaled to a unit diagonal."""
    scale = np.abs(np.diagonal(F)[:pivots])
    if not (np.isfinite(scale).all() and scale.all()):
        return None
    scale = scale**-0.5
    values, vectors = np.linalg.eigh(F[:pivots, :pivots] * scale * scale[:, None])
    if not np.abs(values).min() > SINGULAR * np.abs(values).max():
        return None
    inverse, signs = vectors.T * scale / np.sqrt(np.abs(values))[:, None], np.sign(values)
    below = F[pivots:, :pivots] @ inverse.T
    update = np.asfortranarray(F[pivots:, pivots:] - below * signs @ below.T)
    return (inverse, below * signs), update, signs
