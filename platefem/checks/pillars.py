"""Round pillars between sheets."""

from dataclasses import dataclass
from functools import cached_property
from math import pi, sqrt

import numpy as np

from platefem.arrays import Array
from platefem.constants import ATMOSPHERE

HARDNESS = 3.0  # Tabor's: the mean pressure that indents a metal, in yield strengths
WAVES, MOST_WAVES = (
    5,
    400,
)  # terms of a cell's series each way, for each radius in the pitch: stress is then within 0.1 %


def spread_radius(radius: float, thickness: float) -> float:
    """Westergaard's radius: spread over it, a pillar's force gives the true tension on a plate's far face.

    b = √(1.6 r² + t²) - 0.675 t for r < 1.724 t. A wider pillar needs no correction.
    """
    return sqrt(1.6 * radius**2 + thickness**2) - 0.675 * thickness if radius < 1.724 * thickness else radius


def euler_load(modulus: float, diameter: float, height: float) -> float:
    """π² E I / h², for a pillar whose ends may tilt but not slide."""
    return pi**2 * modulus * (pi * diameter**4 / 64) / height**2


def cone_crack_load(diameter: float) -> float:
    """The force on a pillar at which a cone crack may start in the glass. It grows as the radius to the power 1.5.

    It is Collins and Simko's rule for design, pitch ≤ 155 a^0.75 with both in mm, under one atmosphere.
    """
    return ATMOSPHERE * (155e-3 * (1e3 * diameter / 2) ** 0.75) ** 2


def flattening_pressure(strength: float, diameter: float, height: float) -> float:
    """The mean pressure at which a disc between rough plates starts to spread: σy (1 + d / 3√3 h)."""
    return strength * (1 + diameter / (3 * sqrt(3) * height))


@dataclass(frozen=True)
class PillarCell:
    """One cell of an endless sheet that rests on pillars of this `radius`, as a double Fourier series.

    Each pillar's force is spread over Westergaard's circle, as in a mesh of the cell.
    """

    pitch: float
    radius: float
    thickness: float
    E: float
    nu: float

    @cached_property
    def _terms(self) -> tuple[Array, Array, Array]:
        """The wave numbers kx and ky, and the pillar's share in each wave."""
        from scipy.special import j1

        spread = spread_radius(self.radius, self.thickness)
        count = min(int(WAVES * self.pitch / spread), MOST_WAVES)
        k = 2 * pi / self.pitch * np.arange(-count, count + 1)
        kx, ky = (np.delete(x.ravel(), x.size // 2) for x in np.meshgrid(k, k))  # the mean is the air's pressure
        return kx, ky, 2 * j1(x := np.hypot(kx, ky) * spread) / x

    @property
    def compliance(self) -> float:
        """How far a pillar's force of 1 N presses the sheet in, from its mean plane, by bending and by shear."""
        kx, ky, share = self._terms
        bending = self.E * self.thickness**3 / 12 / (1 - self.nu**2)
        shear, k2 = 5 / 12 * self.E / (1 + self.nu) * self.thickness, kx**2 + ky**2
        return float(share**2 @ (1 / (bending * k2**2) + 1 / (shear * k2))) / self.pitch**2

    def stress(self, x: float, y: float) -> Array:
        """σxx, σyy and σxy on the face away from the pillars, for a force of 1 N, at x and y from a pillar."""
        kx, ky, share = self._terms
        waves = share * np.cos(kx * x + ky * y) / (kx**2 + ky**2) ** 2
        curvatures = np.array([kx**2 + self.nu * ky**2, ky**2 + self.nu * kx**2, (1 - self.nu) * kx * ky])
        return 6 / (self.thickness * self.pitch) ** 2 * curvatures @ waves
