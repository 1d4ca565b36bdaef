"""The mesh of a glazing's panes: one grid, graded towards the edges, the webs and their ends."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from platefem.arrays import Array
from platefem.checks.roark import plate_deflection
from platefem.designs.common.sheets import Sheet, edge_layer
from platefem.fem.model.loads import Held, Loads, Sealed
from platefem.fem.model.model import GasFill
from platefem.mesh.generate.grid import graded, patch
from platefem.mesh.surface import SurfaceMesh


@dataclass(frozen=True, eq=False)
class PanePlan:
    """A rectangle with `webs` (n, 3), each an x and the y of its two ends. Across `mirrors`, only the positive half."""

    width: float
    length: float
    webs: Array = field(default_factory=lambda: np.empty((0, 3)))
    web_width: float = 0.0

    @property
    def mirrors(self) -> tuple[str, ...]:
        images = {"x": self.webs[::-1] * [-1, 1, 1], "y": self.webs[:, [0, 2, 1]] * [1, -1, -1]}
        return tuple(axis for axis, image in images.items() if np.allclose(image, self.webs))

    def plain_lines(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The lines of a quarter, over all that the plan covers."""
        x, y = (line if axis in self.mirrors else np.append(-line[:0:-1], line) for axis, line in (("x", x), ("y", y)))
        return x, y

    def web_lines(self, edge_size: float, end_size: float, refine: float) -> tuple[Array, Array]:
        """Element ends along both sides and the middle of each web, down to `end_size` where one stops."""
        a, b, pitch = self.width / 2, self.length / 2, self.width / (len(self.webs) + 1)
        sides = (self.webs[:, :1] + np.array([-0.5, 0.5]) * self.web_width).ravel()
        ends = np.unique(self.webs[:, 1:])
        across = dict.fromkeys((-a, a), edge_size) | dict.fromkeys(sides.tolist(), min(1.5 * end_size, pitch / 6))
        across |= dict.fromkeys(self.webs[:, 0].tolist(), 1.5 * end_size)
        along = dict.fromkeys((-b, b), edge_size) | dict.fromkeys(ends[abs(ends) < b * (1 - 1e-9)].tolist(), end_size)
        x = graded(self._covered("x", [-a, a, *sides, *self.webs[:, 0]]), min(pitch / 3, a / 6), across, refine)
        return x, graded(self._covered("y", [-b, 0, b, *ends]), b / 6, along, refine)

    def pane(self, name: str, x: Array, y: Array, z: float) -> SurfaceMesh:
        """The surface `name`, its sides, and its whole outer edge as the curve `name.edge`."""
        mesh = patch(name, x, y, z)
        return replace(
            mesh,
            curves={**mesh.curves, f"{name}.edge": np.concatenate([mesh.curves[f"{name}.{s}"] for s in self.sides])},
        )

    @property
    def sides(self) -> tuple[str, ...]:
        return ("east", "north", *(side for axis, side in (("x", "west"), ("y", "south")) if axis not in self.mirrors))

    def add_web_groups(self, name: str, mesh: SurfaceMesh) -> SurfaceMesh:
        """A pane with the surface `name.wet`, between the webs, and the surface `name.webs` that they are glued to."""
        x, y = mesh.points[mesh.faces[:, -1], :2].T[..., None]
        glued = ((y > self.webs[:, 1]) & (y < self.webs[:, 2]) & (abs(x - self.webs[:, 0]) < self.web_width / 2)).any(
            axis=1
        )
        groups = {f"{name}.wet": np.flatnonzero(~glued), f"{name}.webs": np.flatnonzero(glued)}
        return replace(mesh, surfaces={**mesh.surfaces, **groups})

    @property
    def wet_area(self) -> float:
        return self.width * self.length - self.web_width * float(np.sum(self.webs[:, 2] - self.webs[:, 1]))

    def _covered(self, axis: str, stations: list[float]) -> list[float]:
        return [0.0, *(station for station in stations if station > 0)] if axis in self.mirrors else stations


def may_touch(
    panes: Sequence[Sheet],
    width: float,
    length: float,
    gap: float,
    load: Sealed | Held,
    fill: GasFill | None,
    ambient: float,
) -> bool:
    """Whether suction may close the gap between two panes, by linear plate theory, which overstates it."""
    suction, most = (-load.pressure, np.inf) if isinstance(load, Held) else (0.0, 0.0)
    if fill and isinstance(load, Sealed) and ambient:
        suction = ambient - fill.pressure * load.temperature / fill.temperature
        # The gas shrinks no further than to the ambient pressure, and the centre closes 2.5 times the mean at most.
        most = 2.5 * gap * suction / ambient
    if suction <= 0 or most < gap:
        return False
    return sum(plate_deflection(suction, width, length, p.thickness, p.material.E, p.material.nu) for p in panes) > gap


def corner_size(
    panes: Sequence[Sheet], span: float, gap: float, load: Sealed | Held, fill: GasFill | None, loads: Loads
) -> float:
    """The element size that resolves the edges of two panes once they move by several thicknesses."""
    pressure = max(map(abs, [*loads.pressures.values(), load.pressure if isinstance(load, Held) else 0.0]))
    sizes = [edge_layer(pane.thickness, pane.material, span, pressure) / 5 for pane in panes]
    if fill and isinstance(load, Sealed):
        # The centre moves 2.5 times the mean at most, and the panes share that by their compliance.
        free = fill.pressure * load.temperature / fill.temperature / max(loads.ambient_pressure, 0.2 * fill.pressure)
        opening = 2.5 * gap * abs(free - 1) / sum(pane.thickness**-3 for pane in panes)
        sizes += [span * pane.thickness**4 / (8 * opening) for pane in panes if opening]
    return max(min(sizes), min(pane.thickness for pane in panes) / 2)
