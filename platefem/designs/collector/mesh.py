"""The mesh of a collector: tray and glass, graded at the walls, along the tubes and at their ends."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from platefem.arrays import Array
from platefem.designs.common.sheets import check_elements
from platefem.fem.model.model import Model
from platefem.mesh.generate.grid import GROWTH, graded, joined, patch, together
from platefem.mesh.generate.planar import mesh_region, polyline
from platefem.mesh.locate import nearest
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import edges_where


@dataclass(frozen=True)
class Tray:
    """`height` is from the floor's mid-surface to the glass's; `tubes` holds the x of each."""

    width: float
    length: float
    height: float
    glass_thickness: float
    tubes: list[float]
    bond_width: float
    end_clearance: float

    def quarter(self, hot_spot_length: float, refine: float) -> SurfaceMesh:
        """The surfaces glass, tray (floor and wall) and bond; the curves glass.edge, wall.top and tubes."""
        a, b, span = self.width / 2, self.length / 2, min(self.width, self.length)
        tubes = np.array([x for x in self.tubes if x > -1e-9 * a])
        check_elements(150 * len(tubes) * refine**2)
        bay = min(self.width / max(len(self.tubes), 1), span / 6)
        fine = min(hot_spot_length / 2, bay / 8)
        toes = [x for side in (-1, 1) for x in tubes + side * self.bond_width / 2 if x >= 0]
        end = b - self.end_clearance
        x = graded([0, *tubes, *toes, a], bay / 3, {a: fine, **dict.fromkeys(toes, fine / 2)}, refine)
        # The floor wrinkles first towards its ends, in waves shorter than the bay is wide.
        wrinkling = dict.fromkeys(np.linspace(max(b - 0.7 * a, 0), b, 30), max(bay / 5.5, a / 40))
        # Tubes that come near the end wall press through it on the glass's edge, where the twist dies out within t/3.
        pressing = len(tubes) and self.end_clearance < 3 * hot_spot_length
        at_wall = min(fine / 2, self.glass_thickness / 6) if pressing else fine
        y = graded([0, end, b], max(bay / 2, b / 40), {**wrinkling, end: fine / 2, b: at_wall}, refine)
        up = {0: fine / 2 if pressing else 1.5 * fine, self.height: max(self.height / 3, fine / 2)}
        z = graded([0, self.height], bay / 3, up, refine)
        check_elements(1.3 * len(x) * len(y))

        side = patch("wall", y, z, lambda along, up: (a, along, up))
        front = patch("wall", z, x, lambda up, across: (across, b, up))
        tray = joined([patch("floor", x, y), side, front])
        mesh = together([tray, self._glass(x, y, span / 18, refine)])

        px, py, pz = mesh.points.T
        near = 1e-8 * mesh.extent
        floor, wall = mesh.surfaces["floor"], mesh.surfaces["wall"]
        from_tube = np.abs(px[:, None] - tubes).min(axis=1, initial=np.inf)
        bonded = (from_tube < self.bond_width / 2 + near) & (py < end + near)
        curves = {
            "glass.edge": edges_where(mesh, mesh.surfaces["glass"], (px > a - near) | (py > b - near)),
            "wall.top": edges_where(mesh, wall, pz > self.height - near),
            "tubes": edges_where(mesh, floor, bonded & (from_tube < near)),
        }
        surfaces = {"tray": np.concatenate([floor, wall]), "bond": floor[bonded[mesh.faces[floor]].all(axis=1)]}
        return replace(mesh, surfaces={**mesh.surfaces, **surfaces}, curves=curves)

    def _glass(self, x: Array, y: Array, size: float, refine: float) -> SurfaceMesh:
        """A border of two rows on the tray's lines, and inside it elements that grow to `size`."""
        rows = min(2, len(x) - 2, len(y) - 2)
        across, along = x[: len(x) - rows], y[: len(y) - rows]
        a, b = across[-1], along[-1]
        inner_x, inner_y = (graded([0, half], size, {half: size / 4}, refine) for half in (a, b))
        outline = [polyline(inner_x, 0), polyline(a, along), polyline(across[::-1], b), polyline(0, inner_y[::-1])]
        pieces = [mesh_region("glass", [np.concatenate(outline)], size / refine, 2 * GROWTH / refine, self.height)]
        if rows:
            pieces += [patch("glass", *lines, self.height) for lines in ((x[-rows - 1 :], y), (across, y[-rows - 1 :]))]
        return joined(pieces)


def with_bends(model: Model, tray: Tray, refine: float) -> Model:
    """The model with half circles that join its tubes, at alternate ends. An even number keeps the mirror across x."""
    model = model.unfolded(("x", "y") if len(tray.tubes) % 2 else ("y",))
    mesh = model.mesh
    points, edges = [mesh.points], []
    angles = np.linspace(np.pi, 0, 4 * max(2, round(3 * refine)) + 1)
    for number, (left, right) in enumerate(pairwise(tray.tubes)):
        radius, outward = (right - left) / 2, (-1) ** number
        y = outward * (tray.length / 2 - tray.end_clearance + radius * np.sin(angles))
        bend = np.column_stack([left + radius * (1 + np.cos(angles)), y, 0 * y])
        bend = bend[bend[:, 0] > -1e-9 * radius] if model.mirrors else bend
        if len(bend) > 2:
            nodes = nearest(mesh.points, bend)
            new = np.abs(np.sin(angles[-len(bend) :])) > 1e-9
            nodes[new] = sum(map(len, points)) + np.arange(new.sum())
            points.append(bend[new])
            edges.append(np.column_stack([nodes[:-1:2], nodes[2::2], nodes[1::2]]))
    mesh = replace(mesh, points=np.concatenate(points), curves={**mesh.curves, "bends": np.concatenate(edges)})
    return replace(model, mesh=mesh, beams=(*model.beams, replace(model.beams[0], group="bends")))
