"""The rigid mould, as the sheet's mid-surface meets it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from platefem.arrays import Array

MouldShape = Literal["island", "channel", "pocket"]


@dataclass(frozen=True)
class Mould:
    """A section from x = 0 to `span`, both planes of symmetry. The sheet starts at z = 0 and is pushed up.

    It lies on a flat land that ends at x = `edge`, from where a lip of `lip_radius` turns into an upright wall; the
    floor is at z = `depth`. An island is a round land about x = 0, a channel is straight with the middle of its land
    at x = 0, and a pocket is a round hollow about x = 0. Lengths in m.
    """

    shape: MouldShape
    span: float
    edge: float
    lip_radius: float
    depth: float
    friction: float = 0.1

    @property
    def is_round(self) -> bool:
        return self.shape != "channel"

    def past_edge(self, x: Array) -> Array:
        """The distance from the land's edge, positive over the hollow."""
        return self.edge - x if self.shape == "pocket" else x - self.edge

    def nodes(self, refine: float = 1) -> Array:
        """Where to divide the flat sheet: finest over the lip."""
        grade = np.geomspace(min(self.lip_radius, self.span) / 100, self.span, 1000)
        x = np.unique(np.clip(self.edge + np.concatenate([-grade, [0], grade]), 0, self.span))
        distance = np.maximum(np.abs(self.past_edge(x)) - self.lip_radius, 0)
        size = np.minimum(self.lip_radius / 16 + distance / 40, self.span / 80) / refine
        count = np.append(0, np.cumsum(np.diff(x) / size[1:]))
        return np.interp(np.linspace(0, count[-1], int(count[-1]) + 2), count, x)

    def gaps(self, points: Array) -> tuple[Array, Array, Array]:
        """From `points` (n, 2) to the land and to the floor: clearance (2, n), normal (2, n, 2), curvature (2, n)."""
        out = np.maximum(self.past_edge(points[:, 0]), 0)
        below = self.lip_radius - points[:, 1]
        # Over the land itself `below` keeps its sign, so that no point can pass through.
        offset = np.column_stack([-out if self.shape == "pocket" else out, -np.maximum(below, 0)])
        distance = np.hypot(*offset.T) + 1e-30
        land = np.where(out > 0, distance, below) - self.lip_radius
        normal = np.where(out[:, None] > 0, offset / distance[:, None], [0.0, -1.0])
        curvature = np.where((out > 0) & (below > 0), 1 / distance, 0)
        return (
            np.stack([land, self.depth - points[:, 1]]),
            np.stack([normal, np.broadcast_to([0.0, -1.0], normal.shape)]),
            np.stack([curvature, np.zeros_like(curvature)]),
        )
