"""Structured patches of discs and rings."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from platefem.arrays import Array
from platefem.mesh.generate.grid import joined, patch
from platefem.mesh.surface import SurfaceMesh

Meridian = Callable[[Array], tuple[Array, Array | float]]


def ring(
    name: str, along: Array, angles: Array, meridian: Meridian | float = 0.0, centre: Sequence[float] = (0, 0)
) -> SurfaceMesh:
    """A surface of revolution about a vertical axis, as `patch` gives it: west is its inner side.

    `meridian` maps the values `along` it to radius and height; a number gives a flat ring at that height.
    """

    def place(s: Array, angle: Array) -> tuple[Array, Array, Array | float]:
        radius, height = meridian(s) if callable(meridian) else (s, meridian)
        return centre[0] + radius * np.cos(angle), centre[1] + radius * np.sin(angle), height

    return patch(name, along, angles, place)


def quarter_disc(name: str, radii: Array, sectors: int, z: float = 0.0) -> SurfaceMesh:
    """A quarter disc with its edge as the curve `name.rim`: a core inside radii[0], then rings, 2 × `sectors` round."""
    lines, core = np.linspace(0, 1, sectors + 1), radii[0]

    def square(u: Array, v: Array) -> tuple[Array, Array, float]:
        return 0.55 * core * u * (1 - 0.12 * v**2), 0.55 * core * v * (1 - 0.12 * u**2), z

    def collar(out: Array, turn: Array) -> tuple[Array, Array, float]:
        x, y, _ = square(np.minimum(2 - turn, 1), np.minimum(turn, 1))
        angle = turn * np.pi / 4
        return (1 - out) * x + out * core * np.cos(angle), (1 - out) * y + out * core * np.sin(angle), z

    turns = np.linspace(0, 2, 2 * sectors + 1)
    pieces = [patch(name, lines, lines, square), patch(name, np.linspace(0, 1, (sectors + 1) // 2 + 1), turns, collar)]
    if len(radii) > 1:
        pieces.append(ring(name, radii, turns * np.pi / 4, z))
    rim = replace(pieces[-1], curves={f"{name}.rim": pieces[-1].curves[f"{name}.east"]})
    return joined([*(replace(piece, curves={}) for piece in pieces[:-1]), rim])


def quarter_tile(name: str, radii: Array, sectors: int, z: float = 0.0) -> SurfaceMesh:
    """The square 0 <= x, y <= radii[-1] outside the circle radii[0], with `sectors` even elements on each far side."""

    def place(radius: Array, turn: Array) -> tuple[Array, Array, float]:
        out, angle = (radius - radii[0]) / (radii[-1] - radii[0]), turn * np.pi / 4
        x = (1 - out) * radii[0] * np.cos(angle) + out * radii[-1] * np.minimum(2 - turn, 1)
        return x, (1 - out) * radii[0] * np.sin(angle) + out * radii[-1] * np.minimum(turn, 1), z

    return replace(patch(name, radii, np.linspace(0, 2, 2 * sectors + 1), place), curves={})


def quadrants(quarter: SurfaceMesh, centres: Array, far: Sequence[float] = (np.inf, np.inf)) -> list[SurfaceMesh]:
    """Copies of a mesh of the first quadrant, turned round each of `centres` (n, 2), if within 0 and `far`."""
    copies = []
    x, y, z = quarter.points.T
    for centre in centres:
        for cos, sin in ((1, 0), (0, 1), (-1, 0), (0, -1)):
            inside = centre + 1e-6 * quarter.extent * np.array([cos - sin, sin + cos])
            if (inside > 0).all() and (inside < far).all():
                points = np.column_stack([centre[0] + cos * x - sin * y, centre[1] + sin * x + cos * y, z])
                copies.append(replace(quarter, points=points))
    return copies
