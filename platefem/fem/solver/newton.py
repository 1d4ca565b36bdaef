"""Newton's method at one level of load, on structure and gas together."""

from dataclasses import dataclass, replace

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.term import Configuration, Tangent
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.factorisation import Factor
from platefem.fem.solver.gas_law import solve_bordered
from platefem.fem.solver.system import History, Residual, System

TOLERANCE = 1e-7  # of the correction that is left, in the energy norm
GAS_TOLERANCE = 1e-9  # of p V / n R T
NEAR = 2e-3  # a tangent this close to the solution speaks for its stability
CONTRACTION = 0.2  # a factorisation serves again while it shrinks the corrections this fast
MAX_ROTATION = 0.8  # radians in one iteration
PENALTY_GROWTH = 4.0  # how much stiffer a soft contact penalty gets in each iteration
SOFT_START, SOFT_START_POWER = 10, 2.5  # one or two closing contacts take the full penalty; a hundred take 1e-4 of it
ITERATIONS, CONTACT_ITERATIONS = 30, 60  # the edge of a contact needs more, as it moves one element at a time
PATIENCE = 4  # iterations for which the error may stay above its earlier values


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A converged, stable state, with its `tangent` and that tangent's factor. `errors` is Newton's record."""

    residual: Residual
    tangent: Array
    factor: Factor
    errors: list[float]


class Newton:
    """With `reuse` off, every iteration factorises anew and convergence is quadratic."""

    def __init__(self, system: System, reuse: bool = True) -> None:
        self.system, self.reuse = system, reuse
        self.scale = 0.0  # the most work so far, so that a state of no stress can converge too
        self._at_rest: Array | None = None
        self._constant: tuple[Array, Factor | None] | None = None

    def factorised(self, residual: Residual, wanted: Tangent, pivoting: bool = False) -> tuple[Array, Factor | None]:
        """The tangent, and its factor if it is stable. A linear structure's is found once."""
        if self._constant and (self._constant[1] is None or self._constant[1].valid()):
            return self._constant
        values = self.system.tangent(residual, wanted)
        found = values, self.system.stable_factor(values, residual, pivoting)
        if self.system.constant:
            self._constant = found
        return found

    def at_rest(self, residual: Residual) -> tuple[Array, Factor | None]:
        """The same for the unloaded structure, whose tangent every state starts from."""
        if self._at_rest is None or self.system.constant:
            self._at_rest, factor = self.factorised(residual, Tangent(geometric=False))
            return self._at_rest, factor
        return self._at_rest, self.system.stable_factor(self._at_rest, residual)

    def refreshed(self, state: Equilibrium) -> Equilibrium:
        """The same state with a factor that serves, if a later one has taken its memory."""
        if state.factor.valid():
            return state
        return replace(state, factor=self.system.stable_factor(state.tangent, state.residual, True) or state.factor)

    def solve(
        self,
        start: Residual,
        guess: tuple[Array, Array],
        load: LoadArrays,
        history: History,
        tolerance: float = TOLERANCE,
        pivoting: bool = False,
    ) -> Equilibrium | None:
        """Iterate from `start` plus the `guess` for unknowns and pressures, to a stable equilibrium or to None.

        With `pivoting`, a state counts as stable even if only its sealed gas makes it so.
        """
        system, residual, (du, dp) = self.system, start, guess
        errors: list[float] = []
        tangent, factor, verified = np.empty(0), None, False
        for _ in range(CONTACT_ITERATIONS if system.touching else ITERATIONS):
            before, step = residual.config, system.dof_map.spread(du, residual.offsets)
            length = step_length(step, MAX_ROTATION) if system.large else 1.0
            config = system.moved(before, length * step, length * dp, load)
            penalty_scale = (
                min(1.0, PENALTY_GROWTH * before.penalty_scale) if errors else self._first_penalty_scale(before, config)
            )
            residual = system.residual(
                replace(config, penalty_scale=penalty_scale) if penalty_scale < 1 else config, load, history
            )
            if not np.isfinite(residual.vector).all():
                return None
            error = np.inf
            if factor and self.reuse and before.penalty_scale == 1:
                du, dp, error = self.correction(factor, residual)
            stalling = not errors or error > max(CONTRACTION * errors[-1], tolerance)
            if stalling or (error < NEAR and not verified):
                wanted = Tangent(True, True, before, length * step) if system.large else Tangent(geometric=False)
                tangent, factor = self.factorised(residual, wanted, pivoting)
                if factor is None:
                    return None
                du, dp, error = self.correction(factor, residual)
                verified = (error < NEAR and penalty_scale == 1) or system.constant
            errors.append(error)
            gas_error = np.abs(residual.gas.e / residual.volume[load.sealed]).max(initial=0.0)
            if factor and verified and max(error, gas_error * TOLERANCE / GAS_TOLERANCE) < tolerance:
                return Equilibrium(residual, tangent, factor, errors)
            if _diverges(errors) and not system.touching:
                return None
        return None

    def _first_penalty_scale(self, before: Configuration, guess: Configuration) -> float:
        """Start soft if the guess closes many new contacts.

        Under the full penalty the edge of a contact moves by one element an iteration. A soft one finds it roughly,
        wherever it is, and it then moves little as the penalty grows.
        """
        closing = sum(
            int(
                (
                    (gap_elements.opening(guess.displacement) < 0) & (gap_elements.opening(before.displacement) >= 0)
                ).sum()
            )
            for gap_elements in self.system.gap_elements
            if gap_elements.penalty
        )
        return min(1.0, SOFT_START / max(closing, 1) ** SOFT_START_POWER)

    def correction(self, factor: Factor, residual: Residual) -> tuple[Array, Array, float]:
        """The steps of unknowns and pressures, and their size against the state's in the energy norm."""
        du, dp = solve_bordered(factor, residual.gas, residual.vector, residual.gas.e)
        work = abs(du @ residual.vector) + abs(dp @ residual.gas.e)
        return du, dp, float(np.sqrt(work / max(residual.work, self.scale, 1e-300)))


def step_length(step: Array, max_rotation: float) -> float:
    """The part of a step (nodes, 6) that turns no node too far."""
    return 1 / max(np.abs(step[:, 3:]).max() / max_rotation, 1.0)


def _diverges(errors: list[float]) -> bool:
    return len(errors) > 2 * PATIENCE and errors[-1] > max(errors[-2 * PATIENCE : -PATIENCE])
