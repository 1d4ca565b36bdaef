"""Post-buckling by viscous stabilisation: solve (K + μ M) Δu = -r, and lower the damping μ to zero.

M is the area of each node, and μ is just enough to keep the matrix positive definite. At an unstable equilibrium, as
on a perfect structure, the step is perturbed along the lowest mode. Undamped Newton iterations finish the job.
"""

from dataclasses import replace

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.term import Tangent
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.assembly import Matrix
from platefem.fem.solver.factorisation import Factor
from platefem.fem.solver.gas_law import solve_bordered
from platefem.fem.solver.newton import TOLERANCE, Equilibrium, Newton, step_length
from platefem.fem.solver.system import History, Residual

ITERATIONS = 80
ROTARY = 0.03  # of a node's area, as the square of its radius of gyration: else no damping steadies a rotation
RELIEF = 4.0  # how much the damping falls in one step
MAX_ROTATION = 0.25  # radians in one step


class ViscousStabilisation:
    def __init__(self, newton: Newton) -> None:
        self.newton, self.system = newton, newton.system
        model = self.system.model
        area = np.maximum(model.node_area, 0.2 * np.median(model.node_area))
        masses = np.repeat(np.column_stack([area, ROTARY * area**2]), 3, axis=1)
        self.mass = self.system.dof_map.gathered(masses, np.zeros((0, 3)))
        self.push = model.thickness[model.mesh.faces >= 0].min() / 2
        self.random = np.random.default_rng(0)
        self.mode = np.zeros(len(self.mass))
        self.damping = 0.0

    def solve(
        self,
        start: Residual,
        guess: tuple[Array, Array],
        load: LoadArrays,
        history: History,
        tolerance: float = TOLERANCE,
        effort: int = 1,
        reach: float = np.inf,
    ) -> Equilibrium | None:
        """The stable state that `start` plus the `guess` falls into, or None if that is not within `reach` of it."""
        reach = min(reach, 2 * self.system.model.mesh.extent)
        system, residual, (du, dp) = self.system, start, guess
        for _ in range(effort * ITERATIONS):
            before, step = residual.config, system.dof_map.spread(du, residual.offsets)
            length = step_length(step, MAX_ROTATION)
            residual = system.residual(system.moved(before, length * step, length * dp, load), load, history)
            if not np.abs(residual.config.displacement - start.config.displacement).max() < reach:
                return None
            factor = self._damped(system.tangent(residual, Tangent(True, True, before, length * step)))
            if factor is None:
                return None
            du, dp, error = self.newton.correction(factor, residual)
            lowest = self._lowest(factor, residual) - self.damping
            if not np.isfinite(lowest):  # an element has turned inside out: the next attempt must start afresh
                self.mode, self.damping = np.zeros(len(self.mass)), 0.0
                return None
            if lowest > 0 and error < 0.02:
                if found := self.newton.solve(
                    residual, (du, dp), load, history, tolerance, complete=tolerance == TOLERANCE
                ):
                    return found
            elif lowest < 0:
                unit = self.mode / np.abs(system.dof_map.spread(self.mode, residual.offsets)[:, :3]).max()
                along = (du @ (self.mass * unit)) / (unit @ (self.mass * unit))
                du = du + np.copysign(max(self.push - abs(along), 0.0), along) * unit
            self.damping = max(-1.5 * lowest, self.damping / RELIEF)
        return None

    def _damped(self, matrix: Matrix) -> Factor | None:
        if not self.damping:
            self.damping = 1e-12 * np.median(np.abs(matrix.diagonal()) / self.mass)
        for _ in range(25):
            if factor := self.system.factor(replace(matrix, shift=self.damping * self.mass)):
                return factor
            self.damping *= 4
        return None

    def _lowest(self, factor: Factor, residual: Residual) -> float:
        """The lowest eigenvalue of the damped tangent with its gas, by inverse iteration from the last mode."""
        noise = self.random.standard_normal(len(self.mass))
        mode = self.mode + 0.3 * noise / np.sqrt(noise @ (self.mass * noise))
        for _ in range(6):
            image = solve_bordered(factor, residual.gas, -self.mass * mode, 0 * residual.gas.e)[0]
            size = np.sqrt(image @ (self.mass * image))
            lowest, mode = (image @ (self.mass * mode)) / size**2, image / size
        self.mode = mode
        return float(lowest)
