"""The `[[cycles]]` tables: how often the part goes from one state to another and back."""

from collections.abc import Collection

from platefem.inputs import Conflict, CycleCount, Input
from platefem.text import suggest

UNLOADED = "unloaded"


class Cycles(Input):
    """`count` cycles `between` two states, or between a state and "unloaded"."""

    between: tuple[str, str]
    count: CycleCount

    def check(self, states: Collection[str], proof_tests: Collection[str]) -> None:
        if self.between[0] == self.between[1]:
            raise Conflict(f'`between` names "{self.between[0]}" twice. Name two states, or one and "{UNLOADED}".')
        for name in self.between:
            if name not in (*states, UNLOADED):
                raise Conflict(f'`between`: "{name}" is not a state. {suggest(name, [*states, UNLOADED])}')
            if name in proof_tests:
                raise Conflict(f'`between`: "{name}" is a proof test, which happens once. Remove its proof_test.')
