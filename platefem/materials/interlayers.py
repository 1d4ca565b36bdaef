"""The plastic film between the plies of laminated glass, and its shear modulus by temperature and load duration."""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from platefem.constants import ZERO_CELSIUS
from platefem.inputs import Choice, Conflict, Density, Input, Quantity, Size

SOURCE = "NCSEA Engineering Structural Glass Design Guide, as the structuralglass package quotes it"
ASSUMED_TEMPERATURE = 30 + ZERO_CELSIUS  # where a state gives none: a warm day, on which PVB has lost most of its shear
COLDEST = 20 + ZERO_CELSIUS  # the first row of each table
LOOSE, RIGID = 100.0, 1e9  # Pa: shear moduli at which plies act each by itself, and as one
BULK_MODULUS = 2e9  # of a polymer. A thin, bonded film cannot bulge, so this keeps the plies apart
YEAR = 365.25 * 86400


class ModulusTable(NamedTuple):
    """Shear `moduli` in MPa: a row for each of the `temperatures` in °C, a column for each of the `durations` in s."""

    temperatures: tuple[float, ...]
    durations: tuple[float, ...]
    moduli: tuple[tuple[float, ...], ...]

    def at(self, temperature: float, duration: float) -> float:
        """In Pa, from K and s. The logarithm is interpolated, over temperature and the logarithm of time."""
        # Lines that are continued past the table may cross, and a film never stiffens with time or heat.
        times = [*(time for time in self.durations if time < duration), duration]
        columns = ([_continued(np.log(x), np.log(self.durations), np.log(row)) for row in self.moduli] for x in times)
        found = (_continued(temperature - ZERO_CELSIUS, self.temperatures, np.minimum.accumulate(x)) for x in columns)
        return max(1e6 * float(np.exp(min(found))), LOOSE)


def _continued(x: float, xs: ArrayLike, ys: ArrayLike) -> float:
    """Level before the table and falling on after it, so that the film is never taken as stiffer than it was found."""
    xs, ys = np.asarray(xs), np.asarray(ys)
    return float(np.interp(x, xs, ys) + max(x - xs[-1], 0.0) * min((ys[-1] - ys[-2]) / (xs[-1] - xs[-2]), 0.0))


TABLES = {
    "PVB": ModulusTable(
        (20, 30, 40, 50),
        (3, 60, 3600, 86400, YEAR / 12, YEAR),
        (
            (8.06, 1.64, 0.84, 0.508, 0.372, 0.266),
            (0.971, 0.753, 0.441, 0.281, 0.069, 0.052),
            (0.61, 0.455, 0.234, 0.234, 0.052, 0.052),
            (0.44, 0.29, 0.052, 0.052, 0.052, 0.052),
        ),
    ),
    "ionoplast": ModulusTable(
        (20, 30, 40, 50, 60, 80),
        (3, 60, 3600, 86400, YEAR / 12, 10 * YEAR),
        (
            (211, 195, 169, 146, 112, 86.6),
            (141, 110, 59.9, 49.7, 11.6, 5.31),
            (63, 30.7, 9.28, 4.54, 3.29, 2.95),
            (26.4, 11.3, 4.2, 2.82, 2.18, 2.0),
            (8.18, 3.64, 1.7, 1.29, 1.08, 0.97),
            (1.32, 0.83, 0.32, 0.25, 0.21, 0.18),
        ),
    ),
}


class Interlayer(Input):
    """The film between two plies: of a `material` with a table, or with one `shear_modulus` for every state."""

    thickness: Size
    material: Choice[Literal["PVB", "ionoplast"]] | None = None
    shear_modulus: Annotated[float, Quantity("stress", ge=0, le=1e11)] | None = None
    density: Density = 1070.0

    @model_validator(mode="after")
    def _one_modulus(self) -> Self:
        if (self.material is None) == (self.shear_modulus is None):
            raise Conflict('Give one of `material` ("PVB" or "ionoplast") and `shear_modulus`.')
        return self

    def modulus(self, temperature: float | None, duration: float) -> float:
        """The shear modulus in Pa, at a temperature in K under a load that lasts for so many seconds."""
        if self.material is None:
            return max(self.shear_modulus or 0.0, LOOSE)
        return TABLES[self.material].at(temperature or ASSUMED_TEMPERATURE, duration)
