"""The stress round each of a Model's smeared pillars, which its mesh leaves out. It is that of the cell."""

from dataclasses import dataclass, replace

import numpy as np

from platefem.arrays import Array, Indices
from platefem.checks.pillars import PillarCell
from platefem.fem.elements.springs import over
from platefem.fem.model.model import Model
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.stress_recovery import StressPoints
from platefem.mesh.locate import nearest
from platefem.postprocess.hot_spots import Samples

# In pitches from a pillar: over it, where the outer face's tension peaks, and midway to the next, for the inner face.
PEAKS = np.array([[0.0, 0.0], [-0.5, 0.0], [0.0, -0.5]])


@dataclass(frozen=True, eq=False)
class Dimples:
    """For each point of a sheet, its `pillar`, and the stress (points, 2, 3) on its faces from 1 N in that pillar."""

    pillar: Indices
    unit_stress: Array

    def stress(self, solution: Solution) -> Array:
        assert solution.pillars is not None
        elements, tension = solution.pillars
        return (-tension / elements.measure)[self.pillar, None, None] * self.unit_stress


def with_dimples(
    model: Model, stress_points: StressPoints, number: int, points: Samples
) -> tuple[Samples, Dimples | None]:
    """The samples of a section and, if smeared pillars stand on it, more at the peaks of each cell, and its dimples."""
    pillars, mesh, section = model.pillars, model.mesh, model.sections[number]
    if not (pillars and pillars.to and (array := pillars.smeared)):
        return points, None
    own = [group for group in (pillars.group, pillars.to) if model.face_section[mesh.surfaces[group][0]] == number]
    if not own:
        return points, None
    centres = array.positions(model.mirrors)
    plan = (centres[:, None] + array.pitch * PEAKS).reshape(-1, 2)
    met = over(model, own[0], plan[(plan >= mesh.points[:, :2].min(axis=0)).all(axis=1)])
    at = np.einsum("pa,pai->pi", met.weights, mesh.points[mesh.faces[met.faces]])
    added = {"stress_points": stress_points.of_faces[met.faces], "weights": met.weights, "at": at}
    added |= {key: np.full(len(at), value) for key, value in (("zone", -1), ("radius", np.inf), ("nominal", True))}
    longer: dict = {key: np.concatenate([getattr(points, key), more]) for key, more in added.items()}
    points = replace(points, **longer)

    pillar = nearest(centres, points.at[:, :2])
    offsets = np.abs(points.at[:, :2] - centres[pillar]) / array.pitch
    inside = (offsets < 0.5 + 1e-6).all(axis=1)
    places, kind = np.unique(offsets[inside].round(3), axis=0, return_inverse=True)
    thickness = model.thickness[met.faces[0], 0]
    cell = PillarCell(array.pitch, array.radius, thickness, section.material.E, section.material.nu)
    away = np.zeros((len(offsets), 3))
    away[inside] = np.array([cell.stress(*place * array.pitch) for place in places])[kind.ravel()]
    faces = np.array([[1.0], [-1.0]]) * (1 if own[0] == pillars.group else -1)
    return points, Dimples(pillar, faces * away[:, None])
