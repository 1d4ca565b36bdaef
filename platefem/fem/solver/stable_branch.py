"""Load steps along a branch of stable equilibria, as far as it goes."""

from collections.abc import Callable
from dataclasses import dataclass

from platefem.fem.solver.buckling import Buckling, NotDefinite, lowest_buckling, stable_factors
from platefem.fem.solver.instability import Instability, describe, wrinkling
from platefem.fem.solver.newton import NEAR, TOLERANCE, Newton
from platefem.fem.solver.predictor import Point
from platefem.fem.solver.stability import Outlook, foresee, jumped
from platefem.fem.solver.step_control import RESOLUTION, StepControl, shortest

PLASTIC_TOLERANCE = 1e-4  # on the way: an error in the plastic strain would stay
APPROACH = 0.85  # of the way to a foretold bifurcation, in one step
ONSET = 0.03  # of the load, or of the eigenvalue: a bifurcation this near is met
AT_EASE = 4.0  # with an eigenvalue above this, the steps did not fail for want of stability
NEAR_MISS = 1.1  # an eigenvalue that falls below this and stays or rises has met wrinkles that grow out of the path
HOVERING = 0.25  # a rate of fall at which it stays
FAR_LIMIT = 0.3  # of the load: a limit point further off than this is not what keeps it low


@dataclass(frozen=True, eq=False)
class Reached:
    """The last `point`, its lowest mode if that was sought, and the `instability` that ended the branch, if one did."""

    point: Point
    buckling: Buckling | None = None
    instability: Instability | None = None


def corrected(newton: Newton, here: Point, target: float, complete: bool = False) -> Point | None:
    """The stable point at `target`, by Newton's method from the tangent at `here`."""
    start = here.state.residual
    tolerance = tolerance_at(newton, target)
    state = newton.solve(
        start, here.guess(target), here.line.at(target), start.history, tolerance, here.state.factor, complete
    )
    return Point(here.system, here.line, target, state) if state else None


def tolerance_at(newton: Newton, fraction: float) -> float:
    return TOLERANCE if fraction == 1 else PLASTIC_TOLERANCE if newton.system.plastic else NEAR


class StableBranch:
    """Follows a branch to the fraction `end`; `visit` sees each point.

    The steps are long at first, and only the last is tested against antisymmetric modes. Once they keep failing they
    become `careful`: each point's lowest mode is found, and aims the next step.
    """

    def __init__(self, newton: Newton, control: StepControl, visit: Callable[[Point], None], careful: bool) -> None:
        self.newton, self.system, self.control, self.visit, self.careful = (
            newton,
            newton.system,
            control,
            visit,
            careful,
        )
        self.resolution, self._wary = RESOLUTION, careful

    def follow(self, first: Point, outlook: Outlook | None = None, find_mode: bool = False) -> Reached:
        control, here, outlook = self.control, first, outlook or Outlook()
        while here.fraction < control.end and not self.is_clear(here, outlook):
            size = here.line.size(here.fraction)
            if not self.careful and self._at_limit(here, size):
                here, outlook = self._take_care(first, here, wary=True)
                continue
            if ending := self._foretold(here, outlook, size):
                return Reached(here, outlook.buckling, ending)
            longest = min(here.max_step, max(APPROACH * (outlook.bifurcation - here.fraction), ONSET / 2 * size))
            target = control.target(here.fraction, size, longest)
            step, at_end = target - here.fraction, target == control.end
            there = corrected(self.newton, here, target, self.system.large and (self.careful or at_end))
            there = there if there and not jumped(here, there) else None
            if there and (seen := self._tested(there, at_end, find_mode)):
                control.passed(step, target, first=not size, factorisations=there.state.factorisations)
                self.visit(there)
                rises = outlook.eigenvalue < min(NEAR_MISS, seen.eigenvalue) and not at_end
                if rises and here.to_limit > FAR_LIMIT * size:
                    return Reached(there, outlook.buckling, wrinkling(here, outlook.buckling))
                here, outlook = there, seen
                if self.careful and not (self._wary or at_end) and outlook.eigenvalue > AT_EASE:
                    self.careful, control.failures, outlook = False, 0, Outlook()
                continue
            control.failed(step, target, size)
            stuck, last = step <= 1.02 * max(shortest(size), self.resolution * size), here
            if not self.careful and (there or stuck or control.failures > 1):
                here, outlook = self._take_care(first, here, wary=there is not None)
            if stuck and here is last:
                return Reached(here, outlook.buckling, describe(self.newton, here, outlook.buckling, here.fraction))
        return Reached(here, outlook.buckling)

    def _take_care(self, first: Point, here: Point, wary: bool) -> tuple[Point, Outlook]:
        """Go on from `here`; or from the `first` point again, if an antisymmetric mode was passed unseen.

        Steps that are `wary` stay careful, however high the eigenvalue.
        """
        self.careful, self._wary = True, wary
        try:
            return here, foresee(here)
        except NotDefinite:
            self._wary = True
            self.control.failed(here.fraction - first.fraction, here.fraction, 0.0)
            self.visit(first)
            return first, Outlook()

    def _at_limit(self, here: Point, size: float) -> bool:
        return here.to_limit < min(self.resolution * size, self.control.end - here.fraction)

    def is_clear(self, here: Point, outlook: Outlook) -> bool:
        """Whether there is no need to go on to the end."""
        return False

    def _foretold(self, here: Point, outlook: Outlook, size: float) -> Instability | None:
        """The instability that is so near that its load is known."""
        limit_point, end = here.fraction + here.to_limit, self.control.end
        if self._at_limit(here, size) and limit_point < outlook.bifurcation:
            return describe(self.newton, here, outlook.buckling, limit_point, at_limit=True)
        if outlook.eigenvalue < NEAR_MISS and outlook.rate < HOVERING and here.to_limit > FAR_LIMIT * size:
            if outlook.eigenvalue < 1 + ONSET / 2:  # so near, the path may as well be turning into a collapse
                return describe(self.newton, here, outlook.buckling, here.fraction)
            return wrinkling(here, outlook.buckling)
        near = outlook.bifurcation < here.fraction + ONSET * size or outlook.eigenvalue < 1 + ONSET
        # A step that failed short of the foretold load shows that another mode comes first, so the steps go on.
        if near and outlook.bifurcation < min(limit_point, end, self.control.ceiling):
            return describe(self.newton, here, outlook.buckling, outlook.bifurcation)
        return None

    def _tested(self, point: Point, at_end: bool, find_mode: bool) -> Outlook | None:
        """None if the point is found unstable in an antisymmetric parity."""
        try:
            if not self.system.large or not (at_end or self.careful):
                return Outlook()
            if not at_end:
                return foresee(point)
            if find_mode:
                return Outlook(lowest_buckling(self.system, point.state))
            return Outlook() if stable_factors(self.system, point.state) else None
        except NotDefinite:
            return None
