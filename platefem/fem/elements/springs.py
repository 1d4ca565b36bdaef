"""Springs on points, curves and surfaces, as one gap element a node; and smeared pillars."""

import numpy as np
from scipy import sparse

from platefem.arrays import Array
from platefem.fem.elements.gap_elements import UP, GapElements, pillar_elements
from platefem.fem.model.links import padded_rows
from platefem.fem.model.model import Model, PillarSupports, Spring
from platefem.mesh.geometry import node_areas, node_lengths
from platefem.mesh.locate import nearest
from platefem.mesh.projection import Projection, project

HALF_CELLS = (np.array([-1, -1, 1, 1]) + np.array([-1, 1, -1, 1]) / np.sqrt(3)) / 4  # Gauss points, in pitches
STRADDLE = 0.04  # pitches to each side of a cell's edge, for the slope there; less than the narrowest margin


def spring_elements(model: Model, spring: Spring) -> GapElements:
    """Tension pulls the group back along the spring's direction; with `to`, it so pulls the upper of the two."""
    points, measure = model.mesh.points, _measure(model, spring)
    nodes = np.flatnonzero(measure > 1e-9 * measure.max())  # the corners of a triangle take no even load
    direction = np.array(spring.direction, dtype=float)
    linked, lever = nodes[:, None], np.tile(direction, (len(nodes), 1, 1))
    if spring.to is not None:
        others = model.mesh.nodes(spring.to)
        linked = np.column_stack([nodes, others[nearest(points[others], points[nodes])]])
        above = np.where(points[linked[:, 0], 2] >= points[linked[:, 1], 2], 1.0, -1.0)
        lever = above[:, None, None] * np.array([direction, -direction])
    stiffness = spring.stiffness * measure[nodes]
    return GapElements(
        spring.name, linked, lever, np.zeros(len(nodes)), stiffness, False, points[nodes], measure[nodes]
    )


def _measure(model: Model, spring: Spring) -> Array:
    """(nodes,) the length of spring that each node stands for; 1 for a point."""
    mesh = model.mesh
    measure = np.zeros(len(mesh.points))
    if spring.width:
        faces = mesh.surfaces[spring.group]
        np.add.at(measure, mesh.faces[faces], node_areas(mesh)[faces] / spring.width)
    elif spring.group in mesh.curves:
        edges = mesh.curves[spring.group]
        np.add.at(measure, edges, node_lengths(mesh.points, edges) * model.share(mesh.points[edges[:, 2:]]))
    else:
        nodes = mesh.vertices[spring.group]
        measure[nodes] = model.share(mesh.points[nodes])
    return measure


def pillar_springs(model: Model, pillars: PillarSupports) -> GapElements:
    """One element a pillar. A smeared one acts between the points of the two sheets at which it stands."""
    if pillars.smeared is None or pillars.to is None:
        return pillar_elements(model, pillars)
    plan = pillars.smeared.positions(model.mirrors)
    offsets, shares = _cell_rule()
    points = (plan[:, None] + pillars.smeared.pitch * offsets).reshape(-1, 2)
    points = np.where(np.isin(["x", "y"], model.mirrors), np.abs(points), points)
    top, foot = (over(model, group, points) for group in (pillars.group, pillars.to))
    values = np.tile(shares, len(plan))[:, None] * np.hstack([top.weights, -foot.weights])
    columns = np.hstack([model.mesh.faces[top.faces], model.mesh.faces[foot.faces]]).clip(0)
    nodes, weights = padded_rows(
        sparse.csr_array((values.ravel(), (np.arange(len(plan)).repeat(18 * len(shares)), columns.ravel())))
    )
    lever = weights[..., None] * UP
    at = np.column_stack([plan, np.full(len(plan), model.mesh.points[columns[0, 0], 2])])
    share = model.share(at)
    return GapElements("pillars", nodes, lever, np.zeros(len(at)), pillars.stiffness * share, True, at, share)


def _cell_rule() -> tuple[Array, Array]:
    """Offsets (n, 2) in pitches a, and shares, that give w at a pillar as the mean of w − a² ∇²w / 24 over its cell.

    The second term is taken from the slopes at the cell's edges, which neighbours share. Equal forces in the pillars
    then balance an even pressure exactly, on any mesh.
    """
    mean = [(x, y, 1 / 16) for x in HALF_CELLS for y in HALF_CELLS]
    across = [(way * (0.5 + side * STRADDLE), -side / (48 * STRADDLE)) for way in (-1, 1) for side in (-1, 1)]
    rule = np.array([*mean, *((x, 0, share) for x, share in across), *((0, y, share) for y, share in across)])
    return rule[:, :2], rule[:, 2]


def over(model: Model, group: str, plan: Array) -> Projection:
    """The point of a surface group over each of these points (n, 2) of the plan."""
    origins = np.column_stack([plan, np.full(len(plan), model.mesh.points[:, 2].min() - 1.0)])
    return project(model.mesh, model.mesh.surfaces[group], origins, UP).first()
