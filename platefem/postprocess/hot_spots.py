"""Points where shell theory gives a stress without limit, and the structural stress that stands for it there.

The rule is the linear one of welded-structure practice: with s(r) the worst value at the distance r from the spot,
the structural value is 1.5 s(L) - 0.5 s(3L). Nominal values are those at 3L and beyond.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.fem.model.loads import Loads
from platefem.fem.model.model import PINNED, SYMMETRY, Model
from platefem.fem.solver.stress_recovery import StressPoints
from platefem.mesh.geometry import dot, tangents, unit
from platefem.mesh.locate import nearest
from platefem.mesh.topology import components, distinct, outline


class Peak(NamedTuple):
    """The worst `value` of a region, the `sample` nearest to it, and the region's hot `spot`, if it is one."""

    value: float
    sample: int
    spot: "Spot | None"


class Spot(NamedTuple):
    """`resolved` says whether the elements there are small enough for the rule."""

    at: Array
    cause: str
    resolved: bool


@dataclass(frozen=True, eq=False)
class Samples:
    """The points at which one section is assessed: its stress points, then points on rings round its hot spots.

    stress points and weights: (points, 9) what each interpolates. zone: the hot spot that a point serves, or -1.
    nominal: whether it is at 3L or beyond.
    """

    stress_points: Indices
    weights: Array
    at: Array
    zone: Indices
    nominal: Mask
    spots: tuple[Spot, ...]

    def of(self, values: Array) -> Array:
        """Values at the stress points (stress points, ...) as values at these points."""
        return np.einsum("pa,pa...->p...", self.weights, values[self.stress_points])

    def peaks(self, values: Array) -> list[Peak]:
        """The nominal peak of `values` (points,), then each hot spot's structural value."""
        peaks = []
        for number, spot in [(-1, None), *enumerate(self.spots)]:
            region = np.flatnonzero(self.nominal if spot is None else self.zone == number)
            if len(region):
                worst = int(region[values[region].argmax()])
                outer = values[region[self.nominal[region]]] if spot else values[:0]
                rise = values[worst] - max(outer, default=values[worst])
                peaks.append(Peak(float(values[worst] + rise / 2), worst, spot))
        return peaks


def singular_nodes(model: Model, stress_points: StressPoints, loads: list[Loads]) -> dict[int, str]:
    """The nodes at which stress has no limit, each with the cause."""
    mesh = model.mesh
    planes = [np.isin(np.arange(len(mesh.points)), model.on_symmetry(axis)) for axis in SYMMETRY]
    on_plane = np.any(planes, axis=0)
    found: dict[int, str] = {}

    def add(nodes: Indices, cause: str) -> None:
        found.update({int(node): cause for node in nodes if node not in found})

    for group in [beam.group for beam in model.beams]:
        bonded = mesh.curves[group][np.isin(mesh.curves[group][:, 2], stress_points.node)]
        add(_loose_ends(bonded, planes), "end of a beam")
    symmetries = [set(dofs) for dofs in SYMMETRY.values()]
    holding = [s.group for s in model.supports if set(s.dofs) & set(PINNED) and set(s.dofs) not in symmetries]
    joining = [tie for tie in model.ties if tie.dofs is None or set(PINNED) <= set(tie.dofs)]
    members = {
        "support": holding + [group for spring in model.springs for group in (spring.group, spring.to) if group],
        "tie": [group for tie in joining for group in (tie.group, tie.to)],
        "load": [g for state in loads for g in (*state.point_forces, *state.point_moments, *state.line_moments)],
    }
    for kind, groups in members.items():
        for group in set(groups) & set(mesh.vertices):
            add(mesh.vertices[group], f"point {kind}")
        lines = [mesh.curves[group] for group in set(groups) & set(mesh.curves)]
        lines += [outline(mesh, mesh.surfaces[group]) for group in set(groups) & set(mesh.surfaces) if kind == "tie"]
        edges = np.concatenate([np.empty((0, 3), np.intp), *lines])
        edges = edges[~on_plane[edges[:, 2]] | (kind != "tie")]
        if kind != "load":
            add(_loose_ends(edges, planes), f"end of a {kind}")
        if kind == "tie":
            add(_kinks(mesh.points, edges), "corner of a tie")

    angle = _wedge_angles(model, stress_points) * np.where(on_plane[stress_points.node], 2, 1)
    wedges = stress_points.cut & (angle > 215) & ~(on_plane[stress_points.node] & (angle > 350))
    add(stress_points.node[wedges], "re-entrant corner")
    add(np.flatnonzero(np.bincount(stress_points.folds[:, :2].ravel()) > 2), "corner where folds meet")
    return found


def samples(
    model: Model, stress_points: StressPoints, singular: dict[int, str], section: int, length: float
) -> Samples:
    """The samples of one section. L is `length`, or half the thickness if that is more."""
    mesh = model.mesh
    own = np.flatnonzero(stress_points.section == section)
    faces = np.flatnonzero(model.face_section == section)
    at = mesh.points[stress_points.node[own]]
    rows = [(np.repeat(own[:, None], 9, axis=1), np.tile(np.eye(9)[0], (len(own), 1)), at)]
    nodes = np.array(list(singular), np.intp)
    nodes = nodes[np.isin(nodes, stress_points.node[own])]
    if not len(nodes):
        return Samples(*rows[0], np.full(len(own), -1), np.ones(len(own), bool), ())

    length = max(length, model.thickness[faces].max() / 2)
    centres = mesh.points[nodes]
    close = np.nonzero(np.linalg.norm(centres[:, None] - centres, axis=-1) <= length)
    cluster = components(len(nodes), *close)

    def distance(points: Array) -> Array:
        flat = points.reshape(-1, 3)
        return np.linalg.norm(flat - centres[nearest(centres, flat)], axis=1).reshape(points.shape[:-1])

    radii = [distance(at)]
    corners = mesh.points[mesh.faces[faces, :6]]
    size, away = np.linalg.norm(np.ptp(corners, axis=1), axis=1), distance(corners).min(axis=1)
    for shape, numbers, face_nodes in mesh.blocks(faces[away < 3 * length + size]):
        reference, triangles = shape.subdivision(4)
        start, end = np.unique(np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0).T
        r = distance(shape.basis(reference)[0] @ mesh.points[face_nodes])
        for radius in (length, 3 * length):
            face, edge = np.nonzero((r[:, start] < radius) != (r[:, end] < radius))
            near, far = r[face, start[edge]], r[face, end[edge]]
            along = ((radius - near) / (far - near))[:, None]
            N = shape.basis((1 - along) * reference[start[edge]] + along * reference[end[edge]])[0]
            ring = np.einsum("pa,pai->pi", N, mesh.points[face_nodes[face]])
            rows.append((stress_points.of_faces[numbers[face]], np.pad(N, ((0, 0), (0, 9 - shape.size))), ring))
            radii.append(np.full(len(face), radius))
    numbers, weights, at = (np.concatenate(column) for column in zip(*rows, strict=True))
    r = np.concatenate(radii)
    # A part too small for the rule keeps its raw stress, and says that it is not resolved.
    fits = r.max() >= length
    zone = np.where((r <= 3 * length) & (r >= length * fits), cluster[nearest(centres, at)], -1)
    spots = []
    for node in nodes[np.unique(cluster, return_index=True)[1]]:
        touching = np.linalg.norm(corners - mesh.points[node], axis=-1).min(axis=1) < length / 100
        # Stress falls off far more steeply from a concentrated force than from a corner.
        largest = 0.7 if singular[node] == "end of a beam" or singular[node].startswith("point") else 2.5
        resolved = bool(fits and size[touching].max(initial=0.0) <= largest * length)
        spots.append(Spot(mesh.points[node], singular[node], resolved))
    return Samples(numbers, weights, at, zone, r >= 3 * length, tuple(spots))


def _loose_ends(edges: Indices, planes: list[Mask]) -> Indices:
    """The nodes where lines stop, but for those where they go on through a plane of symmetry."""
    edges = distinct(edges)
    ends, middles = edges[:, :2].ravel(), np.repeat(edges[:, 2], 2)
    loose = np.bincount(ends)[ends] == 1
    for plane in planes:
        loose &= ~plane[ends] | plane[middles]
    return ends[loose]


def _kinks(points: Array, edges: Indices) -> Indices:
    """The nodes where a line turns by more than 45°."""
    edges = distinct(edges)
    ends, others, middles = edges[:, :2].ravel(), edges[:, 1::-1].ravel(), np.repeat(edges[:, 2], 2)
    outward = np.zeros_like(points)
    np.add.at(outward, ends, unit(4 * points[middles] - 3 * points[ends] - points[others]))
    return ends[(np.bincount(ends)[ends] == 2) & (np.linalg.norm(outward[ends], axis=1) > 2 * np.sin(np.pi / 8))]


def _wedge_angles(model: Model, stress_points: StressPoints) -> Array:
    """(stress points,) the angle in degrees that the faces' corners fill round each; zero between corners."""
    angles = np.zeros(len(stress_points.node))
    for shape, faces, nodes in model.mesh.blocks():
        corners = shape.nodes[: shape.corners]
        g = tangents(shape.at_nodes[1][: shape.corners], model.mesh.points[nodes])
        ahead, back = (unit(np.einsum("ck,ecki->eci", np.roll(corners, way, axis=0) - corners, g)) for way in (-1, 1))
        np.add.at(angles, stress_points.of_faces[faces, : shape.corners], np.arccos(np.clip(dot(ahead, back), -1, 1)))
    return np.degrees(angles)
