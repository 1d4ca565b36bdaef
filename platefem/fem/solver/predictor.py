"""The tangent of the load path at an equilibrium, and how far it can be trusted."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.gas_law import solve_bordered
from platefem.fem.solver.newton import Equilibrium
from platefem.fem.solver.system import Residual, System

NUDGE = 1e-4  # of the load, for its derivative
MAX_ROTATION = 1.5  # radians: the most that the tangent may predict for one step
PLASTIC_STEP = 0.34  # of the load: plastic flow depends on the path. Eight times shorter changes results by 0.3 %


@dataclass(frozen=True, eq=False)
class Predictor:
    """The change of the unknowns, the sealed pressures and the nodes for the whole load; and the longest step."""

    du: Array
    dp: Array
    step: Array
    max_step: float


def nudged(system: System, residual: Residual, load: LoadArrays) -> Residual:
    """The same configuration under another `load`."""
    still = np.zeros_like(residual.force), np.zeros(len(residual.gas.e))
    return system.residual(system.moved(residual.config, *still, load), load, residual.history)


def predict(system: System, here: Equilibrium, ahead: Residual) -> Predictor:
    """`ahead` is the configuration of `here`, a NUDGE further along the load."""
    residual = here.residual
    du, dp = solve_bordered(
        here.factor, residual.gas, (ahead.vector - residual.vector) / NUDGE, (ahead.gas.e - residual.gas.e) / NUDGE
    )
    step = system.dof_map.spread(du, residual.offsets)
    max_step = PLASTIC_STEP if system.plastic else 1.0
    if system.large and du.any():
        max_step = min(max_step, MAX_ROTATION / max(np.abs(step[:, 3:]).max(), 1e-9))
        if not system.plastic:
            gas = float(np.sum((residual.gas.G @ du) ** 2 / residual.gas.c))
            max_step = min(max_step, max_step * _before_softening(system, residual, max_step * step, max_step**2 * gas))
    return Predictor(du, dp, step, max_step)


def _before_softening(system: System, residual: Residual, step: Array, gas: float) -> float:
    """The part of a step that stops short of the limit point which the fall of stiffness along it foretells.

    Without it Newton could land beyond a snap-through, and never know of it.
    """
    size, history = 1e-3, residual.history
    configs = (system.moved(residual.config, sign * size * step, 0 * residual.gas.e, residual.load) for sign in (1, -1))
    ahead, behind = (system.resistance(config, residual.load, history, step) for config in configs)
    here = system.resistance(residual.config, residual.load, history, step, residual.responses)
    stiffness, fall = (ahead - behind) / (2 * size) + gas, -(ahead + behind - 2 * here) / size**2
    return 0.4 * stiffness / fall if fall > 0 and stiffness > 0 else np.inf
