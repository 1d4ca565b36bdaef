"""A slice of a long channel: two walls, and the bonded sheet on either side. x is across, y along and z up."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from platefem.arrays import Array, Indices
from platefem.designs.channel.section import WallCurve
from platefem.designs.common.sheets import check_elements
from platefem.errors import InputError
from platefem.mesh.generate.grid import graded, patch, together
from platefem.mesh.surface import SurfaceMesh

TURN = np.radians(8)  # the most that a wall turns within one element


@dataclass(frozen=True, eq=False)
class Slice:
    """The mesh has the surfaces `upper` and `lower`, their normals outwards, and `fin`; the curves `bond`, `wall.ends`,
    `near` (y = 0) and `far`; and the vertex `lead` on the far side.

    nodes: (n,) those at y = 0, along the upper wall and back along the lower. inside: (n, 2) the wetted point of each.
    """

    mesh: SurfaceMesh
    nodes: Indices
    inside: Array

    def outline(self, motion: Array) -> Array:
        """(points, 2) the wetted outline once the nodes have moved by `motion` (nodes, 6)."""
        middle, moved = self.mesh.points[self.nodes][:, ::2] @ [1, 1j], motion[self.nodes]
        z = middle + moved[:, [0, 2]] @ [1, 1j] + (self.inside @ [1, 1j] - middle) * np.exp(-1j * moved[:, 4])
        walls = np.split(z, np.flatnonzero(abs(np.diff(self.inside @ [1, 1j])) < 1e-9 * self.mesh.extent) + 1)
        z = np.concatenate([wall[:-1] for wall in walls])
        return np.column_stack([z.real, z.imag])


def channel_slice(
    walls: tuple[WallCurve, WallCurve], thickness: float, pitch: float, depth: float, refine: float
) -> Slice:
    """`thickness` is one wall's, and `depth` the slice's length."""
    upper, lower = (_wall(wall, side * thickness / 2, refine) for wall, side in zip(walls, (1, -1), strict=True))
    inside = np.vstack([upper[0], lower[0][::-1]])
    check_elements(len(inside))
    y = np.array([0.0, depth])
    pieces = [_extruded("upper", upper[1], y), _extruded("lower", lower[1][::-1], y)]
    (left, left_z), (right, right_z) = upper[0][[0, -1]]
    reach = np.linspace(0, (pitch - (right - left)) / 2, 3)
    pieces += [patch("left", left - reach[::-1], y, left_z), patch("right", right + reach, y, right_z)]
    mesh = together(pieces)

    def curves(*names: str) -> Indices:
        return np.concatenate([mesh.curves[name] for name in names])

    groups = {
        "bond": curves("left.east", "right.west"),
        "wall.ends": curves("upper.west", "upper.east", "lower.west", "lower.east"),
        "near": curves(*(f"{name}.south" for name in mesh.surfaces)),
        "far": curves(*(f"{name}.north" for name in mesh.surfaces)),
    }
    fin, wall = (np.concatenate([mesh.surfaces[n] for n in names]) for names in (("left", "right"), ("upper", "lower")))
    mesh = replace(
        mesh,
        surfaces={**mesh.surfaces, "fin": fin, "wall": wall},
        curves={**mesh.curves, **groups},
        vertices={"lead": mesh.curves["left.north"][0, :1]},
    )
    return Slice(mesh, np.concatenate([mesh.nodes("upper.south"), mesh.nodes("lower.south")]), inside)


def _extruded(name: str, line: Array, y: Array) -> SurfaceMesh:
    def place(u: Array, v: Array) -> tuple[Array, Array, Array]:
        return line[u.astype(int), 0], v, line[u.astype(int), 1]

    return patch(name, np.arange(0.0, len(line), 2), y, place)


def _wall(wall: WallCurve, offset: float, refine: float) -> tuple[Array, Array]:
    """The wetted points and the nodes (2 elements + 1, 2), which lie `offset` to their left."""

    def course(piece: int, s: Array) -> Array:
        return (wall[piece](s + 1e-6) - wall[piece](s - 1e-6)) @ [1, 1j] / 2e-6

    samples = [course(number, np.linspace(0, 1, 65)) for number in range(len(wall))]
    lengths = [float(abs(sample).mean()) for sample in samples]
    size = sum(lengths) / 24
    # At a corner both pieces run on to where their mid-surfaces meet.
    mitres = [0.0, *(-offset * np.tan(np.angle(b[0] / a[-1]) / 2) for a, b in pairwise(samples)), 0.0]
    inside, middle = [], []
    for number, (sample, length) in enumerate(zip(samples, lengths, strict=True)):
        sharpest = 64 * abs(np.angle(sample[1:] / sample[:-1])).max()
        step = min(size / length, max(TURN / max(sharpest, 1e-9), 1 / 200))
        ends = graded([0, 1], step, dict.fromkeys((0.0, 1.0), size / 3 / length), refine)
        s = np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)
        points, along = wall[number](s) @ [1, 1j], np.exp(1j * np.angle(course(number, s)))
        nodes = points + along * (1j * offset + s * mitres[number + 1] - (1 - s) * mitres[number])
        if (folded := (np.diff(nodes) / np.diff(points)).real < 0.05).any():
            raise InputError(
                "design.section: the outline bends into the channel too sharply for a wall "
                f"of {2e3 * abs(offset):g} mm, at x = {1e3 * points[folded.argmax()].real:.3g} mm from its middle. "
                "Smooth the points, or use fewer."
            )
        inside.append(points[min(number, 1) :])
        middle.append(nodes[min(number, 1) :])
    wetted, nodes = np.concatenate(inside), np.concatenate(middle)
    return np.column_stack([wetted.real, wetted.imag]), np.column_stack([nodes.real, nodes.imag])
