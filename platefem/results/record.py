"""The base of everything that a run returns, and the types that give each of its numbers a unit."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict

from platefem.units import KINDS, Kind


@dataclass(frozen=True)
class Measure:
    """Marks what a number measures, and so the unit in which people read it. The number itself is SI."""

    kind: Kind


Metres = Annotated[float, Measure(KINDS["length"])]
SquareMetres = Annotated[float, Measure(KINDS["area"])]
CubicMetres = Annotated[float, Measure(KINDS["volume"])]
Pascals = Annotated[float, Measure(KINDS["pressure"])]
AbsolutePascals = Annotated[float, Measure(KINDS["absolute pressure"])]
StressPascals = Annotated[float, Measure(KINDS["stress"])]
Kelvins = Annotated[float, Measure(KINDS["temperature"])]
KelvinsApart = Annotated[float, Measure(KINDS["temperature difference"])]
Radians = Annotated[float, Measure(KINDS["angle"])]
Newtons = Annotated[float, Measure(KINDS["force"])]
NewtonsPerMetre = Annotated[float, Measure(KINDS["line load"])]
WattsPerSquareMetreKelvin = Annotated[float, Measure(KINDS["heat transfer coefficient"])]
WattsPerSquareMetre = Annotated[float, Measure(KINDS["heat flux"])]
KilogramsPerSecond = Annotated[float, Measure(KINDS["mass flow"])]
MetresPerSecond = Annotated[float, Measure(KINDS["speed"])]
Share = Annotated[float, Measure(KINDS["fraction"])]
Kilograms = Annotated[float, Measure(Kind("mass", "kg"))]
SmallPascals = Annotated[float, Measure(Kind("pressure", "Pa"))]
WattsPerSquareMetreKelvinSquared = Annotated[float, Measure(Kind("second-order loss", "W/(m^2 K^2)"))]
PLAIN = Measure(Kind("a plain number", ""))
Ratio = Annotated[float, PLAIN]
Tally = Annotated[int, PLAIN]
Point = tuple[Metres, Metres, Metres]


class Record(BaseModel):
    """Frozen numbers in SI units, under the same names in Python and in JSON."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def replace(self, **changes: Any) -> Self:
        """A copy with other values. Unlike `model_copy`, it checks their names and types."""
        return type(self)(**{**dict(self), **changes})


def point(vector: Iterable[float]) -> Point:
    x, y, z = (float(value) + 0.0 for value in vector)
    return x, y, z
