"""Newton's method at one level of load, on structure and gas together."""

from dataclasses import dataclass, replace

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.term import Configuration, Tangent
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.assembly import Matrix
from platefem.fem.solver.factorisation import Factor
from platefem.fem.solver.gas_law import gas_stabilises, solve_bordered
from platefem.fem.solver.system import History, Residual, System

TOLERANCE = 1e-7  # of the correction that is left, in the energy norm
GAS_TOLERANCE = 1e-9  # of p V / n R T
NEAR = 2e-3  # a tangent this close to the solution speaks for its stability
CLOSE = 0.03  # further off than this, a new factorisation gains more than an old one saves
FAR = 0.5  # after such an error the old one is not even tried
CONTRACTION = 0.3  # a factorisation serves again while it shrinks the corrections this fast
MAX_ROTATION = 0.8  # radians in one iteration
PENALTY_GROWTH = 4.0  # how much stiffer a soft contact penalty gets in each iteration
SOFT_START, SOFT_START_POWER = 10, 2.5  # one or two closing contacts take the full penalty; a hundred take 1e-4 of it
ITERATIONS, CONTACT_ITERATIONS = 30, 60  # the edge of a contact needs more, as it moves one element at a time
# Line search. A yielding point that unloads is far stiffer than its tangent, so a step may overshoot the least energy.
OVERSHOOT, SHORTEST = 0.5, 0.25  # the slope uphill over that downhill which is cut back; the least share of a step
PATIENCE = 4  # iterations for which the error may stay above its earlier values


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A converged, stable state, with its tangent's factor. It took these `factorisations`.

    The `tangent` itself is kept only while other parities may need it.
    """

    residual: Residual
    tangent: Matrix | None
    factor: Factor
    errors: list[float]
    factorisations: int = 0


class Newton:
    """With `reuse` off, every iteration factorises anew and convergence is quadratic."""

    def __init__(self, system: System, reuse: bool = True) -> None:
        self.system, self.reuse = system, reuse
        self.scale = 0.0  # the most work so far, so that a state of no stress can converge too
        self._at_rest: Factor | None = None
        self._moduli = np.empty(0)  # of the interlayers in that factor

    def factorised(
        self, residual: Residual, wanted: Tangent, complete: bool = False
    ) -> tuple[Matrix | None, Factor | None]:
        """The tangent if it is still needed, and its factor if it is stable. A linear structure's is found once."""
        system = self.system
        if system.constant:
            return None, self.at_rest(residual)
        matrix = system.tangent(residual, wanted)
        factor = system.stable_factor(matrix, residual, complete)
        return None if factor is None or factor.condensed.complete else matrix, factor

    def at_rest(self, residual: Residual) -> Factor | None:
        """The factor of the unloaded structure, which every state starts from."""
        moduli = residual.load.shear_modulus
        if self._at_rest is None or not np.allclose(moduli, self._moduli, rtol=1e-9):
            self._at_rest, self._moduli = None, moduli
        self._at_rest = self._at_rest or self.system.factor(self.system.tangent(residual, Tangent(geometric=False)))
        return self._at_rest and replace(self._at_rest, borders={})

    def solve(
        self,
        start: Residual,
        guess: tuple[Array, Array],
        load: LoadArrays,
        history: History,
        tolerance: float = TOLERANCE,
        factor: Factor | None = None,
        complete: bool = False,
    ) -> Equilibrium | None:
        """Iterate from `start` plus the `guess` for unknowns and pressures, to a stable equilibrium or to None.

        `factor` is that of `start`, if there is one. With `complete` the last factor should serve every parity.
        """
        system, residual, (du, dp) = self.system, start, guess
        errors: list[float] = []
        tangent, verified, factorisations = None, False, 0
        for _ in range(CONTACT_ITERATIONS if system.touching else ITERATIONS):
            before, step = residual.config, system.dof_map.spread(du, residual.offsets)
            downhill = -float(du @ residual.vector)
            length = step_length(step, MAX_ROTATION) if system.large else 1.0
            config = system.moved(before, length * step, length * dp, load)
            scale = min(1.0, PENALTY_GROWTH * before.penalty_scale) if errors else self._first_scale(before, config)
            residual = system.residual(replace(config, penalty_scale=scale) if scale < 1 else config, load, history)
            if not np.isfinite(residual.vector).all():
                return None
            uphill = float(du @ residual.vector) if errors and residual.history and scale == 1 else 0.0
            if uphill > OVERSHOOT * downhill > 0:
                length *= max(downhill / (downhill + uphill), SHORTEST)
                residual = system.residual(system.moved(before, length * step, length * dp, load), load, history)
            error = np.inf
            if factor and (not errors or errors[-1] < FAR) and self.reuse and before.penalty_scale == scale == 1:
                du, dp, error = self.correction(factor, residual)
            stalling = error > min(CLOSE, max(CONTRACTION * errors[-1], tolerance) if errors else CLOSE)
            if stalling or (error < NEAR and not verified):
                wanted = Tangent(True, True, before, length * step) if system.large else Tangent(geometric=False)
                tangent = factor = None  # their memory is free for the next
                tangent, factor = self.factorised(residual, wanted, complete and error < 2 * NEAR)
                stressless = not factor and system.large and factorisations < 2 and (errors or [error])[-1] > FAR
                if stressless:
                    # So far off, the predicted stress says nothing of stability: take one step without it.
                    factor, factorisations = self.factorised(residual, Tangent(geometric=False))[1], 2
                if factor is None:
                    return None
                du, dp, error = self.correction(factor, residual)
                factorisations += 1
                verified = (error < NEAR and scale == 1 and not stressless) or system.constant
            errors.append(error)
            gas_error = np.abs(residual.gas.e / residual.volume[load.sealed]).max(initial=0.0)
            if factor and verified and max(error, gas_error * TOLERANCE / GAS_TOLERANCE) < tolerance:
                stable = gas_stabilises(factor, residual.gas)
                return Equilibrium(residual, tangent, factor, errors, factorisations) if stable else None
            if _diverges(errors) and not system.touching:
                return None
        return None

    def _first_scale(self, before: Configuration, guess: Configuration) -> float:
        """Start with a soft penalty if the guess closes many new contacts.

        Under the full penalty the edge of a contact moves by one element an iteration. A soft one finds it roughly,
        wherever it is, and it then moves little as the penalty grows.
        """
        closing = sum(
            np.count_nonzero((batch.opening(guess.displacement) < 0) & (batch.opening(before.displacement) >= 0))
            for batch in self.system.gap_elements
            if batch.penalty
        )
        return min(1.0, SOFT_START / max(int(closing), 1) ** SOFT_START_POWER)

    def correction(self, factor: Factor, residual: Residual) -> tuple[Array, Array, float]:
        """The steps of unknowns and pressures, and their size against the state's in the energy norm."""
        du, dp = solve_bordered(factor, residual.gas, residual.vector, residual.gas.e)
        work = abs(du @ residual.vector) + abs(dp @ residual.gas.e)
        return du, dp, float(np.sqrt(work / max(residual.work, self.scale, self.system.least_work)))


def step_length(step: Array, max_rotation: float) -> float:
    """The part of a step (nodes, 6) that turns no node too far."""
    return 1 / max(np.abs(step[:, 3:]).max() / max_rotation, 1.0)


def _diverges(errors: list[float]) -> bool:
    return len(errors) > 2 * PATIENCE and errors[-1] > max(errors[-2 * PATIENCE : -PATIENCE])
