"""Springs on points, curves and surfaces, as one gap element a node; and smeared pillars."""

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.gap_elements import UP, GapElements, pillar_elements
from platefem.fem.model.model import Model, PillarSupports, Spring
from platefem.mesh.geometry import node_areas, node_lengths
from platefem.mesh.locate import nearest
from platefem.mesh.projection import Projection, project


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
    top, foot = (over(model, group, plan) for group in (pillars.group, pillars.to))
    faces = model.mesh.faces[np.column_stack([top.faces, foot.faces])]
    nodes = np.where(faces >= 0, faces, faces[..., :1]).reshape(len(plan), -1)
    lever = np.hstack([top.weights, -foot.weights])[..., None] * UP
    at = np.column_stack([plan, np.sum(top.weights * model.mesh.points[nodes[:, :9], 2], axis=1)])
    share = model.share(at)
    return GapElements("pillars", nodes, lever, np.zeros(len(at)), pillars.stiffness * share, True, at, share)


def over(model: Model, group: str, plan: Array) -> Projection:
    """The point of a surface group over each of these points (n, 2) of the plan."""
    origins = np.column_stack([plan, np.full(len(plan), model.mesh.points[:, 2].min() - 1.0)])
    return project(model.mesh, model.mesh.surfaces[group], origins, UP).first()
