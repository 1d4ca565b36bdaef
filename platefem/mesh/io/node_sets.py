"""What a set of nodes spans."""

import numpy as np

from platefem.arrays import Indices, Mask
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import Sides, distinct


def spanned(mesh: SurfaceMesh, side: Sides, members: Indices, given: int) -> tuple[Indices, Indices]:
    """The edges (e, 3) and the faces that lie between these nodes. Only the first `given` nodes could be listed."""
    chosen = np.arange(len(mesh.points) + 1) >= given  # the last entry answers for a triangle's padding
    chosen[members] = True
    inside = chosen[side.nodes].all(axis=1)
    covered = np.asarray(chosen[mesh.faces].all(axis=1))
    shortcuts = _shortcuts(mesh, side, covered, given)
    inside &= ~np.isin(side.nodes[:, 2], side.nodes[shortcuts, 2])
    covered[side.face[shortcuts]] = False
    edges = side.nodes[inside]
    return distinct(edges), np.flatnonzero(covered)


def _shortcuts(mesh: SurfaceMesh, side: Sides, covered: Mask, given: int) -> Indices:
    """Where a line of nodes turns a corner of a three-node triangle, the third side is no part of it."""
    beside = np.bincount(side.nodes[:, 2], covered[side.face])[side.nodes[:, 2]] > 1
    alone = covered & (mesh.faces[:, -1] < 0) & (np.bincount(side.face, beside, len(covered)) == 0)
    candidates = np.flatnonzero(alone[side.face] & (side.nodes[:, 2] >= given) & (side.sharing > 1))
    ends = mesh.points[side.nodes[candidates, :2]]
    candidates = candidates[np.argsort(-np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1), kind="stable")]
    return candidates[np.unique(side.face[candidates], return_index=True)[1]]
