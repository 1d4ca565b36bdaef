"""The points at which a sheet is assessed, and the structural stress at its hot spots.

With s(r) the worst value at the distance r from a singular point in metal, the structural value is
1.5 s(L) - 0.5 s(3L), with L half the thickness: the rule of the IIW. It never exceeds the raw peak, so a point
that turns out not to be singular keeps its true stress. At an attachment's toe the raw stress is the structural one.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.fem.model.model import Model
from platefem.fem.solver.stress_recovery import StressPoints
from platefem.mesh.generate.refine import corner_size
from platefem.mesh.locate import nearest
from platefem.mesh.topology import components
from platefem.postprocess.details import Attachment
from platefem.postprocess.singularities import hot_spot_radius

TOE_ZONE = 10  # thicknesses, or the bond's width if that is more: yielding this near a toe is local
STEEP = 1.1  # a raw peak this far above the value at L is still growing as the mesh is refined

Rows = tuple[Indices, Array, Array]  # stress points (n, 9), their weights (n, 9), and the places (n, 3)


class Spot(NamedTuple):
    """A hot spot and the `rule` that reads it.

    "extrapolated" is the rule above, and "ring" takes s(L). The others take the raw peak: at a "toe" it is the true
    one, at a "notch" there is no rule, and at a "coarse" spot the elements are too large for one.
    """

    at: Array | None
    cause: str
    rule: Literal["extrapolated", "ring", "toe", "notch", "coarse"]


class Peak(NamedTuple):
    """The worst `value` of a region, the `sample` that stands for it, and the region's hot `spot`, if it is one."""

    value: float
    sample: int
    spot: Spot | None = None
    resolved: bool = True


@dataclass(frozen=True, eq=False)
class Samples:
    """The points at which one section is assessed: its stress points, then points on rings round its hot spots.

    stress_points and weights: (points, 9) what each interpolates. zone: the hot spot that a point serves, or -1.
    radius: its distance from a singular point, in L; infinite elsewhere. nominal: whether it is clear of all hot spots.
    Sheet under a bond is neither nominal nor in a zone.
    """

    stress_points: Indices
    weights: Array
    at: Array
    zone: Indices
    radius: Array
    nominal: Mask
    spots: tuple[Spot, ...]

    def of(self, values: Array) -> Array:
        """Values at the stress points (stress points, ...) as values at these points."""
        return np.einsum("pa,pa...->p...", self.weights, values[self.stress_points])

    def peaks(self, values: Array) -> list[Peak]:
        """The nominal peak of `values` (points,), then each hot spot's structural value."""
        regions = [(None, self.nominal), *((spot, self.zone == number) for number, spot in enumerate(self.spots))]
        return [self._peak(values, np.flatnonzero(region), spot) for spot, region in regions if region.any()]

    def _peak(self, values: Array, region: Indices, spot: Spot | None) -> Peak:
        def worst(points: Indices) -> Peak:
            sample = int(points[values[points].argmax()])
            return Peak(float(values[sample]), sample, spot)

        raw, outside = worst(region), region[self.radius[region] >= 1]
        if spot is None or spot.rule == "toe":
            return raw
        if spot.rule == "coarse" or not len(outside):
            return raw._replace(resolved=False)
        near = worst(outside)
        if spot.rule == "notch":
            return raw._replace(resolved=raw.value <= STEEP * near.value)
        if spot.rule == "ring":
            return near
        far = values[region[self.radius[region] >= 3]]
        # A part too small to reach 3L has nothing to extrapolate from.
        structural = 1.5 * near.value - 0.5 * far.max() if len(far) else raw.value
        return near._replace(value=min(float(structural), raw.value))


def samples(
    model: Model,
    stress_points: StressPoints,
    singular: dict[int, str],
    section: int,
    longest: float,
    attachments: Sequence[Attachment] = (),
) -> Samples:
    """The samples of one section. `longest` is the most that L may be."""
    mesh = model.mesh
    own = np.flatnonzero(stress_points.section == section)
    faces = np.flatnonzero(model.face_section == section)
    thickness = model.thickness[faces].max()
    length = hot_spot_radius(model.sections[section], thickness, longest)
    attachments = [bond for bond in attachments if np.isin(mesh.surfaces[bond.group], faces).any()]
    reaches = [max(TOE_ZONE * thickness, 2 * bond.radius) for bond in attachments]
    covered = np.concatenate([faces[:0], *(mesh.surfaces[bond.group] for bond in attachments)])
    faces = np.setdiff1d(faces, covered)
    nodes = np.array(list(singular), np.intp)
    nodes = nodes[np.isin(nodes, stress_points.node[own])]
    centres = mesh.points[nodes]

    def from_centres(points: Array) -> Array:
        flat = points.reshape(-1, 3)
        return np.linalg.norm(flat - centres[nearest(centres, flat)], axis=1).reshape(points.shape[:-1])

    at = mesh.points[stress_points.node[own]]
    rows: list[Rows] = [(np.repeat(own[:, None], 9, axis=1), np.tile(np.eye(9)[0], (len(own), 1)), at)]
    levels = [(from_centres, radius * length) for radius in (1, 3) if len(nodes)]
    levels += [(bond.distance, reach) for bond, reach in zip(attachments, reaches, strict=True)]
    rings = [
        (distance, level, ring)
        for distance, level in levels
        for ring in _ring(model, stress_points, faces, distance, level)
    ]
    numbers, weights, at = (np.concatenate(column) for column in zip(*rows, *(ring for *_, ring in rings), strict=True))

    def distances(distance: Callable[[Array], Array]) -> Array:
        """Of every sample. Those of a ring lie on it by definition, whatever its facets' error."""
        on_rings = (np.full(len(ring[2]), level) if of == distance else distance(ring[2]) for of, level, ring in rings)
        return np.concatenate([distance(at[: len(own)]), *on_rings])

    zone, radius, nominal = np.full(len(at), -1), np.full(len(at), np.inf), np.ones(len(at), bool)
    spots = [Spot(None, bond.name, "toe") for bond in attachments]
    if len(nodes):
        radius = distances(from_centres) / length
        radius[np.isclose(radius, 3)], nominal = 3.0, radius > 3 - 1e-9
    for number, (bond, reach) in enumerate(zip(attachments, reaches, strict=True)):
        from_toe = distances(bond.distance)
        zone[from_toe <= reach], nominal = number, nominal & (from_toe >= reach)
    if len(nodes):
        cluster = components(len(nodes), *np.nonzero(np.linalg.norm(centres[:, None] - centres, axis=-1) <= length))
        zone = np.where(radius <= 3, len(spots) + cluster[nearest(centres, at)], zone)
        glass = bool(model.sections[section].material.glass)
        for node in nodes[np.unique(cluster, return_index=True)[1]].tolist():
            spots.append(_spot(mesh.points[node], singular[node], glass, corner_size(mesh, node) <= 1.01 * length))
    bonded = np.flatnonzero(~np.isin(own, stress_points.of_faces[faces]))
    zone[bonded], nominal[bonded] = -1, False
    return Samples(numbers, weights, at, zone, radius, nominal, tuple(spots))


def _spot(at: Array, cause: str, glass: bool, fine: bool) -> Spot:
    if not fine:
        return Spot(at, cause, "coarse")
    if glass:
        return Spot(at, cause, "ring" if cause.startswith("point") else "notch")
    return Spot(at, cause, "extrapolated")


def _ring(
    model: Model, stress_points: StressPoints, faces: Indices, distance: Callable[[Array], Array], level: float
) -> Iterator[Rows]:
    """Points within these faces at which the `distance` is `level`."""
    mesh = model.mesh
    outlines = mesh.points[mesh.faces[faces, :6]]
    away = distance(outlines)
    crossed = (away.min(axis=1) < 2 * level) & (away.max(axis=1) > level / 2)
    for shape, numbers, nodes in mesh.blocks(faces[crossed]):
        reference, triangles = shape.subdivision(4)
        start, end = np.unique(np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0).T
        r = distance(shape.basis(reference)[0] @ mesh.points[nodes])
        face, edge = np.nonzero((r[:, start] < level) != (r[:, end] < level))
        if len(face):
            near, far = r[face, start[edge]], r[face, end[edge]]
            along = ((level - near) / (far - near))[:, None]
            N = shape.basis((1 - along) * reference[start[edge]] + along * reference[end[edge]])[0]
            at = np.einsum("pa,pai->pi", N, mesh.points[nodes[face]])
            yield stress_points.of_faces[numbers[face]], np.pad(N, ((0, 0), (0, 9 - shape.size))), at
