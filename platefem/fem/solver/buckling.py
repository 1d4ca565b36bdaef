"""Buckling about a loaded state, with follower pressure and the stiffness of sealed gas."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.errors import SolutionError
from platefem.fem.elements.term import Tangent
from platefem.fem.model.dof_map import Parity
from platefem.fem.solver.factorisation import Factor
from platefem.fem.solver.gas_law import solve_bordered
from platefem.fem.solver.newton import Equilibrium
from platefem.fem.solver.system import Residual, System

ACCURACY = 0.02  # of ν, as the residual bounds it. The error itself is nearer to the square of that
ROUGH, FAR = 0.15, 3.5  # the same for a factor above FAR, which is only an estimate of the margin
NO_MODE = 1e-4  # a ν this small against the whole spectrum is a state of pure tension
NO_LOAD = 1e-10  # of the least work that counts: such a stress is rounding
FEWEST_STEPS, MOST_STEPS = 8, 200
SETTLED = 40  # steps, after which a ν that is still no mode stays none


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


def stable_factors(system: System, state: Equilibrium) -> dict[Parity, Factor] | None:
    """The tangent's factor in every parity, or None if one is not stable. No gas resists an antisymmetric motion."""
    factors: dict[Parity, Factor] = {(): state.factor}
    if len(system.dof_map.parities) == 1:
        return factors
    condensed = state.factor.condensed
    if not condensed.complete:
        tangent = state.tangent or system.tangent(state.residual, Tangent(geometric=system.large))
        if not (symmetric := system.stable_factor(tangent, state.residual, complete=True)):
            return None
        factors[()], condensed = symmetric, symmetric.condensed
    for parity in system.dof_map.parities[1:]:
        factor = condensed.factor(system.held(parity))
        if factor is None or factor.negatives:
            return None
        factors[parity] = factor
    return factors


def lowest_buckling(system: System, state: Equilibrium) -> Buckling | None:
    """The first mode at a stable state, or None if the stresses are not such as to buckle it.

    The eigenproblem -Kσ φ = ν K φ is solved for its largest ν, with K the tangent, gas included. K holds Kσ once at
    large deflection, so the factor is 1 + 1/ν there and 1/ν in a linear analysis. The parities take their Lanczos
    steps together, in one sweep of the factor.
    """
    if not (factors := stable_factors(system, state)):
        raise NotDefinite("the state is on the point of buckling. Lower the load or stiffen the part.")
    residual = state.residual
    if residual.work < NO_LOAD * system.least_work:
        return None
    geometric = system.tangent(residual, Tangent(material=False))
    searches = [_Lanczos(parity, factor, residual) for parity, factor in factors.items()]
    going, condensed = searches, factors[()].condensed
    # The start is the response to the stress stiffness of a random motion, so nothing unstressed is in it.
    forces = geometric @ np.array([np.random.default_rng(0).standard_normal(geometric.count) * s.free for s in going])
    for _ in range(MOST_STEPS):
        for search, force, motion in zip(
            going, forces, condensed.solve(forces, [s.factor for s in going]), strict=True
        ):
            search.extend(force, motion)
        best = max(searches, key=lambda search: search.value)
        accuracy = ACCURACY if best.value * (FAR - 1 if system.large else FAR) > 1 else ROUGH
        if not (going := [search for search in going if not search.finished(best.value, accuracy)]):
            break
        forces = -(geometric @ np.array([search.basis[-1] for search in going]))
    if best.value <= NO_MODE * best.radius:
        return None
    mode = best.mode()
    nodal = system.dof_map.spread(mode, residual.offsets)
    peak = nodal[:, :3].flat[np.abs(nodal[:, :3]).argmax()] or 1.0
    return Buckling(
        1 + 1 / best.value if system.large else 1 / best.value, nodal / peak, best.parity, mode / peak, peak**-2
    )


class _Lanczos:
    """Lanczos's method in the inner product of K. Each vector of the `basis` comes with its force, so K is not needed.

    `value` is the largest ν so far, `error` its residual, and `radius` the largest of either sign.
    """

    def __init__(self, parity: Parity, factor: Factor, residual: Residual) -> None:
        self.parity, self.factor, self.free = parity, factor, ~factor.held
        self.gas = None if parity else residual.gas
        self.basis: list[Array] = []
        self._forces: list[Array] = []
        self._alphas: list[float] = []
        self._betas: list[float] = []
        self.value, self.error, self.radius, self._weights = 0.0, np.inf, 0.0, np.empty(0)

    def extend(self, force: Array, motion: Array) -> None:
        """Take in a `force` and the `motion` that it gives the structure without its gas."""
        force = force * self.free
        if self.gas:
            motion = solve_bordered(self.factor, self.gas, -force, 0 * self.gas.e, motion)[0]
        if self.basis:
            self._alphas.append(float(self.basis[-1] @ force))
        for vector, own in zip(reversed(self.basis), reversed(self._forces), strict=True):
            share = vector @ force
            motion, force = motion - share * vector, force - share * own
        beta = float(np.sqrt(max(float(motion @ force), 0.0)))
        if self.basis:
            values, vectors = np.linalg.eigh(np.diag(self._alphas) + np.diag(self._betas, -1))
            self.value, self.radius, self._weights = float(values[-1]), float(np.abs(values).max()), vectors[:, -1]
            self.error = beta * abs(self._weights[-1])
            self._betas.append(beta)
        if beta > 1e-7 * self.radius:
            self.basis.append(motion / beta)
            self._forces.append(force / beta)
        else:
            self.error = 0.0

    def finished(self, best: float, accuracy: float) -> bool:
        """Whether the mode is found, or is sure to be higher than that of the `best` ν."""
        steps = len(self._alphas)
        if not self.error or (steps >= SETTLED and self.value < NO_MODE * self.radius):
            return True
        beaten = best > 0 and self.value + 2 * self.error < best
        return steps >= FEWEST_STEPS and (beaten or self.error < accuracy * self.value)

    def mode(self) -> Array:
        """Scaled to φᵀ K φ = 1."""
        return self._weights @ np.array(self.basis[: len(self._weights)])
