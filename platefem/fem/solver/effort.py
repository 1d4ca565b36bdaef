"""A bound on the work for one state. It is a count, so that a case ends in the same way on every machine."""

from platefem.errors import SolutionError

MOST, FEWEST = 1000, 100  # factorisations
WORK = 2e7  # factorisations times unknowns: a few minutes


class Exhausted(SolutionError):
    """The bound is reached."""


class Effort:
    """What is `left` for a state, on a model with this many `unknowns`."""

    def __init__(self, unknowns: int) -> None:
        self.allowed = self.left = int(min(max(WORK / unknowns, FEWEST), MOST))

    def renew(self) -> None:
        self.left = self.allowed

    def spend(self) -> None:
        self.left -= 1
        if self.left < 0:
            raise Exhausted(f"the solver stopped after {self.allowed} factorisations. Lower the load.")
