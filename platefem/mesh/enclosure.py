"""The faces that the gas round a point wets, and the volume that they close.

Each face has two skins: number 2 f is the one that the normal of face f points to, 2 f + 1 the other. Round an edge,
the gas between two neighbouring faces wets one skin of each; round a free edge it passes from one skin to the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from platefem.arrays import Array, Indices
from platefem.errors import InputError
from platefem.mesh.geometry import area_vectors, cross, dot, face_vectors, place, unit
from platefem.mesh.skins import Sight, face_centres
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import components, sides

_REFLECTIONS = 36  # enough to bring any point into a sector of 5°
_SQUARE = 1e-4  # the cosine within which two directions are at right angles


@dataclass(frozen=True, eq=False)
class Cut:
    """The plane of symmetry `normal` · x = `position`, and the nodes that are held in it. `normal` is a unit vector."""

    normal: Array
    position: float
    nodes: Indices


@dataclass(frozen=True, eq=False)
class Enclosure:
    """Faces wetted on the skin that their normal points to, and on the other; the volume within the mid-surfaces."""

    front: Indices
    back: Indices
    volume: float


def enclose(mesh: SurfaceMesh, walls: Indices, inside: Array, cuts: Sequence[Cut] = ()) -> Enclosure:
    """The enclosure among the faces `walls` that holds the point `inside`. An open one is refused, with its leak."""
    corners = mesh.points[mesh.faces[walls, :6]].reshape(-1, 3)
    low, high = corners.min(axis=0), corners.max(axis=0)
    near = 1e-4 * mesh.extent
    heights = [corners @ cut.normal - cut.position for cut in cuts]
    cuts = [cut for cut, height in zip(cuts, heights, strict=True) if height.min() > -near or height.max() < near]
    eye = np.array(inside, dtype=float)
    for cut in [*cuts] * _REFLECTIONS:  # a point in the mirror image stands for its own image
        if (height := eye @ cut.normal - cut.position) * (corners.mean(axis=0) @ cut.normal - cut.position) < 0:
            eye -= 2 * height * cut.normal

    links, edges = _links(mesh, walls, cuts)
    skin = components(2 * len(mesh.faces), *links.T)
    wetted, seed = _wetted(Sight(mesh, walls, eye), walls, skin)
    front, back = (np.flatnonzero(wetted[start::2]) for start in (0, 1))
    volumes = _volumes(mesh, front, back, cuts)
    if volumes.min() > 1e-9 * np.prod(high - low) + 1e-15 * mesh.extent**3:
        return Enclosure(front, back, float(volumes.mean()))

    free = (links[:, 0] // 2 == links[:, 1] // 2) & wetted[links[:, 0]]
    if not free.any() or not (wetted[::2] & wetted[1::2]).any():
        raise InputError(f"the walls do not close round the point {place(inside)}. Put it in the gas, between them.")
    leak = mesh.points[edges[_leak(mesh, walls, eye, links, free, seed)]]
    raise InputError(
        f"the cavity is not closed: it leaks past the edge at {place(leak)}. "
        "Close the hole, list the missing wall, or support that edge as a plane of symmetry."
    )


def _links(mesh: SurfaceMesh, walls: Indices, cuts: Sequence[Cut]) -> tuple[Indices, Indices]:
    """Pairs (links, 2) of skins that the same gas wets across an edge, and the middle node of that edge."""
    side = sides(mesh, walls)
    start, end, middle = side.nodes.T
    forward = start < end
    along = unit(mesh.points[np.maximum(start, end)] - mesh.points[np.minimum(start, end)])
    inward = face_centres(mesh)[side.face] - mesh.points[middle]
    first = np.searchsorted(middle, middle)
    inward -= dot(inward, along)[:, None] * along
    angle = np.arctan2(dot(cross(inward[first], inward), along), dot(inward[first], inward))
    order = np.lexsort((angle, middle))
    here = np.arange(len(order))
    this, following = order, order[np.where(here + 1 == first + side.sharing, first, here + 1)]
    wedge = np.where(this == following, 2 * np.pi, (angle[following] - angle[this]) % (2 * np.pi))
    # A face that runs along its edge has its normal towards larger angles.
    links = np.column_stack([2 * side.face[this] + ~forward[this], 2 * side.face[following] + forward[following]])
    mirrored = np.zeros(len(order), dtype=bool)
    for cut in cuts:
        mirrored |= np.isin(side.nodes[this], cut.nodes).all(axis=1) & (wedge > np.pi - 1e-6)
    return links[~mirrored], middle[this][~mirrored]


def _wetted(sight: Sight, walls: Indices, skin: Indices) -> tuple[np.ndarray, int]:
    """A mask of the skins round the eye, and one of them.

    A line of sight to each connected skin finds those that share their gas without touching, as of a tube in a tube.
    """
    pairs, seeds = [np.empty((0, 2), np.intp)], []
    labels = skin.reshape(-1, 2)[walls]
    for label in np.unique(labels):
        faces, signs = sight.towards(walls[(labels == label).any(axis=1)])
        entered = 2 * faces + (signs < 0)
        seeds += entered[:1].tolist()
        pairs.append(np.column_stack([skin[entered[:-1] ^ 1], skin[entered[1:]]]))
    if not seeds:
        raise InputError(f"the point {place(sight.eye)} lies in the plane of the walls. Put it in the gas.")
    pairs.append(np.column_stack([skin[seeds], skin[seeds[:1] * len(seeds)]]))
    gas = components(skin.max() + 1, *np.concatenate(pairs).T)[skin]
    return gas == gas[seeds[0]], seeds[0]


def _volumes(mesh: SurfaceMesh, front: Indices, back: Indices, cuts: Sequence[Cut]) -> Array:
    """V = ∮ (e · x - o) (d · n) dA / (d · e), for directions d that cross at most one plane, e · x = o.

    Where d crosses none, o is at either end. For a closed enclosure these are all the same. For an open one, some are
    zero or negative.
    """
    moment, area = np.zeros((3, 3)), np.zeros(3)
    for faces, outward in ((front, -1), (back, 1)):
        for shape, _, nodes in mesh.blocks(faces):
            dA = outward * area_vectors(shape, mesh.points[nodes])
            moment += np.einsum("eqi,eqj->ij", shape.at_quadrature[0] @ mesh.points[nodes], dA)
            area += dA.sum(axis=(0, 1))
    normals = [*np.eye(3), *(cut.normal for cut in cuts)]
    volumes = []
    for d in (unit(d) for a, b in combinations(normals, 2) if np.linalg.norm(d := np.cross(a, b)) > 0.01):
        crossed = [cut for cut in cuts if abs(cut.normal @ d) > _SQUARE]
        e = crossed[0].normal if crossed else d
        planes = [np.append(cut.normal, cut.position / mesh.extent) * np.sign(cut.normal @ d) for cut in crossed]
        if not planes or np.ptp(planes, axis=0).max() < _SQUARE:
            ends = [crossed[0].position] if crossed else [(mesh.points @ e).min(), (mesh.points @ e).max()]
            volumes += [(e @ moment @ d - o * area @ d) / (d @ e) for o in ends]
    if not volumes:
        raise InputError("planes of symmetry bound the cavity on all sides. Model it whole along one axis.")
    return np.array(volumes)


def _leak(mesh: SurfaceMesh, walls: Indices, eye: Array, links: Indices, free: np.ndarray, seed: int) -> int:
    """The first free edge on the shortest way over the skins from the gas to the far side of the farthest wall."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    away = face_centres(mesh)[walls] - eye
    farthest = dot(away, away).argmax()
    skin = 2 * walls[farthest] + int(away[farthest] @ face_vectors(mesh)[walls[farthest]] < 0)
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(2 * len(mesh.faces),) * 2).tocsr()
    before = breadth_first_order(graph, seed, directed=False)[1]
    candidates = np.flatnonzero(free)
    leak = candidates[0]
    while before[skin] >= 0:
        if before[skin] == skin ^ 1:
            leak = candidates[links[candidates, 0] // 2 == skin // 2][0]
        skin = before[skin]
    return int(leak)
