"""What ASME VIII derives for a family of metals from its strengths: a hardening curve and a limit of local strain."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from platefem.arrays import Array

STRAINS = np.append(0.0, np.geomspace(2e-4, 2.0, 60))  # straight lines between these stay within 0.1 % of the law
LEAST_EXPONENT = 0.005  # where the two strengths all but agree, and the rule gives none
PLANE_STRAIN = 1 / np.sqrt(3) - 1 / 3  # the triaxiality in a bend, less that in a tensile test


@dataclass(frozen=True)
class Family:
    """With R the yield over the tensile strength, the hardening exponent is `rise` (`level` - R).

    A tensile test may reach `ductility` times its true elongation; `sensitivity` says how triaxiality lowers that.
    """

    rise: float
    level: float
    ductility: float
    sensitivity: float

    def exponent(self, yield_strength: float, ultimate_strength: float) -> float:
        return max(self.rise * (self.level - yield_strength / ultimate_strength), LEAST_EXPONENT)

    def bend_limit(self, exponent: float, elongation: float) -> float:
        """The equivalent plastic strain that a face may reach in plane strain, from the true `elongation`."""
        uniaxial = max(exponent, self.ductility * elongation)
        return float(uniaxial * np.exp(-self.sensitivity / (1 + exponent) * PLANE_STRAIN))


# Division 3, KM-620, and Division 2, 5.3.3.
FAMILIES = {
    "aluminium": Family(0.52, 0.98, 1.3, 2.2),
    "copper": Family(0.50, 1.0, 2.0, 2.2),
    "ferritic steel": Family(0.60, 1.0, 2.0, 2.2),
    "austenitic steel": Family(0.75, 1.0, 3.0, 0.6),
}
LEAST_DUCTILE = FAMILIES["aluminium"]


@cache
def swift_curve(yield_strength: float, ultimate_strength: float, exponent: float) -> tuple[Array, Array]:
    """(plastic strain, true stress) of σ = σy (1 + ε/ε₀)ⁿ, with the ε₀ that gives this tensile strength."""
    offsets = np.geomspace(exponent, 1e-30, 4000)
    gains = exponent * np.log(exponent / offsets) - (exponent - offsets)  # ln(Rm / σy), at Considère's ε = n - ε₀
    offset = np.exp(np.interp(np.log(ultimate_strength / yield_strength), gains, np.log(offsets)))
    return STRAINS, yield_strength * (1 + STRAINS / offset) ** exponent
