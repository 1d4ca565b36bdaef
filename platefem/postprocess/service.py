"""What the parts go through, as the checks need it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from platefem.checks.codes import CodeStrength
from platefem.fem.solver.solution import Solution
from platefem.postprocess.details import Attachment, Weld


class Pair(NamedTuple):
    """Two states that metal cycles between, or one that it cycles to from the unloaded part, so many `times`."""

    states: tuple[str, ...]
    times: float | None = None


class GlassLoad(NamedTuple):
    """A state, or only its longer-lasting `loads`, and the time for which glass must carry it.

    The combination of a code has that `code`'s strength.
    """

    state: str
    solution: Solution
    duration: str | float
    loads: str = ""
    code: CodeStrength | None = None


@dataclass(frozen=True, eq=False)
class Service:
    """The states, and how they follow one another.

    solutions: every state. in_service: those that are no proof test.
    pairs: the cycles of the metal. Without counts, they are judged for endurance.
    rest: the part unloaded after its last state, if it has yielded.
    proved: by state, the part unloaded after the last proof test before that state, if that test made it yield.
    temperatures: by state and part, where they are known.
    """

    solutions: Mapping[str, Solution]
    in_service: tuple[str, ...]
    pairs: tuple[Pair, ...]
    glass_loads: tuple[GlassLoad, ...] = ()
    rest: Solution | None = None
    proved: Mapping[str, Solution] = field(default_factory=dict)
    temperatures: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    welds: tuple[Weld, ...] = ()
    attachments: tuple[Attachment, ...] = ()

    @property
    def counted(self) -> bool:
        return any(pair.times for pair in self.pairs)

    def temperature(self, part: str, states: tuple[str, ...]) -> float | None:
        """The highest that a part has in these states."""
        return max(filter(None, (self.temperatures.get(name, {}).get(part) for name in states)), default=None)
