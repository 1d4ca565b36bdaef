"""The values at every point of the whole part, for pictures and for ParaView. SI units."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from platefem.arrays import Array, Indices
from platefem.mesh.gap_field import GapField

if TYPE_CHECKING:
    from platefem.flow.hele_shaw import GapFlow


@dataclass(frozen=True, eq=False)
class StateFields:
    """One state, by point.

    displacement: (points, 3). von_mises and principal: (points, 2) on the upper and the lower face; a beam has its
    worst fibre in both. plastic_strain: (points,), the largest through the thickness.
    gaps: the gap of each cavity, or None if its walls do not face each other.
    path: (steps, cavities, 2) gauge pressure and volume at each load step, from the state's start.
    buckling_mode: (points, 3) with a largest component of 1, or None.
    curves: if the run was asked for them, each cavity's (n, 2) gauge pressure and volume of the structure, or None.
    flow: the pressure and speed maps of a liquid that flows through a gap, or None.
    """

    displacement: Array
    von_mises: Array
    principal: Array
    plastic_strain: Array
    gaps: tuple[GapField | None, ...]
    path: Array
    buckling_mode: Array | None = None
    curves: tuple[Array | None, ...] = ()
    flow: "GapFlow | None" = None


@dataclass(frozen=True, eq=False)
class Fields:
    """The whole part, mirror images included. A node is split wherever stress may jump: at folds, welds, new sections.

    points: (points, 3). faces: (faces, 9) as in VTK; a triangle has six nodes, then -1. beams: (beams, 3).
    face_part and beam_part index `parts`. thickness: (points,), 0 on beams.
    working_points: by metal part, (n, 2) signed mean and amplitude in the worst cycle of each assessed point.
    strengths: by metal part, (materials, 3) yield strength, ultimate strength and endurance limit; infinite if unknown.
    gap_planes: (cavities, 2, 3) the directions of x and y in each cavity's gap field.
    """

    points: Array
    faces: Indices
    beams: Indices
    parts: tuple[str, ...]
    face_part: Indices
    beam_part: Indices
    thickness: Array
    states: dict[str, StateFields]
    working_points: dict[str, Array]
    strengths: dict[str, Array]
    gap_planes: Array
