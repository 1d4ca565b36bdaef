"""How far yielding has stretched and bent each sheet, as a mean over one thickness.

A shell's plastic hinge narrows with its elements, and its peak strain grows without end. A real one is at least as
wide as the sheet is thick, and the mean over that width does not depend on the mesh.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from platefem.arrays import Array, Indices
from platefem.fem.elements.section import FACES, HEIGHTS, Yielded
from platefem.fem.elements.shell import Shells
from platefem.fem.elements.stress import largest_principal
from platefem.fem.model.model import Model
from platefem.mesh.geometry import dot

MIDDLE = len(HEIGHTS) // 2
CANDIDATES = 500  # the most strained points of a section, at which the mean is taken
BENT = 2.5  # of the mid-surface's strain: stretching alone gives the faces 2 at most
HINGE_SPREAD = 0.5  # of an element: the width over which it spreads a hinge that it is too long for

Measure = Literal["face", "membrane", "thinning"]


class StrainPeak(NamedTuple):
    """The highest mean, its unloaded place, and the most that it might be if the mesh is too coarse for a hinge."""

    value: float
    at: Array
    at_most: float


@dataclass(frozen=True, eq=False)
class Stretch:
    """At each quadrature point of the sheets that can yield. `size` is its element's shortest side.

    face: the equivalent plastic strain of the worse face. membrane: the larger principal plastic strain of the
    mid-surface. thinning: the logarithm of the unloaded thickness over the present one.
    """

    section: Indices
    at: Array
    area: Array
    thickness: Array
    size: Array
    face: Array
    membrane: Array
    thinning: Array

    def hinge_mesh(self, point: int) -> float | None:
        """If the sheet is sharply bent at this point, the length of its element there, in thicknesses."""
        bent = self.face[point] > BENT * self.membrane[point]
        return float(self.size[point] / self.thickness[point]) if bent else None

    def peak(self, measure: Measure, section: int) -> StrainPeak | None:
        """None if the section has no such strain."""
        from scipy.spatial import cKDTree

        own = np.flatnonzero(self.section == section)
        values = getattr(self, measure)[own]
        if values.max(initial=0.0) <= 0:
            return None
        highest = np.argsort(-values)[:CANDIDATES]
        at, reach = self.at[own], self.thickness[own[highest]]
        near = cKDTree(at[highest]).sparse_distance_matrix(cKDTree(at), reach.max(), output_type="ndarray")
        # A smooth weight, which across a straight hinge is as wide as a plain mean over one thickness.
        weight = np.maximum(1 - (near["v"] / reach[near["i"]]) ** 2, 0.0) ** 2 * self.area[own[near["j"]]]
        means = np.bincount(near["i"], weight * values[near["j"]]) / np.bincount(near["i"], weight)
        worst, value = own[highest[means.argmax()]], float(means.max())
        bending = max(value - self.membrane[worst], 0.0) if measure == "face" else 0.0
        hidden = max(HINGE_SPREAD * self.size[worst] / self.thickness[worst] - 1, 0.0)
        return StrainPeak(value, self.at[worst], value + hidden * bending)


def stretching(model: Model, displacement: Array, step: Array) -> float:
    """The strain that a `step` (nodes, 3) from a `displacement` gives to first order, as a root mean square by area.

    It is that of the chords between each face's corners, in the section where it is largest.
    """
    mesh = model.mesh
    squares, areas = np.zeros((2, len(model.sections)))
    for shape, faces, nodes in mesh.blocks():
        first, second = (nodes[:, corners] for corners in np.triu_indices(len(shape.edges), 1))
        chord = mesh.points[second] + displacement[second] - mesh.points[first] - displacement[first]
        strain, area = dot(chord, step[second] - step[first]) / dot(chord, chord), dot(chord, chord).mean(axis=1)
        np.add.at(squares, model.face_section[faces], area * (strain**2).max(axis=1))
        np.add.at(areas, model.face_section[faces], area)
    return float(np.sqrt((squares / np.maximum(areas, 1e-300)).max()))


def stretch_of(model: Model, shells: Mapping[int, Shells], history: Mapping[int, Yielded]) -> Stretch | None:
    """None if nothing has yielded. `shells` and `history` are by the number of the term."""
    if not any(history.get(number) for number in shells):
        return None
    batches = [_batch(model, term, history.get(number)) for number, term in shells.items() if term.sheet.curve]
    return Stretch(*(np.concatenate(arrays) for arrays in zip(*batches, strict=True)))


def _batch(model: Model, term: Shells, yielded: Yielded | None) -> list[np.ndarray]:
    X, shape = model.mesh.points[term.nodes], term.area.shape
    size = np.linalg.norm(X[:, term.shape.edges[:, 0]] - X[:, term.shape.edges[:, 1]], axis=-1).min(axis=1)
    middle = yielded.strain[:, :, MIDDLE] * [1.0, 1.0, 0.5] if yielded else np.zeros((*shape, 3))
    face = yielded.equivalent[..., FACES].max(axis=-1) if yielded else 0.0
    values = (term.area, term.sheet.thickness, size[:, None], face, largest_principal(middle), middle[..., :2].sum(-1))
    return [
        np.repeat(model.face_section[term.faces], shape[1]),
        (term.shape.at_quadrature[0] @ X).reshape(-1, 3),
        *(np.broadcast_to(value, shape).ravel() for value in values),
    ]
