"""A check to a code: its factors, its combinations, and the one that governs."""

from platefem.results.record import Ratio, Record


class CodeFactor(Record):
    """A value that the code gives, in the SI `unit`. It is not `confirmed` if no source that was read showed it."""

    value: Ratio
    unit: str = ""
    source: str
    confirmed: bool


class CombinationResult(Record):
    """The factor on each action, and the lowest safety `factor` against the `limit`: "strength" or "deflection"."""

    limit: str
    terms: dict[str, Ratio]
    duration: str
    kmod: Ratio | None
    factor: Ratio
    part: str


class CodeResult(Record):
    """`combinations` has the names of the states. The `governing` one has the lowest factor."""

    name: str
    governing: str
    factors: dict[str, CodeFactor]
    combinations: dict[str, CombinationResult]
