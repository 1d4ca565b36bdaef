"""Cross-sections of beams. A section's y runs across its width and z up its height."""

from dataclasses import dataclass
from math import cos, pi, sin


@dataclass(frozen=True)
class Profile:
    """Area, second moments about y and z, torsion constant and modulus, and the outer fibres (y, z) to assess."""

    shape: str
    dimensions: tuple[float, float]
    area: float
    shear_area: float
    inertia_y: float
    inertia_z: float
    torsion_constant: float
    torsion_modulus: float
    fibres: tuple[tuple[float, float], ...]

    @property
    def bore_area(self) -> float:
        return pi / 4 * self.dimensions[0] ** 2 - self.area if self.shape == "tube" else 0.0


def tube(diameter: float, wall: float) -> Profile:
    """A round tube, or a rod if the wall is half the outer diameter."""
    outer, inner = diameter / 2, diameter / 2 - wall
    area, inertia = pi * (outer**2 - inner**2), pi / 4 * (outer**4 - inner**4)
    ratio = (inner / outer) ** 2
    shear_factor = 7.8 * (1 + ratio) ** 2 / (8.8 * (1 + ratio) ** 2 + 23.6 * ratio)  # Cowper's, at ν = 0.3
    fibres = tuple((outer * cos(k * pi / 12), outer * sin(k * pi / 12)) for k in range(24))
    return Profile(
        "tube", (diameter, wall), area, shear_factor * area, inertia, inertia, 2 * inertia, 2 * inertia / outer, fibres
    )


def bar(width: float, height: float) -> Profile:
    """A solid rectangle; torsion by Roark's approximations."""
    area, long, short = width * height, max(width, height), min(width, height)
    constant = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    modulus = area**2 / (3 * long + 1.8 * short)
    fibres = tuple((y * width / 2, z * height / 2) for y in (-1, 1) for z in (-1, 1))
    inertia_y, inertia_z = area * height**2 / 12, area * width**2 / 12
    return Profile("bar", (width, height), area, 5 / 6 * area, inertia_y, inertia_z, constant, modulus, fibres)
