"""Fill gases and their mixtures after ISO 15099, the ideal gas law, and the standard atmosphere."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from platefem.arrays import Array
from platefem.constants import ATMOSPHERE, GRAVITY
from platefem.errors import InputError

GAS_CONSTANT = 8.314462618  # J/(mol K)

# Vestlund's normal litre is a litre at 25 °C and 100 kPa, not the one at 0 °C and 101.325 kPa, which holds 10.6 % more.
NORMAL_TEMPERATURE = 298.15
NORMAL_PRESSURE = 100e3


class Species(NamedTuple):
    """Molar mass, kg/mol, and the (a, b) of each property = a + b T, in SI units with T in K."""

    molar_mass: float
    conductivity: tuple[float, float]
    viscosity: tuple[float, float]
    specific_heat: tuple[float, float]


# The fits of ISO 15099, as LBNL's Windows-CalcEngine has them.
GASES = {
    "air": Species(28.97e-3, (2.8733e-3, 7.76e-5), (3.7233e-6, 4.94e-8), (1002.737, 1.2324e-2)),
    "argon": Species(39.948e-3, (2.2848e-3, 5.1486e-5), (3.3786e-6, 6.4514e-8), (521.929, 0.0)),
    "krypton": Species(83.80e-3, (9.443e-4, 2.826e-5), (2.213e-6, 7.777e-8), (248.09, 0.0)),
    "xenon": Species(131.30e-3, (4.538e-4, 1.723e-5), (1.069e-6, 7.414e-8), (158.34, 0.0)),
}


@dataclass(frozen=True)
class FluidProperties:
    """A gas or liquid at one temperature and pressure: kg/m³, Pa s, W/(m K) and J/(kg K)."""

    density: float
    viscosity: float
    conductivity: float
    specific_heat: float
    warnings: tuple[str, ...] = ()

    @property
    def prandtl(self) -> float:
        return self.viscosity * self.specific_heat / self.conductivity


@dataclass(frozen=True, init=False)
class Gas:
    """One of `GASES` by name, or a mixture by mole fraction: `Gas("argon")`, `Gas({"argon": 0.9, "air": 0.1})`."""

    fractions: tuple[tuple[str, float], ...]

    def __init__(self, composition: str | Mapping[Any, float]) -> None:
        shares = composition if isinstance(composition, Mapping) else {str(composition): 1.0}
        for name, share in shares.items():
            if name not in GASES:
                raise InputError(f"{name!r} is not a known gas. Choose from {', '.join(GASES)}.")
            if not (isinstance(share, Real) and 0 <= float(share) <= 1):
                raise InputError(f"The mole fraction of {name} is {share!r}. Give a number from 0 to 1.")
        total = sum(shares.values())
        if abs(total - 1) > 1e-6:
            raise InputError(f"The mole fractions of the gas add up to {total:.7g}. Make them add up to 1.")
        present = tuple((name, shares[name] / total) for name in GASES if shares.get(name))
        object.__setattr__(self, "fractions", present)

    @property
    def molar_mass(self) -> float:
        """kg/mol."""
        return sum(share * GASES[name].molar_mass for name, share in self.fractions)

    def properties(self, temperature: float, pressure: float = ATMOSPHERE) -> FluidProperties:
        """The properties at `temperature`, K, and absolute `pressure`, Pa, by the mixing rules of ISO 15099."""
        if not (0 < temperature < np.inf and 0 < pressure < np.inf):
            raise InputError(f"A gas needs a positive temperature and pressure, not {temperature} K and {pressure} Pa.")
        x = np.array([share for _, share in self.fractions])
        mass = np.array([GASES[name].molar_mass for name, _ in self.fractions])
        k, mu, cp = (np.array([GASES[name][1:] for name, _ in self.fractions]) @ (1, temperature)).T

        ratio = mass[:, None] / mass
        wilke = (1 + np.sqrt(mu[:, None] / mu) * ratio**-0.25) ** 2 / np.sqrt(8 * (1 + ratio))
        # Translation of the molecules carries this much of the heat; their inner energy diffuses with the rest.
        translational = 15 / 4 * GAS_CONSTANT / mass * mu
        collision = wilke * (1 + 2.41 * (ratio - 1) * (ratio - 0.142) / (ratio + 1) ** 2)

        def mix(values: Array, weights: Array) -> float:
            return float((x * values / (weights @ x)).sum())

        return FluidProperties(
            density=pressure * self.molar_mass / (GAS_CONSTANT * temperature),
            viscosity=mix(mu, wilke),
            conductivity=mix(translational, collision) + mix(k - translational, wilke),
            specific_heat=float(x * mass @ cp) / self.molar_mass,
        )


def gas_amount(volume: float, temperature: float = NORMAL_TEMPERATURE, pressure: float = NORMAL_PRESSURE) -> float:
    """Moles in `volume`, m³, at `temperature`, K, and absolute `pressure`, Pa. Given alone, it is a normal volume."""
    return pressure * volume / (GAS_CONSTANT * temperature)


def gas_pressure(amount: float, temperature: float, volume: float) -> float:
    """Absolute pressure, Pa, of `amount` moles at `temperature`, K, sealed in `volume`, m³."""
    return amount * GAS_CONSTANT * temperature / volume


def ambient_pressure(altitude: float) -> float:
    """Pressure, Pa, of the standard atmosphere at `altitude`, m: 101,325 Pa and 15 °C at sea level, -6.5 K/km."""
    if not -2000 <= altitude <= 11_000:
        raise InputError(
            f"An altitude of {altitude:g} m is outside the standard atmosphere's lowest layer, -2,000 to 11,000 m. "
            "Give the ambient pressure instead."
        )
    lapse, air = 0.0065, 287.05287  # K/m, J/(kg K)
    return ATMOSPHERE * (1 - lapse * altitude / 288.15) ** (GRAVITY / (air * lapse))
