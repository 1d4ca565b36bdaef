"""The footprint of a tube's bond on the floor: a strip that ends in a half circle."""

from dataclasses import dataclass, replace

import numpy as np

from platefem.arrays import Array
from platefem.mesh.generate.grid import graded, grouped, joined, patch
from platefem.mesh.generate.round import ring
from platefem.mesh.mirror import flipped
from platefem.mesh.surface import SurfaceMesh

# A sheet that is bonded on one face turns at the toe as if it were clamped this many thicknesses behind it. The
# figure is that of plane strain on a rigid bond, for any Poisson's ratio of a metal.
SETBACK = 0.42
SECTORS = 4  # elements in a quarter circle
LAYERS = 0.75  # the depth of the structured rows round the end, in radii: the stress falls off as one over the radius


@dataclass(frozen=True)
class Bond:
    """Half the bond's width is its `radius`. Within the `core`, a sheet of this `thickness` moves with the tube."""

    radius: float
    thickness: float

    @property
    def core(self) -> float:
        return max(self.radius - SETBACK * self.thickness, self.radius / 2)

    def rows(self, columns: Array, room: float) -> Array:
        """The distances from the toe of the rows round the end: like the `columns`, but within this `room`."""
        return columns * min(LAYERS * self.radius, columns[-1], room) / columns[-1]

    def sectors(self, depth: float) -> float:
        """More than usual if the rows are shallow, as they are beside a near wall: a long, curved edge would cut it."""
        return max(SECTORS, 5 * np.sqrt(self.radius / depth / 2))

    def half_end(self, columns: Array, rows: Array, length: float, refine: float) -> tuple[SurfaceMesh, Array]:
        """The last `length` of the strip and its round end, for x >= 0, about the centre of the half circle.

        Rows of elements wrap it. They start at the distances `columns` from the toe, and reach the tip at `rows`.
        Returns the surfaces floor, bond and core; and the outer edge as a stretch of a loop, from its start.
        """
        at_tip, at_start = (
            np.concatenate([[0.0, self.core, self.radius], self.radius + outside]) for outside in (rows, columns)
        )
        angles = np.linspace(0, np.pi / 2, max(2, round(self.sectors(rows[-1]) * refine)) + 1)
        y = graded([-length, 0], length / 2, {0: np.pi / 2 / SECTORS * self.radius}, refine)

        def strip(column: Array, along: Array) -> tuple[Array, Array, float]:
            near, far = (np.interp(column, np.arange(len(lines)), lines) for lines in (at_tip, at_start))
            return near + (near - far) * along / length, along, 0.0

        pieces = [grouped(self._fan(angles), "floor", "bond", "core")]
        numbers = np.arange(len(at_tip), dtype=float)
        for lines, groups in ((slice(0, 2), ("bond", "core")), (slice(1, 3), ("bond",)), (slice(2, None), ())):
            strips = [patch("row", numbers[lines], y, strip)]
            strips += [ring("row", at_tip[lines], angles)] if lines.start else []
            pieces += [grouped(row, "floor", *groups) for row in strips]
        edge = [row.points[row.curves["row.east"][:, [0, 2]].ravel(), :2] for row in strips]
        return joined(pieces), np.vstack([*edge, [0.0, at_tip[-1]]])

    def _fan(self, angles: Array) -> SurfaceMesh:
        """Triangles from the centre to the core's edge."""
        rim = self.core * np.exp(1j * np.linspace(0, angles[-1], 2 * len(angles) - 1))
        start, middle, end = rim[:-1:2], rim[1::2], rim[2::2]
        nodes = np.column_stack([0 * start, start, end, start / 2, middle, end / 2]).ravel()
        faces = np.pad(np.arange(len(nodes)).reshape(-1, 6), ((0, 0), (0, 3)), constant_values=-1)
        return SurfaceMesh(np.column_stack([nodes.real, nodes.imag, 0 * nodes.real]), faces)


def placed(half: SurfaceMesh, centre: tuple[float, float], side: int) -> SurfaceMesh:
    """The half end at `centre`, to the right of it or, for a `side` of -1, to the left."""
    points = half.points * [side, 1, 1] + [*centre, 0.0]
    return replace(half, points=points, faces=half.faces if side > 0 else flipped(half.faces))
