"""The length of each load step."""

import numpy as np

RESOLUTION = 4e-3  # a critical load is found to this fraction of itself
FIRST_GROWTH = 30  # a flat sheet stiffens far beyond its first tangent
FAST_GROWTH, SLOW_GROWTH = 4.0, 2.0
EASY = 3  # factorisations in a step
CUTBACK, FIRST_CUTBACK = 2.5, 5.0
LONG = 0.6  # of the load: the failure of a longer step says nothing of where the path ends
BELOW_CEILING = 0.6  # of the way to a load at which a step has failed


class FailsEarly(Exception):
    """A step has failed under so little of the load that the path may be far too long for a fine mesh."""


class StepControl:
    """Lengthens the `increment` after an easy step and cuts it after a failure. A short one sets the `ceiling`."""

    def __init__(self, increment: float, end: float, lowest: float = 0.0) -> None:
        self.lowest, self._has_failed = lowest, False
        self.increment, self.end, self.ceiling, self.failures = increment, end, np.inf, 0

    def target(self, fraction: float, size: float, longest: float) -> float:
        """The next fraction, from one at which the whole load has this `size`."""
        step = min(self.increment, longest)
        # Newton's method may have failed by chance, so the ceiling is tried again from near.
        if self.failures > 1 and self.ceiling - fraction > 0.1 * size:
            step = min(step, BELOW_CEILING * (self.ceiling - fraction))
        step = max(step, shortest(size))
        return self.end if step > 0.99 * (self.end - fraction) else fraction + step

    def passed(self, step: float, target: float, *, first: bool, factorisations: int) -> None:
        growth = FAST_GROWTH if factorisations <= EASY and not self._has_failed else SLOW_GROWTH
        self.increment = step * (FIRST_GROWTH if first and not self._has_failed else growth)
        self.ceiling = self.ceiling if target < self.ceiling else np.inf

    def failed(self, step: float, target: float, size: float) -> None:
        if target < self.lowest:
            raise FailsEarly
        self.increment, self._has_failed = step / (CUTBACK if size else FIRST_CUTBACK), True
        self.ceiling = target if step < LONG * size else np.inf
        self.failures += 1


def shortest(size: float) -> float:
    return RESOLUTION * max(size, 1e-4)
