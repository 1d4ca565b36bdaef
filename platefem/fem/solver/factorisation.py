"""Sparse factorisation of the tangent: CHOLMOD with its analysis kept, SuperLU where the gas holds up the structure."""

from collections.abc import Callable
from dataclasses import dataclass, field

import cvxopt
import numpy as np
from cvxopt import cholmod

from platefem.arrays import Array, Indices, Mask
from platefem.fem.solver.assembly import Assembly


@dataclass(frozen=True, eq=False)
class Factor:
    """K⁻¹ with the `held` unknowns at zero, and how many negative eigenvalues K has.

    A Cholesky factor lives in its Factoriser's memory, so it is `valid` only until the next one is made.
    """

    solve: Callable[[Array], Array]
    held: Mask
    negatives: int = 0
    valid: Callable[[], bool] = lambda: True
    borders: dict[bytes, tuple[Array, Array]] = field(default_factory=dict)  # G and K⁻¹ G, by the sealed cavities

    def inverse(self, forces: Array) -> Array:
        """K⁻¹ of each row of `forces` (loads, unknowns)."""
        if not self.valid():
            raise RuntimeError("A later factorisation has overwritten this factor.")
        return self.solve(np.where(self.held, 0.0, forces))


class Factoriser:
    """Factorises values on one pattern. Each Cholesky factor takes the memory of the last, and ends its life."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        rows, columns = (cvxopt.matrix(index.astype(np.int64)) for index in (assembly.rows, assembly.columns))
        self._matrix = cvxopt.spmatrix(1.0, rows, columns, (assembly.count, assembly.count))
        self._factor = cholmod.symbolic(self._matrix)
        self._masked: dict[bytes, Indices] = {}
        self.count = 0
        self._latest: object = None

    def cholesky(self, values: Array, held: Mask) -> Factor | None:
        """The factor, or None if the matrix is not positive definite."""
        self.count += 1
        self._latest = own = object()
        entries = cvxopt.matrix(values[:-1])
        self._hold(np.asarray(entries)[:, 0], held)
        self._matrix.V = entries
        try:
            cholmod.numeric(self._matrix, self._factor)
        except ArithmeticError:
            return None
        return Factor(self._solve, held, valid=lambda: self._latest is own)

    def indefinite(self, values: Array, held: Mask) -> Factor | None:
        """An L D Lᵀ factor without pivoting, whose pivots count the negative eigenvalues; None if one is zero."""
        from scipy.sparse.linalg import splu

        self.count += 1
        values = values.copy()
        self._hold(values, held)
        try:
            lu = splu(self.assembly.matrix(values).T, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        except RuntimeError:
            return None
        if (lu.perm_r != lu.perm_c).any():
            return None
        return Factor(lambda forces: lu.solve(forces.T).T, held, int((lu.U.diagonal() < 0).sum()))

    def _hold(self, values: Array, held: Mask) -> None:
        key = np.packbits(held).tobytes()
        if key not in self._masked:
            self._masked[key] = np.flatnonzero(held[self.assembly.rows] | held[self.assembly.columns])
        values[self._masked[key]] = 0.0
        values[self.assembly.diagonal[held]] = 1.0

    def _solve(self, forces: Array) -> Array:
        solution = cvxopt.matrix(forces.ravel(), forces.shape[::-1])
        cholmod.solve(self._factor, solution)
        return np.asarray(solution).T
