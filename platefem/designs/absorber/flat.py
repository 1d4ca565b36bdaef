"""The mesh of two flat sheets that are to be inflated: fine where they will bend, along the welds."""

from functools import cached_property

import numpy as np

from platefem.arrays import Array
from platefem.designs.absorber.mesh import Meridian, Pillow
from platefem.mesh.generate.grid import graded

COLLAR = 0.6  # of the room round a weld, at most, has rings of elements
# The first ring's width, in thicknesses, whatever the refinement: a shell's hinge and neck narrow with its elements
# without end, and a real sheet's cannot. Against solid models of three metals, this width bursts 3 to 17 % early.
HINGE = 0.7


def flat_profile(hole: float, weld: float, room: float) -> Meridian:
    """A sheet that does not rise, so its arcs have no length. Its "island" is the collar of rings round the weld."""
    return Meridian(hole, weld, weld + min(COLLAR * room, 1.5 * weld), lip=weld, toroid=weld, rise=0.0)


class FlatPillow(Pillow):
    """Yielding spreads the strain, so these elements can be larger than those of a formed sheet."""

    @property
    def _size(self) -> float:
        return self.spacing / 5

    @cached_property
    def _angles(self) -> Array:
        return np.linspace(0, np.pi / 2, 2 * max(1, round(2 * self.refine)) + 1)

    @cached_property
    def _lines(self) -> tuple[Array, Array]:
        p = self.profile
        inside = graded([p.hole, p.weld], p.weld / 2, {}, self.refine) if p.hole else np.array([p.weld])
        if self.plan.corner is not None and not p.hole:
            inside = np.array([p.weld / 2, p.weld])  # the flange beyond the edge weld takes its width from these
        rim = [self.plan.far[0]] if self.plan.round else []
        width = min(HINGE * self.thickness, (p.island - p.weld) / 3)
        beyond = graded([p.weld + width, p.island, *rim], self._size, {p.weld + width: 2 * width}, self.refine)
        return inside, np.append(p.weld, beyond)
