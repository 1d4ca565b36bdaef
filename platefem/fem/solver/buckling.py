"""Buckling about a loaded state, with follower pressure and the stiffness of sealed gas."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from platefem.arrays import Array
from platefem.errors import SolutionError
from platefem.fem.elements.term import Tangent
from platefem.fem.model.dof_map import Parity
from platefem.fem.solver.factorisation import Factor
from platefem.fem.solver.system import Residual, System

ACCURACY = 0.01  # of ν, for ARPACK; another parity is searched only if it has a mode that beats the best by twice this
NO_MODE, SURE_TOLERANCE = (
    1e-4,
    1e-3,
)  # a ν this small against the spectrum, at this tolerance, is a state of pure tension


class NotDefinite(SolutionError):
    """The state is not stable in some parity."""


@dataclass(frozen=True, eq=False)
class Buckling:
    """The `factor` on the present stresses and pressures at which the structure, as it now stands, buckles.

    mode: (nodes, 6), its largest displacement 1. It is antisymmetric about the mirror planes in `parity`.
    vector: the same on the unknowns. stiffness: φᵀ K φ, with the gas.
    """

    factor: float
    mode: Array
    parity: Parity
    vector: Array
    stiffness: float


def lowest_buckling(
    system: System, residual: Residual, tangent: Array, factor: Factor | None = None
) -> Buckling | None:
    """The first mode at a stable state, or None if the stresses are not such as to buckle it.

    The eigenproblem -Kσ φ = ν K φ is solved for its largest ν, with K the tangent, gas included. K holds Kσ once at
    large deflection, so the factor is 1 + 1/ν there and 1/ν in a linear analysis. `factor` is the tangent's, if
    it is still at hand.
    """
    factor = factor if factor and factor.valid() else None
    geometric = system.tangent(residual, Tangent(material=False))
    matrices = system.assembly.matrix(tangent), -system.assembly.matrix(geometric)
    best, mode = 0.0, np.empty(0)
    parity: Parity = ()
    for other in system.dof_map.parities:
        # One factorisation shows that a parity has nothing lower, where a search would cost many times that.
        if best and system.factoriser.cholesky(tangent + geometric / (best * (1 + 2 * ACCURACY)), system.held(other)):
            continue
        nu, shape = _largest(system, residual, tangent, *matrices, other, None if other else factor)
        if nu > best:
            best, mode, parity = nu, shape, other
    if not best:
        return None
    nodal = system.dof_map.spread(mode, residual.offsets)
    peak = nodal[:, :3].flat[np.abs(nodal[:, :3]).argmax()] or 1.0
    # ARPACK's mode has φᵀ K φ = 1.
    return Buckling(1 + 1 / best if system.large else 1 / best, nodal / peak, parity, mode / peak, 1 / peak**2)


def _largest(
    system: System,
    residual: Residual,
    tangent: Array,
    stiffness: Any,
    softening: Any,
    parity: Parity,
    factor: Factor | None,
) -> tuple[float, Array]:
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    held = system.held(parity)
    factor = (
        system.factoriser.cholesky(tangent, held) if parity else factor or system.stable_factor(tangent, residual, True)
    )
    if factor is None:
        raise NotDefinite("the state is on the point of buckling. Lower the load or stiffen the part.")
    free = ~held
    # An antisymmetric mode changes no volume, so the gas does not resist it.
    G = residual.gas.G[:0] if parity else residual.gas.G * free
    c = residual.gas.c[: len(G)]
    KG = factor.inverse(G) if len(G) else G
    relief = np.linalg.solve(np.diag(c) + KG @ G.T, KG)

    def K(x: Array) -> Array:
        return np.where(free, stiffness @ (x * free), x) + (G @ x / c) @ G

    def K_inverse(f: Array) -> Array:
        return np.where(free, factor.inverse(f[None])[0] - (KG @ f) @ relief, f)

    def load(x: Array) -> Array:
        return softening @ (x * free) * free

    mode = np.random.default_rng(0).standard_normal(len(free)) * free
    radius = np.sqrt(mode @ K(mode))
    for _ in range(3):
        if not radius > 0:
            return 0.0, mode
        mode = K_inverse(load(mode / radius))
        radius = np.sqrt(abs(mode @ K(mode)))
    # ARPACK's tolerance is relative, and under pure tension the largest ν is zero: shift the spectrum off it.
    shape = (len(free), len(free))
    shifted = LinearOperator(shape, lambda x: load(x) + radius * K(x), dtype=float)
    operators = {"M": LinearOperator(shape, K, dtype=float), "Minv": LinearOperator(shape, K_inverse, dtype=float)}
    tolerance = ACCURACY / 3
    while True:
        try:
            values, vectors = eigsh(shifted, 1, which="LA", v0=mode, tol=tolerance, maxiter=300, **operators)
        except ArpackError:
            raise SolutionError("the buckling mode was not found. Set analysis.buckling = false.") from None
        nu, mode = values[0] - radius, vectors[:, 0]
        if nu < NO_MODE * radius and tolerance < SURE_TOLERANCE:
            return 0.0, mode
        if tolerance * values[0] < ACCURACY * nu:
            return nu, mode
        tolerance = max(tolerance / 10, min(tolerance, ACCURACY * nu / values[0]) / 2)
