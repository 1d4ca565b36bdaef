"""Through a limit point by Riks's arc length: the load is an unknown, and each step is a set displacement."""

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.term import Tangent
from platefem.fem.solver.gas_law import gas_stabilises
from platefem.fem.solver.newton import NEAR, Equilibrium, Newton
from platefem.fem.solver.predictor import NUDGE, Point, load_rate, nudged
from platefem.fem.solver.system import Residual

FIRST_LENGTH = 0.15  # of the largest displacement so far
GROWTH, CUTBACK = 1.6, 3.0
EASY, ITERATIONS = 3, 8
MOST_STEPS, MOST_FAILURES = 40, 4


class ArcLength:
    """Follows the unstable branch beyond the point `last`, until it is stable again under a higher load."""

    def __init__(self, newton: Newton, last: Point) -> None:
        self.newton, self.system, self.last = newton, newton.system, last

    def passed(self) -> Point | None:
        """The point that the structure snaps to, under at most the whole load. None if the branch forks or is lost."""
        last = self.last
        residual, fraction, rate, heading = last.state.residual, last.fraction, last.rate, last.step[:, :3]
        if not heading.any():
            return None
        length = FIRST_LENGTH * max(np.abs(residual.config.displacement).max(), self.system.section_thickness.min())
        failures, has_fallen = 0, False
        for _ in range(MOST_STEPS):
            along = self._nodal(rate[0], residual)
            change = np.copysign(length / np.abs(along).max(), np.vdot(along, heading))
            found = self._corrected(residual, fraction + change, change * rate[0], change * rate[1], along)
            if found is None or found[1] >= 1:
                length, failures = length / CUTBACK, failures + 1
                if failures > MOST_FAILURES:
                    return None
                continue
            state, fraction, rate = found
            heading, residual = state.residual.config.displacement - residual.config.displacement, state.residual
            stable = gas_stabilises(state.factor, residual.gas)
            has_fallen |= not stable
            if stable and fraction > last.fraction and (has_fallen or fraction > last.fraction + 2 * last.to_limit):
                return Point(self.system, last.line, fraction, state)
            if state.factor.negatives > 1 + len(residual.gas.e):
                return None
            length *= GROWTH if state.factorisations <= EASY else 1.0
        return None

    def _nodal(self, du: Array, residual: Residual) -> Array:
        return self.system.dof_map.spread(du, residual.offsets)[:, :3]

    def _corrected(
        self, start: Residual, fraction: float, du: Array, dp: Array, normal: Array
    ) -> tuple[Equilibrium, float, tuple[Array, Array]] | None:
        """Newton's method in the plane across `normal`: the state, its fraction, and the path's tangent there."""
        system, line, residual = self.system, self.last.line, start
        for iteration in range(ITERATIONS):
            before, step, load = residual.config, system.dof_map.spread(du, residual.offsets), line.at(fraction)
            if np.abs(step[:, 3:]).max() > 1 or fraction > line.farthest:
                return None
            residual = system.residual(system.moved(before, step, dp, load), load, start.history)
            tangent = system.tangent(residual, Tangent(True, True, before, step))
            factor = system.factor(tangent, indefinite=True)
            if factor is None:
                return None
            rate = load_rate(factor, residual, nudged(system, residual, line.at(fraction + NUDGE)))
            du, dp, _ = self.newton.correction(factor, residual)
            change = -np.vdot(normal, self._nodal(du, residual)) / np.vdot(normal, self._nodal(rate[0], residual))
            du, dp = du + change * rate[0], dp + change * rate[1]
            work = abs(du @ residual.vector) / max(residual.work, self.newton.scale)
            if np.sqrt(work) < NEAR / 4 and abs(change) < NEAR * line.size(self.last.fraction):
                return Equilibrium(residual, tangent, factor, [], iteration + 1), fraction, rate
            fraction += change
        return None
