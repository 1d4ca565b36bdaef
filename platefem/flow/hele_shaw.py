"""Creeping flow in a thin gap: the flow per width is q = -gap³ / (12 μ) ∇p, and ∇·q = 0. Inertia is left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.errors import InputError, SolutionError
from platefem.flow.duct import LAMINAR_UP_TO
from platefem.fluids.gases import FluidProperties
from platefem.mesh.gap_field import GapField
from platefem.mesh.topology import components
from platefem.ranges import require_between, require_positive

FEWEST_TRIANGLES = 4000
PORT_REFINEMENTS = 8


@dataclass(frozen=True)
class Port:
    """The stretch of the plan's boundary that lies within `reach` of the line from `start` to `end`, (x, y) in m.

    For the rim of a hole, give its centre twice and a reach a little over its radius.
    """

    start: tuple[float, float]
    end: tuple[float, float]
    reach: float = 0.0

    def __post_init__(self) -> None:
        require_between(0, np.inf, reach=self.reach)
        if np.shape(self.start) != (2,) or np.shape(self.end) != (2,) or not np.isfinite([self.start, self.end]).all():
            raise InputError("A port's start and end are each (x, y), in m.")

    def distance(self, points: Array) -> Array:
        """From the line to each of `points` (n, 2)."""
        offset, line = points - self.start, np.subtract(self.end, self.start)
        along = np.clip(offset @ line / max(line @ line, 1e-300), 0, 1)
        return np.linalg.norm(offset - along[:, None] * line, axis=1)


@dataclass(frozen=True, eq=False)
class GapFlow:
    """The flow on `gap`, a refined copy of the whole plan.

    `pressure` (n,), Pa above the outlet, is at its points, and NaN where liquid is shut in or the gap is closed.
    `velocity` (t, 2), m/s, is each triangle's mean through the depth. `outflow` is in kg/s. `uniformity` is
    Leibbrandt's 1 - Σ |u - ū| V / (2 ū Σ V). `reynolds` is 2 ρ q / μ, with q the mean flow per width.
    """

    gap: GapField
    pressure: Array
    velocity: Array
    pressure_drop: float
    outflow: float
    mean_speed: float
    uniformity: float
    reynolds: float
    warnings: tuple[str, ...]

    @property
    def speed(self) -> Array:
        return np.linalg.norm(self.velocity, axis=1)


def gap_flow(
    gap: GapField, fluid: FluidProperties, mass_flow: float, inlet: Port | Sequence[Port], outlet: Port | Sequence[Port]
) -> GapFlow:
    """`mass_flow`, kg/s, from `inlet` to `outlet`, each at one pressure. The rest of the boundary is a wall."""
    from skfem import Basis, BilinearForm, ElementTriP1, condense, solve
    from skfem.helpers import dot, grad

    require_positive(mass_flow=mass_flow)
    inlets, outlets = ([ports] if isinstance(ports, Port) else list(ports) for ports in (inlet, outlet))
    field, mesh = _refined(gap.whole(), [*inlets, *outlets])
    rim = mesh.facets[:, mesh.boundary_facets()].T
    entry, leave = _covered(field, rim, inlets, "inlet"), _covered(field, rim, outlets, "outlet")
    if np.intersect1d(entry, leave).size:
        raise InputError("The inlet and the outlet touch. Leave some wall between them.")
    wet = _wet_triangles(field, entry, leave)

    basis = Basis(mesh, ElementTriP1(), intorder=3)
    depth = np.asarray(basis.interpolate(field.values))
    mobility = wet[:, None] * depth**3 / (12 * fluid.viscosity)
    matrix = BilinearForm(lambda p, v, w: w.mobility * dot(grad(p), grad(v))).assemble(basis, mobility=mobility)
    wet_points = np.unique(field.triangles[wet])
    unit = np.zeros(basis.N)
    unit[entry] = 1
    unit = solve(*condense(matrix, np.zeros(basis.N), x=unit, I=np.setdiff1d(wet_points, np.union1d(entry, leave))))
    sources = matrix @ unit
    drop = float(mass_flow / fluid.density / sources[np.unique(entry)].sum())

    volumes = (depth * basis.dx).sum(axis=1)
    carried = -drop * (mobility * basis.dx * basis.interpolate(unit).grad).sum(axis=2).T
    velocity = carried / np.where(wet, volumes, 1)[:, None]
    speed = np.linalg.norm(velocity, axis=1)
    mean_speed = float(np.average(speed, weights=volumes))
    reynolds = 2 * fluid.density * mean_speed * field.mean / fluid.viscosity
    ports = min(_lengths(field, edges).sum() for edges in (entry, leave))
    return GapFlow(
        gap=field,
        pressure=np.where(np.isin(np.arange(basis.N), wet_points), drop * unit, np.nan),
        velocity=velocity,
        pressure_drop=drop,
        outflow=float(-fluid.density * drop * sources[np.unique(leave)].sum()),
        mean_speed=mean_speed,
        uniformity=1 - float(np.average(abs(speed - mean_speed), weights=volumes)) / (2 * mean_speed),
        reynolds=reynolds,
        warnings=fluid.warnings + _warnings(field, rim, reynolds, 2 * mass_flow / (ports * fluid.viscosity), ports),
    )


def _refined(gap: GapField, ports: list[Port]) -> tuple[GapField, Any]:
    """The same field on triangles that shrink towards the ends of each port, where the speed is singular."""
    from skfem import MeshTri

    used, triangles = np.unique(gap.triangles, return_inverse=True)
    # As a third coordinate, the gap is interpolated onto every new point.
    mesh = MeshTri(np.vstack([gap.points[used].T, gap.values[used]]).copy(), triangles.reshape(-1, 3).T.copy())
    while mesh.t.shape[1] < FEWEST_TRIANGLES:
        mesh = mesh.refined()
    for _ in range(PORT_REFINEMENTS):
        corners = mesh.p[:2, mesh.t].T
        centres, sizes = corners.mean(axis=1), np.ptp(corners, axis=1).max(axis=1)
        near = np.zeros(len(centres), dtype=bool)
        for port in ports:
            for end in (port.start, port.end):
                near |= np.linalg.norm(centres - end, axis=1) < 4 * sizes
        mesh = mesh.refined(np.flatnonzero(near))
    plan = MeshTri(mesh.p[:2].copy(), mesh.t)
    return GapField(plan.p.T, plan.t.T, mesh.p[2]), plan


def _lengths(field: GapField, edges: Indices) -> Array:
    return np.linalg.norm(field.points[edges[:, 1]] - field.points[edges[:, 0]], axis=1)


def _covered(field: GapField, rim: Indices, ports: list[Port], name: str) -> Indices:
    """The edges (k, 2) of the `rim` that belong to the ports."""
    if not ports:
        raise InputError(f"The flow needs an {name}.")
    middles, slack = field.points[rim].mean(axis=1), 1e-3 * _lengths(field, rim)
    covered = np.array([port.distance(middles) <= port.reach + slack for port in ports])
    for port, edges in zip(ports, covered, strict=True):
        span = float(np.linalg.norm(np.subtract(port.end, port.start)))
        if not edges.any() or (not port.reach and _lengths(field, rim[edges]).sum() < 0.9 * span):
            raise InputError(
                f"The {name} from {np.round(port.start, 6).tolist()} to {np.round(port.end, 6).tolist()} m does not "
                "lie on the boundary of the gap. Move it there, or give it a reach."
            )
    return rim[covered.any(axis=0)]


def _wet_triangles(field: GapField, entry: Indices, leave: Indices) -> Mask:
    """The open triangles that are joined to both an inlet and an outlet."""
    is_open = (field.values[field.triangles] > 1e-4 * field.max).all(axis=1)
    corners = field.triangles[is_open]
    pool = components(len(field.points), corners[:, :2].ravel(), corners[:, 1:].ravel())
    wet = is_open & np.isin(pool[field.triangles[:, 0]], np.intersect1d(pool[entry], pool[leave]))
    if not wet.any():
        raise SolutionError("No liquid can pass: the gap is closed between the inlet and the outlet.")
    return wet


def _warnings(field: GapField, rim: Indices, reynolds: float, port_reynolds: float, port: float) -> tuple[str, ...]:
    """Inertia over friction is about (Re/2) gap / L, where the flow turns within a length L: a port or a hole."""
    loops = np.bincount(components(len(field.points), rim[:, 0], rim[:, 1])[rim[:, 0]], _lengths(field, rim))
    smallest = loops[loops > 0].min() / np.pi
    inertia = max(port_reynolds / port, reynolds / smallest) * field.mean / 2
    found = []
    if inertia > 1:
        found.append(
            f"The flow model leaves out inertia, but the reduced Reynolds number at the ports or holes is "
            f"{inertia:.3g}, above 1. Expect jets and wakes, a less even flow and a larger pressure drop."
        )
    if (highest := max(reynolds, port_reynolds)) > LAMINAR_UP_TO:
        found.append(f"The Reynolds number in the gap reaches {highest:.0f}: the flow may be turbulent, not laminar.")
    return tuple(found)
