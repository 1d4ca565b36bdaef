"""What a design is: its inputs, its kind of state, and either a Model or formulas."""

from collections.abc import Mapping
from typing import Any, ClassVar

from platefem.designs.common.analysis import Analysis
from platefem.inputs import Input
from platefem.results.result import Result


class Design(Input):
    """The `[design]` table. `State` is the class of its `[states.*]` tables."""

    kind: str
    State: ClassVar[type[Input]]
    assumptions: ClassVar[tuple[str, ...]] = ()  # sentences for the report

    @property
    def script(self) -> str | None:
        """Text within the design that may load files from the working folder. A study follows and sends those."""
        return None

    def check_state(self, state: Any) -> None:
        """Raise a Conflict if `state` does not fit this design. Keys in backticks are the state's."""


class Formula(Design):
    """A design that needs no shell model."""

    def evaluate(self, states: Mapping[str, Any], analysis: Analysis) -> Result:
        """The result, but for its `case`, which the run fills in."""
        raise NotImplementedError
