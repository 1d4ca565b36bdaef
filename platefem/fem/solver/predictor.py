"""The tangent of the load path at an equilibrium, and how far it can be trusted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.gas_law import solve_bordered
from platefem.fem.solver.newton import NEAR, Equilibrium, Newton
from platefem.fem.solver.system import Residual, System

NUDGE = 1e-4  # of the load, for its derivative
MAX_ROTATION = 1.5  # radians: the most that the tangent may predict for one step
PLASTIC_STEP = 0.34  # of the load: plastic flow depends on the path. Eight times shorter changes results by 0.3 %
PLASTIC_TOLERANCE = 1e-4  # on the way: an error in the plastic strain would stay
APPROACH = 0.8  # of the way to a foretold limit point, in one step
JUMP = 2.5  # up to a limit point a step goes at most twice as far as its tangent

LoadAt = Callable[[float], LoadArrays]


@dataclass(frozen=True, eq=False)
class Predictor:
    """The change of the unknowns, the sealed pressures and the nodes for the whole load; and the longest step.

    `to_limit` is the further load at which the fall of stiffness along the path foretells a limit point.
    """

    du: Array
    dp: Array
    step: Array
    max_step: float
    to_limit: float = np.inf


@dataclass(frozen=True, eq=False)
class Point:
    """A stable state at this `fraction` of the load, and the way on from it."""

    fraction: float
    state: Equilibrium
    predictor: Predictor


def point_at(system: System, fraction: float, state: Equilibrium, load_at: LoadAt) -> Point:
    return Point(fraction, state, predict(system, state, nudged(system, state.residual, load_at(fraction + NUDGE))))


def advance(newton: Newton, here: Point, target: float, load_at: LoadAt) -> Point | None:
    """One load step, to the accuracy of a point on the way."""
    tolerance = PLASTIC_TOLERANCE if newton.system.plastic else NEAR
    state = corrected(newton, here, target, load_at, tolerance, bool(here.state.factor.negatives))
    return point_at(newton.system, target, state, load_at) if state else None


def corrected(
    newton: Newton, here: Point, target: float, load_at: LoadAt, tolerance: float, pivoting: bool
) -> Equilibrium | None:
    """The stable state at `target` on the path through `here`. None if Newton fails, or lands beyond a snap."""
    system, start, predictor, length = newton.system, here.state.residual, here.predictor, target - here.fraction
    guess = predictor.du * length, predictor.dp * length
    state = newton.solve(start, guess, load_at(target), start.history, tolerance, pivoting)
    if state and system.large and not (state.residual.history or system.touching):
        moved = state.residual.config.displacement - start.config.displacement
        noise = 5 * NEAR * np.abs(start.config.displacement).max() + 1e-12 * system.rigid.extent
        if np.abs(moved).max() > JUMP * length * np.abs(predictor.step[:, :3]).max() + noise:
            return None
    return state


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
    max_step, to_limit = PLASTIC_STEP if system.plastic else np.inf, np.inf
    if system.large and du.any():
        max_step = min(max_step, MAX_ROTATION / max(np.abs(step[:, 3:]).max(), 1e-9))
        if not residual.history:
            unit, gas = min(max_step, 1.0), float(np.sum((residual.gas.G @ du) ** 2 / residual.gas.c))
            to_limit = unit * _to_limit(system, residual, unit * step, unit**2 * gas)
    return Predictor(du, dp, step, min(max_step, APPROACH * to_limit), to_limit)


def _to_limit(system: System, residual: Residual, step: Array, gas: float) -> float:
    """How many such steps away the limit point is that the fall of stiffness along it foretells.

    Without it Newton could land beyond a snap-through, and never know of it.
    """
    size, history = 1e-3, residual.history
    configs = (system.moved(residual.config, sign * size * step, 0 * residual.gas.e, residual.load) for sign in (1, -1))
    ahead, behind = (system.resistance(config, residual.load, history, step) for config in configs)
    here = system.resistance(residual.config, residual.load, history, step, residual.responses)
    stiffness, fall = (ahead - behind) / (2 * size) + gas, -(ahead + behind - 2 * here) / size**2
    return 0.5 * stiffness / fall if fall > 0 and stiffness > 0 else np.inf
