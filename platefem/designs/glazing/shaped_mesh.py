"""The mesh of a glazing's panes on any plan, graded towards edges, corners, holes and loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Mask
from platefem.designs.common.sheets import check_elements
from platefem.designs.glazing.barrier import BarrierLine, BarrierPatch
from platefem.designs.glazing.mesh import UNDER_LINE, UNDER_PATCH, load_mirrors
from platefem.mesh.generate.grid import GROWTH
from platefem.mesh.generate.outlined import Spots, mesh_outline
from platefem.mesh.outline import Loop, Outline
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import outline as rim_of

ACROSS = 8  # elements over the span, away from the edges
ALONG_EDGE = {"simply-supported": 14, "free": 14, "clamped": 30}  # elements along a span's length of edge
ARC = np.radians(18)  # of one element round a hole or a rounded corner
AT_BLUNT = 5  # elements in a thickness at a blunt corner, which finds that peak to 3 %
BLUNT = np.radians([5, 85])  # where a held edge turns by this much, its reaction peaks within a thickness


@dataclass(frozen=True, eq=False)
class ShapedPlan:
    """An outline, the hold of each of its sides, and the loads that the mesh must follow."""

    outline: Outline
    holds: Sequence[str]
    loads: Sequence[BarrierLine | BarrierPatch]
    middle: complex
    span: float

    @property
    def mirrors(self) -> tuple[str, ...]:
        holds = np.array(self.holds)
        images = {axis: self.outline.images(axis) for axis in load_mirrors(self.loads)}
        return tuple(axis for axis, image in images.items() if image is not None and (holds[image] == holds).all())

    @property
    def has_blunt_corner(self) -> bool:
        return bool(_is_blunt(self.outline.loops[0], self.holds).any())

    def mesh(self, size: float, corner_size: float, thickness: float, refine: float) -> SurfaceMesh:
        """One flat pane, with the curve `edge` and a curve for each kind of hold."""
        size = min(size, self.span / ACROSS)
        at, fine = (np.concatenate(x) for x in zip(*self._spots(corner_size, thickness), strict=True))
        check_elements(refine**2 * (abs(self.outline.loops[0].signed_area) / size**2 + len(at)))
        inside = self.outline.depth(np.array([self.middle]))[0] > size / 4
        mesh = mesh_outline(
            self.outline,
            size / refine,
            (at, fine / refine),
            0.7 * GROWTH / refine,
            self.mirrors,
            list(self._lines()),
            [self.middle] if inside else [],
        )
        rim = rim_of(mesh, np.arange(len(mesh.faces)))
        for axis in self.mirrors:
            rim = rim[mesh.points[rim, "xy".index(axis)].any(axis=1)]
        holds = np.array(self.holds)[self.outline.nearest_side(mesh.points[rim[:, 2], :2] @ [1, 1j])[0]]
        curves = {hold: rim[holds == hold] for hold in np.unique(holds).tolist()}
        return SurfaceMesh(mesh.points, mesh.faces, curves={"edge": rim, **curves})

    def _lines(self) -> Iterator[tuple[complex, complex]]:
        x = self.outline.pieces[0].real
        for load in dict.fromkeys(load.model_copy(update={"value": 0.0}) for load in self.loads):
            if isinstance(load, BarrierLine):
                yield complex(x.min(), load.y), complex(x.max(), load.y)
            else:
                corners = load.square.corners
                yield from zip(corners, np.roll(corners, 1), strict=True)

    def _spots(self, corner_size: float, thickness: float) -> Iterator[Spots]:
        holds = iter(self.holds)
        for loop in self.outline.loops:
            own = [next(holds) for _ in loop.corners]
            sides = zip(np.abs(loop.chords), np.abs(loop.angles), own, strict=True)
            for side, (chord, angle, hold) in enumerate(sides):
                size = min(self.span / ALONG_EDGE[hold], chord * ARC / max(angle, ARC))
                at = loop.along(np.linspace(0, 1, int(3 * chord / size) + 2))[side]
                yield at, np.full(len(at), size)
            blunt = _is_blunt(loop, own)
            sharp = np.abs(loop.turns) > BLUNT[0]
            yield loop.corners[sharp], np.where(blunt, min(thickness / AT_BLUNT, corner_size), corner_size)[sharp]
        for start, end in self._lines():
            at = np.linspace(start, end, 4 * UNDER_LINE)
            yield at, np.full(len(at), min(self.span / UNDER_LINE, abs(end - start) / UNDER_PATCH))


def _is_blunt(loop: Loop, holds: Sequence[str]) -> Mask:
    """For each corner, whether it is obtuse and both its sides are simply supported."""
    held = np.array(holds[: len(loop.corners)]) == "simply-supported"
    return held & np.roll(held, 1) & (loop.turns > BLUNT[0]) & (loop.turns < BLUNT[1])


def as_pane(flat: SurfaceMesh, name: str, z: float) -> SurfaceMesh:
    """The flat pane at a height, as the surface `name`, with that name before those of its curves."""
    curves = {f"{name}.{key}": edges for key, edges in flat.curves.items()}
    return SurfaceMesh(flat.points + np.array([0, 0, z]), flat.faces, {name: np.arange(len(flat.faces))}, curves)
