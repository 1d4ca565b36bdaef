"""Heat-transfer liquids: water, and propylene glycol in water."""

from dataclasses import dataclass
from math import exp

from numpy.polynomial.polynomial import polyval

from platefem.constants import ZERO_CELSIUS
from platefem.errors import InputError
from platefem.fluids.gases import FluidProperties
from platefem.ranges import require_between, require_positive

LIQUIDS = ("water", "propylene-glycol")

# Polynomials in (°C / 100), fitted to the IAPWS formulations for saturated liquid from 0 to 200 °C.
_WATER = {
    "density": (999.8171, 5.514352, -78.57952, 53.24974, -29.70243, 9.313572, -1.260567),
    "log_viscosity": (-6.325718, -3.421149, 3.053181, -2.535764, 1.465355, -0.4748986, 0.06374796),
    "conductivity": (0.5556744, 0.2506645, -0.2295133, 0.1897726, -0.1310509, 0.04901798, -0.007327543),
    "specific_heat": (4219.053, -299.1747, 813.4373, -1054.544, 775.991, -279.7193, 40.52129),
}

# Melinder's (2010) coefficients, as the SecondaryCoolantProps package has them: row i, column j multiplies
# (per cent by mass - 30.7031)^i (°C - 32.7083)^j. Viscosity is in mPa s.
_GLYCOL = {
    "density": (
        (1.018e3, -5.406e-1, -2.666e-3, 1.347e-5),
        (7.604e-1, -9.450e-3, 5.541e-5, -1.343e-7),
        (-2.498e-3, 2.700e-5, -4.018e-7, 3.376e-9),
        (-1.550e-4, 2.829e-6, -7.175e-9),
        (-1.131e-6, -2.221e-8),
        (2.342e-8,),
    ),
    "log_viscosity": (
        (6.837e-1, -3.045e-2, 2.525e-4, -1.399e-6),
        (3.328e-2, -3.984e-4, 4.332e-6, -1.860e-8),
        (5.453e-5, -8.600e-8, -1.593e-8, -4.465e-11),
        (-3.900e-6, 1.054e-7, -1.589e-9),
        (-1.587e-8, 4.475e-10),
        (3.564e-9,),
    ),
    "conductivity": (
        (4.513e-1, 7.955e-4, 3.482e-8, -5.966e-9),
        (-4.795e-3, -1.678e-5, 8.941e-8, 1.493e-10),
        (2.076e-5, 1.563e-7, -4.615e-9, 9.897e-12),
        (-9.083e-8, -2.518e-9, 6.543e-11),
        (-5.952e-10, -3.605e-11),
        (2.104e-11,),
    ),
    "specific_heat": (
        (3.882e3, 2.699, -1.659e-3, -1.032e-5),
        (-1.304e1, 5.070e-2, -4.752e-5, 1.522e-6),
        (-1.598e-1, 9.534e-5, 1.167e-5, -4.870e-8),
        (3.539e-4, 3.102e-5, -2.950e-7),
        (5.000e-5, -7.135e-7),
        (-4.959e-7,),
    ),
}
_GLYCOL_FREEZING = (-1.325e1, -6.631e-1, -1.094e-2, -2.283e-4, -3.409e-6, 1.465e-8)


@dataclass(frozen=True)
class Liquid:
    """`Liquid("water")`, or `Liquid("propylene-glycol", 0.4)` with the glycol's `mass_fraction` in water."""

    name: str = "water"
    mass_fraction: float | None = None

    def __post_init__(self) -> None:
        if self.name not in LIQUIDS:
            raise InputError(f"{self.name!r} is not a known liquid. Choose from {', '.join(LIQUIDS)}.")
        if self.name == "water":
            if self.mass_fraction is not None:
                raise InputError("Water takes no mass_fraction. Leave it out, or choose propylene-glycol.")
        elif self.mass_fraction is None:
            raise InputError("Propylene glycol needs its mass_fraction in water, from 0 to 0.6.")
        else:
            require_between(0, 0.6, mass_fraction=self.mass_fraction)

    @property
    def freezing_point(self) -> float:
        """K."""
        return ZERO_CELSIUS + (0.0 if self.mass_fraction is None else float(polyval(self._excess, _GLYCOL_FREEZING)))

    def properties(self, temperature: float) -> FluidProperties:
        """The properties at `temperature`, K. Outside the data they are those at its end, with a warning."""
        require_positive(fluid_temperature=temperature)
        low, high = self.freezing_point, 473.15 if self.mass_fraction is None else 373.15
        celsius = min(max(temperature, low), high) - ZERO_CELSIUS
        warnings: tuple[str, ...] = ()
        if not low - 1e-6 <= temperature <= high + 1e-6:
            reason = "freezes at" if temperature < low else "has data only up to"
            warnings = (
                f"The {self.name} is at {temperature - ZERO_CELSIUS:.1f} °C but {reason} {celsius:.1f} °C; "
                "its properties are taken there.",
            )
        if self.mass_fraction is None:
            density, log_viscosity, *heat = (float(polyval(celsius / 100, fit)) for fit in _WATER.values())
            viscosity = exp(log_viscosity)
        else:
            density, log_viscosity, *heat = (
                float(polyval(self._excess, [polyval(celsius - 32.7083, row) for row in fit]))
                for fit in _GLYCOL.values()
            )
            viscosity = exp(log_viscosity) / 1000
        return FluidProperties(density, viscosity, heat[0], heat[1], warnings)

    @property
    def _excess(self) -> float:
        return 100 * (self.mass_fraction or 0) - 30.7031
