"""The mesh of a sheet on pillars."""

from dataclasses import dataclass

import numpy as np

from platefem.checks.pillars import spread_radius
from platefem.designs.common.sheets import check_elements
from platefem.mesh.generate.grid import graded, grouped, joined, patch, together
from platefem.mesh.generate.round import quadrants, quarter_disc, quarter_tile
from platefem.mesh.surface import SurfaceMesh


@dataclass(frozen=True)
class PillarGrid:
    """`counts` of pillars along x and y, centred on a `finite` panel or an endless cell, whose corner is at `far`."""

    pitch: float
    diameter: float
    counts: tuple[int, int]
    far: tuple[float, float]
    finite: bool

    def sheet(self, name: str, thickness: float, z: float, refine: float, wall_top: float | None = None) -> SurfaceMesh:
        """Square tiles round the pillars, a margin to the edge, and walls up to `wall_top`; normals up or in."""
        pitch, counts, finite, (a, b) = self.pitch, self.counts, self.finite, self.far
        # Stress round a pillar varies with the radius and hardly with the angle, so a panel has few sectors.
        sectors = max(1, round((1 if finite else 4) * refine))
        radial = max(1, 1.5 * refine) if finite else sectors  # rings in each e-fold of the radius
        radius = spread_radius(self.diameter / 2, thickness)
        rings = max(1, round(np.log(pitch / 2 / radius) * radial))
        check_elements(2 * counts[0] * counts[1] * sectors * (2 * rings + 2 * sectors))
        foot = quarter_disc(name, radius * np.array([0.65, 1] if sectors < radial else [1]), sectors, z)
        foot = grouped(foot, name, f"{name}.pillars", **{f"{name}.pillar_rims": f"{name}.rim"})
        tile = together([foot, quarter_tile(name, np.geomspace(radius, pitch / 2, rings + 1), sectors, z)])
        x, y = (np.arange((count - 1) / 2, -0.1, -1) * pitch for count in counts)
        pieces = quadrants(tile, np.array([(across, along) for across in x for along in y]))
        if not finite:
            return joined(pieces)
        tiled = [np.linspace(0, count * pitch / 2, count * sectors + 1) for count in counts]
        margins = [
            graded([line[-1], end], pitch / 4, {end: pitch / 20}, refine)
            for line, end in zip(tiled, (a, b), strict=True)
        ]
        x, y = (np.append(line, margin[1:]) for line, margin in zip(tiled, margins, strict=True))
        rest = [patch(name, margins[0], y, z), patch(name, tiled[0], margins[1], z)]
        if name == "tray":
            up = graded([z, 0], pitch / 4, dict.fromkeys((z, 0), pitch / 20), refine)
            rest += [
                patch(name, up, y, lambda h, along: (a, along, h)),
                patch(name, x, up, lambda across, h: (across, b, h)),
            ]
        return joined([*pieces, *(grouped(piece, name) for piece in rest)])
