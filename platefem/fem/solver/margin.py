"""The margin against instability: the load path is followed on beyond a state, until it ends or no longer matters."""

from dataclasses import dataclass, replace

import numpy as np

from platefem.fem.elements.stress import von_mises
from platefem.fem.elements.term import Configuration
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.model.model import Model
from platefem.fem.solver.buckling import Buckling, NotDefinite, lowest_buckling
from platefem.fem.solver.instability import Instability, describe
from platefem.fem.solver.newton import Equilibrium, Newton
from platefem.fem.solver.predictor import LoadAt, Point, advance, point_at
from platefem.fem.solver.stress_recovery import Stresses
from platefem.fem.solver.system import System

NEAREST_HORIZON, FARTHEST_HORIZON = 2.2, 1e3  # times the state's load
PAST_STRENGTH = 2.0  # an instability at this many times the load that exhausts the strength does not govern
BRITTLE_STRAIN = 2e-3  # stands for the strength of a material that has no yield strength
CLOSE = 0.04  # of the load: an instability that is foretold this near is found
APPROACH = 0.85  # of the way to a foretold bifurcation, in one step
OVERESTIMATE = 4.0  # a limit point is foretold no more than this many times too far away
FIRST_STEP = 0.5  # of the load
AHEAD, PROBE = 1e-3, 1e-3  # of the load and of the thickness, for differences
RATES = (0.5, 4.0)
MOST_STEPS = 40


@dataclass(frozen=True, eq=False)
class Margin:
    """The `buckling` factor on the path from rest; and the `instability` there, if the search got so far."""

    buckling: Buckling | None
    instability: Instability | None = None


def horizon(model: Model, stresses: Stresses) -> float:
    """The factor on the load beyond which strength governs, whatever the stability."""
    materials = [section.material for section in model.sections]
    strength = np.array([material.yield_strength or BRITTLE_STRAIN * material.E for material in materials])
    used = (von_mises(stresses.shell).max(axis=1) / strength[stresses.stress_points.section]).max()
    return float(np.clip(PAST_STRENGTH / max(used, 1e-300), NEAREST_HORIZON, FARTHEST_HORIZON))


def look_ahead(newton: Newton, state: Equilibrium, buckling: Buckling | None, rest: LoadArrays, limit: float) -> Margin:
    """Raise the load of a stable `state`, along the line from `rest`, up to `limit` times.

    `buckling` is the state's own eigenvalue. It aims the steps, as does the stiffness that falls before a limit point.
    """
    system, load = newton.system, state.residual.load
    if not (buckling or system.plastic) or not state.residual.work:
        return Margin(buckling)
    emptying = load.sealed & (load.content < rest.content)
    limit = min([limit, *0.95 * rest.content[emptying] / (rest.content - load.content)[emptying]])

    def load_at(factor: float) -> LoadArrays:
        return rest.towards(load, factor)

    here, ceiling, growth = point_at(system, 1.0, newton.refreshed(state), load_at), np.inf, FIRST_STEP
    for _ in range(MOST_STEPS):
        factor = here.fraction
        rate = _rate(system, here, buckling, load_at) if buckling else 1.0
        bifurcation = factor * buckling.factor ** (1 / rate) if buckling else np.inf
        limit_point = factor + here.predictor.to_limit
        foretold = min(bifurcation, limit_point, ceiling)
        if foretold < (1 + CLOSE) * factor:
            found = describe(system, here, buckling, at_limit=limit_point < bifurcation and foretold < ceiling)
            return _margin(buckling, replace(found, fraction=factor if foretold == ceiling else foretold))
        estimate = min(factor * buckling.factor, bifurcation) if buckling else np.inf
        clear = min(estimate, ceiling) > limit and limit_point > OVERESTIMATE * limit
        if factor >= limit or (clear and not (system.plastic and factor < NEAREST_HORIZON)):
            return Margin(buckling and replace(buckling, factor=float(min(estimate, limit_point))))
        step = min(APPROACH * (bifurcation - factor), (ceiling - factor) / 2, here.predictor.max_step, growth * factor)
        target = min(factor + step, limit)
        try:
            there = advance(newton, here, target, load_at)
            if there:
                mode = lowest_buckling(system, there.state.residual, there.state.tangent, there.state.factor)
        except NotDefinite:
            there = None
        if there is None:
            ceiling = target
            continue
        growth *= 4 if len(there.state.errors) <= 2 else 1
        # A step that failed from afar may only have been too long.
        here, buckling, ceiling = there, mode, ceiling if ceiling > (1 + 2 * CLOSE) * target else np.inf
    return _margin(buckling, describe(system, here, buckling))


def _rate(system: System, here: Point, buckling: Buckling, load_at: LoadAt) -> float:
    """The power of the load by which the eigenvalue falls, from the mode's stiffness a little further along the path.

    It is 1 for a flat plate. It differs where the stress does not grow in step with the load, or the shape changes.
    """
    residual, ahead = here.state.residual, AHEAD * here.fraction
    if residual.history:
        return 1.0
    predictor, load = here.predictor, load_at(here.fraction + ahead)
    further = system.moved(residual.config, ahead * predictor.step, ahead * predictor.dp, load)
    size = PROBE * system.model.thickness[:, 0].min()

    def stiffness(config: Configuration, load: LoadArrays) -> float:
        sides = (system.moved(config, xi * buckling.mode, 0 * predictor.dp, load) for xi in (size, -size))
        one, other = (system.residual(side, load, {}).vector for side in sides)
        return float(buckling.vector @ (one - other)) / (2 * size)

    loss = (stiffness(residual.config, residual.load) - stiffness(further, load)) / AHEAD
    return float(np.clip(loss * (buckling.factor - 1) / buckling.stiffness, *RATES))


def _margin(buckling: Buckling | None, instability: Instability) -> Margin:
    instability = replace(instability, fraction=float(instability.fraction))
    return Margin(buckling and replace(buckling, factor=instability.fraction), instability)
