"""Safety factors: which part, where, against which limit, in which states."""

from collections.abc import Iterable
from typing import Self

from platefem.results.record import Point, Ratio, Record

HIGHEST_FACTOR = 1e6  # stands for "not loaded": JSON has no infinity


class Verdict(Record):
    """One safety factor. `limit` is "fatigue", "yield", "glass strength" or the like.

    `states` holds the state, or the pair that the part cycles between; one state alone cycles from the unloaded part.
    """

    factor: Ratio
    part: str
    limit: str
    states: list[str]
    at: Point | None = None


class HotSpot(Verdict):
    """A point where the computed stress has no limit as the mesh is refined, assessed by its structural stress."""

    cause: str


class PartSafety(Verdict):
    """A part's lowest factor, hot spots included, and its lowest away from them."""

    nominal_factor: Ratio


class Safety(Record):
    """The lowest factor of all parts. Every field is None or empty if no material has strengths."""

    factor: Ratio | None = None
    part: str | None = None
    limit: str | None = None
    states: list[str] = []
    at: Point | None = None
    nominal_factor: Ratio | None = None
    parts: dict[str, PartSafety] = {}
    hot_spots: list[HotSpot] = []

    @classmethod
    def of(cls, verdicts: Iterable[Verdict]) -> Self:
        """Sum up any number of verdicts and hot spots."""
        capped = [verdict.model_copy(update={"factor": min(verdict.factor, HIGHEST_FACTOR)}) for verdict in verdicts]
        ranked = sorted(capped, key=lambda verdict: verdict.factor)
        if not ranked:
            return cls()
        fields = set(Verdict.model_fields)
        parts = {}
        for part in dict.fromkeys(verdict.part for verdict in capped):
            own = [verdict for verdict in ranked if verdict.part == part]
            nominal = next((verdict for verdict in own if not isinstance(verdict, HotSpot)), own[0])
            parts[part] = PartSafety(**own[0].model_dump(include=fields), nominal_factor=nominal.factor)
        return cls(
            **ranked[0].model_dump(include=fields),
            nominal_factor=min(part.nominal_factor for part in parts.values()),
            parts=parts,
            hot_spots=[verdict for verdict in ranked if isinstance(verdict, HotSpot)],
        )
