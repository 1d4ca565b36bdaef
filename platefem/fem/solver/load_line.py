"""The straight line between two levels of load, along which a path is followed."""

from dataclasses import dataclass, fields

import numpy as np

from platefem.fem.model.load_arrays import LoadArrays


@dataclass(frozen=True, eq=False)
class LoadLine:
    """Fraction 0 is `start` and 1 is `end`. `rest` is the fraction at which there is no load, if there is one."""

    start: LoadArrays
    end: LoadArrays
    rest: float | None = 0.0

    @classmethod
    def between(cls, unloaded: LoadArrays, start: LoadArrays, end: LoadArrays) -> "LoadLine":
        names = [field.name for field in fields(end) if field.name != "sealed"]
        pairs = [
            tuple(np.ravel(getattr(load, name) - getattr(unloaded, name)) for load in (start, end)) for name in names
        ]
        share = next((float(a @ b / (b @ b)) for a, b in pairs if a.any() and b.any()), 0.0)
        rising = 0 <= share < 1 and all(np.allclose(a, share * b, rtol=1e-6, atol=0) for a, b in pairs)
        return cls(start, end, share / (share - 1) if rising else None)

    def at(self, fraction: float) -> LoadArrays:
        return self.start.towards(self.end, fraction)

    def size(self, fraction: float) -> float:
        """The whole load there, in fractions. If the line misses rest, the start counts for as much as the change."""
        return fraction + (1.0 if self.rest is None else -self.rest)

    def share(self, fraction: float) -> float:
        """The load there over the load at the end. If the line misses rest, the share of the change."""
        return fraction if self.rest is None else self.size(fraction) / self.size(1.0)

    @property
    def farthest(self) -> float:
        """The fraction beyond which a cooling gas would be all but gone."""
        emptying = self.end.sealed & (self.end.content < self.start.content)
        loss = (self.start.content - self.end.content)[emptying]
        return float((0.95 * self.start.content[emptying] / loss).min(initial=np.inf))
