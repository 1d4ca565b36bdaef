"""The margin against instability: the load path is followed on beyond a state, until it ends or no longer matters."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from platefem.fem.elements.stress import von_mises
from platefem.fem.model.model import Model
from platefem.fem.solver.buckling import Buckling
from platefem.fem.solver.effort import Exhausted
from platefem.fem.solver.instability import Collapse, describe
from platefem.fem.solver.newton import Newton
from platefem.fem.solver.predictor import Point
from platefem.fem.solver.stability import Outlook, outlook_of
from platefem.fem.solver.stable_branch import StableBranch
from platefem.fem.solver.step_control import StepControl
from platefem.fem.solver.stress_recovery import Stresses

NEAREST_HORIZON, FARTHEST_HORIZON = 2.2, 1e3  # times the state's load
PAST_STRENGTH = 2.0  # an instability at this many times the load that exhausts the strength does not govern
BRITTLE_STRAIN = 2e-3  # stands for the strength of a material that has no yield strength
RESOLUTION = 0.02  # of the load
OVERESTIMATE = 4.0  # a limit point is foretold no more than this many times too far away
FIRST_STEP = 0.5  # of the load


@dataclass(frozen=True, eq=False)
class Margin:
    """The `buckling` factor on the path from rest; and the `collapse` there, if it is one and the search got so far."""

    buckling: Buckling | None
    collapse: Collapse | None = None


def horizon(model: Model, stresses: Stresses) -> float:
    """The factor on the load beyond which strength governs, whatever the stability."""
    materials = [section.material for section in model.sections]
    strength = np.array([material.yield_strength or BRITTLE_STRAIN * material.E for material in materials])
    used = (von_mises(stresses.shell).max(axis=1) / strength[stresses.stress_points.section]).max()
    return float(np.clip(PAST_STRENGTH / max(used, 1e-300), NEAREST_HORIZON, FARTHEST_HORIZON))


def look_ahead(newton: Newton, state: Point, buckling: Buckling | None, limit: float) -> Margin:
    """Raise the load of a stable `state`, on its line from rest, up to `limit` times. `buckling` is its own mode."""
    if not (buckling or newton.system.plastic) or not state.state.residual.work:
        return Margin(buckling)
    points = deque([state], maxlen=1)
    branch = _Onwards(newton, StepControl(FIRST_STEP, min(limit, state.line.farthest)), points.append, careful=True)
    branch.resolution = RESOLUTION
    try:
        reached = branch.follow(state, outlook_of(state, buckling) if buckling else Outlook(), find_mode=True)
        last, mode, found = reached.point, reached.buckling, reached.instability
    except Exhausted:
        # Nothing is known beyond the last point, so that is the margin.
        newton.system.effort.renew()
        last, mode, found = points[-1], buckling, describe(newton, points[-1], None, points[-1].fraction)
    mode = mode or buckling
    if found:
        return Margin(mode and replace(mode, factor=found.fraction), found.collapse)
    return Margin(mode and replace(mode, factor=float(min(last.fraction * mode.factor, last.fraction + last.to_limit))))


class _Onwards(StableBranch):
    def is_clear(self, here: Point, outlook: Outlook) -> bool:
        """No instability is foretold before the end. Yield, which foretells nothing, is followed to the nearest one."""
        if self.system.plastic and here.fraction < NEAREST_HORIZON:
            return False
        eigenvalue = here.fraction * outlook.eigenvalue
        limit_point = here.fraction + here.to_limit
        if limit_point < OVERESTIMATE * NEAREST_HORIZON:
            return False
        return min(eigenvalue, outlook.bifurcation, limit_point, self.control.ceiling) > self.control.end
