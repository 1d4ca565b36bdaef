"""Free edges that lie on, or near, another sheet."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices
from platefem.mesh.closest import feet_on_faces
from platefem.mesh.geometry import dot, unit
from platefem.mesh.shapes import LINE
from platefem.mesh.skins import face_centres
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import components, sides

ALONG = np.array([[0.1], [0.5], [0.9]])  # where an edge is tested; its ends touch its own sheet
_ASIDE = 0.2  # a sheet comes back to its own edge only from ahead or from aside: this is the cosine that it may be off


@dataclass(frozen=True, eq=False)
class FreeEdges:
    """Each free edge: its `face`, the `local` numbers (edges, 3) of its nodes, and the direction `outward` of it.

    distance and other: (edges, 3) from each of the points ALONG it to the nearest other face, and that face; or
    infinity and -1. sheet: (faces,) equal for faces that edges join.
    """

    face: Indices
    local: Indices
    outward: Array
    distance: Array
    other: Indices
    sheet: Indices


def free_edges(mesh: SurfaceMesh, reach: float) -> FreeEdges:
    side = sides(mesh)
    pair = np.flatnonzero(side.nodes[1:, 2] == side.nodes[:-1, 2])
    sheet = components(len(mesh.faces), side.face[pair], side.face[pair + 1])
    free = side.sharing == 1
    face, X = side.face[free], mesh.points[side.nodes[free]]
    N, dN = LINE.basis(ALONG)
    points, along = N @ X, unit(dN[:, 0] @ X)
    outward = X[:, 2] - face_centres(mesh)[face]
    outward = unit(outward - dot(outward, along[:, 1])[:, None] * along[:, 1])
    distance, other = np.full(points.shape[:2], np.inf), np.full(points.shape[:2], -1)
    if len(face):
        feet = feet_on_faces(mesh, np.arange(len(mesh.faces)), points.reshape(-1, 3), reach)
        edge, slack = feet.query // len(ALONG), _ASIDE * feet.distance + 1e-7 * mesh.extent
        ahead = (dot(feet.gap, outward[edge]) > -slack) & (
            np.abs(dot(feet.gap, along.reshape(-1, 3)[feet.query])) < slack
        )
        feet = feet.where((sheet[feet.element] != sheet[face[edge]]) | (ahead & (feet.element != face[edge]))).nearest()
        distance.flat[feet.query], other.flat[feet.query] = feet.distance, feet.element
    return FreeEdges(face, side.local[free], outward, distance, other, sheet)
