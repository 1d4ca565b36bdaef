"""Springs on points, curves and surfaces, as one gap element a node."""

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.gap_elements import GapElements
from platefem.fem.model.model import Model, Spring
from platefem.mesh.geometry import node_areas, node_lengths
from platefem.mesh.locate import nearest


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
