"""The cross-section of a duct: its measures, and its developed laminar flow from two Poisson problems."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.ranges import require_positive

MOST_CORNERS = 5000


@dataclass(frozen=True)
class DuctSection:
    """The inner `width`, `height`, `area` and `perimeter`, in m and m², and the constants of laminar flow.

    `friction_correction` is φ in f = φ 64/Re. `nusselt` is for heat put in evenly along the duct, through a wall
    whose temperature is the same all round.
    """

    width: float
    height: float
    area: float
    perimeter: float
    friction_correction: float
    nusselt: float

    @property
    def hydraulic_diameter(self) -> float:
        return 4 * self.area / self.perimeter

    @property
    def area_factor(self) -> float:
        """Hermann's f_A: the area over that of the enclosing rectangle."""
        return self.area / (self.width * self.height)

    @property
    def perimeter_factor(self) -> float:
        """Hermann's f_P: the perimeter over that of the enclosing rectangle."""
        return self.perimeter / (2 * (self.width + self.height))

    @classmethod
    def circle(cls, diameter: float) -> "DuctSection":
        """A round tube, in closed form."""
        require_positive(diameter=diameter)
        return cls(diameter, diameter, np.pi * diameter**2 / 4, np.pi * diameter, 1.0, 48 / 11)

    @classmethod
    def slit(cls, width: float, gap: float, heated_walls: int = 2) -> "DuctSection":
        """A strip of an endless slit, in closed form, heated through one wall or both."""
        require_positive(width=width, gap=gap)
        if heated_walls not in (1, 2):
            raise InputError(f"A slit is heated through 1 or 2 walls, not {heated_walls!r}.")
        return cls(width, gap, width * gap, 2 * width, 1.5, 140 / 17 if heated_walls == 2 else 70 / 13)

    @classmethod
    def polygon(cls, outline: ArrayLike) -> "DuctSection":
        """The section inside `outline` (n, 2): corners in m, across and up, in order round it either way.

        With -∇²u = 1 and -∇²θ = u/ū, both zero on the wall, φ = D_h² / (32 ū) and Nu = D_h² / (4 θ_b), where
        θ_b is the mean of θ weighted by u.
        """
        corners = simple_outline(outline)
        following = np.roll(corners, -1, axis=0)
        area = abs(float(_cross(corners, following).sum())) / 2
        perimeter = float(np.linalg.norm(following - corners, axis=1).sum())
        if not area > 1e-5 * perimeter**2:
            raise InputError("The duct's outline encloses next to no area. Check its points, or treat it as a slit.")
        diameter = 4 * area / perimeter
        speed, bulk = _laminar_means(_mesh(corners / diameter, max(1 / 6, perimeter / diameter / 1000)))
        width, height = np.ptp(corners, axis=0).tolist()
        return cls(width, height, area, perimeter, 1 / (32 * speed), 1 / (4 * bulk))


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def simple_outline(outline: ArrayLike) -> Array:
    """The outline about its own middle, without repeated points, refused unless it is a simple polygon."""
    try:
        points = np.array(outline, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape[1:] != (2,) or not 3 <= len(points) <= MOST_CORNERS or not np.isfinite(points).all():
        raise InputError(f"A duct's outline needs 3 to {MOST_CORNERS:,} points, each of two finite numbers.")
    points -= points.mean(axis=0)
    points = points[np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1) > 1e-7 * abs(points).max()]
    sides = np.roll(points, -1, axis=0) - points
    slack = 1e-9
    for index, (start, side) in enumerate(zip(points, sides, strict=True)):
        others = slice(index + 2, None if index else -1)
        offset, turn = points[others] - start, _cross(side, sides[others])
        turn[abs(turn) <= slack * np.linalg.norm(side) * np.linalg.norm(sides[others], axis=1)] = np.nan
        along = np.array([_cross(offset, sides[others]), _cross(offset, side)]) / turn
        if (abs(along - 0.5) <= 0.5 + slack).all(axis=0).any():
            raise InputError(
                f"The duct's outline crosses or touches itself after point {index + 1}. "
                "List the points in order, once round the section."
            )
    return points


def _mesh(corners: Array, size: float) -> Any:
    from skfem import MeshTri

    from platefem.mesh.generate.session import gmsh_session

    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    turns = np.arctan2(_cross(before, after), (before * after).sum(axis=1))
    # The shear is singular at a corner that points into the flow.
    sizes = np.where(turns * np.sign(turns.sum()) < -0.3, size / 10, size)
    with gmsh_session() as gmsh:
        geo = gmsh.model.geo
        points = [geo.addPoint(x, y, 0, local) for (x, y), local in zip(corners, sizes, strict=True)]
        lines = [geo.addLine(a, b) for a, b in zip(points, points[1:] + points[:1], strict=True)]
        geo.addPlaneSurface([geo.addCurveLoop(lines)])
        geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        # Many short sides need not make the inside fine.
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        used, triangles = np.unique(gmsh.model.mesh.getElementsByType(2)[1], return_inverse=True)
    order = np.argsort(tags)
    nodes = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    return MeshTri(nodes.T.copy(), triangles.reshape(-1, 3).T.copy())


def _laminar_means(mesh: Any) -> tuple[float, float]:
    """ū and θ_b, on cubic triangles."""
    from scipy.sparse.linalg import factorized
    from skfem import Basis, ElementTriP3
    from skfem.models.poisson import laplace, mass

    basis = Basis(mesh, ElementTriP3())
    inner = basis.complement_dofs(basis.get_dofs())
    weigh = mass.assemble(basis)[inner]
    solve = factorized(laplace.assemble(basis)[inner][:, inner].tocsc())
    unit_load = weigh @ np.ones(basis.N)
    speed = solve(unit_load)
    flow, area = unit_load @ speed, basis.dx.sum()
    heat_load = weigh[:, inner] @ speed
    return float(flow / area), float(heat_load @ solve(heat_load) * area / flow**2)
