"""What the solver returns."""

from dataclasses import dataclass, replace

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.contact import CavityGap
from platefem.fem.elements.gap_elements import GapElements
from platefem.fem.elements.term import Configuration
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.model.loads import Loads
from platefem.fem.model.model import Model
from platefem.fem.solver.buckling import Buckling
from platefem.fem.solver.instability import Collapse, Instability
from platefem.fem.solver.penalties import Penalties
from platefem.fem.solver.stress_recovery import Stresses
from platefem.fem.solver.system import History
from platefem.mesh.geometry import node_lengths


@dataclass(frozen=True, eq=False)
class Solution:
    """A converged, stable state of a Model, on the nodes of its mesh. SI units.

    motion: (nodes, 6) displacement and rotation vector.
    force: (nodes, 6) what supports and ties exert on each node.
    pressure and volume: (cavities,) gauge pressure, and the clear volume of the whole part.
    gaps: for each cavity, its floor and the clear gap over each of the floor's gap elements, or None.
    springs, pillars and contacts: the gap elements, each with its tension.
    path: (steps, cavities, 2) pressure and volume on the way here.
    instability: the first that the path passed. buckling: if asked for, the margin on the path, under 1 once passed.
    collapse: a snap or collapse that was passed; or, if buckling was asked for, one that lies ahead.
    resume and penalties: what the next state starts from.
    """

    model: Model
    loads: Loads
    motion: Array
    force: Array
    pressure: Array
    volume: Array
    stresses: Stresses
    gaps: tuple[tuple[CavityGap, Array] | None, ...]
    springs: tuple[tuple[GapElements, Array], ...]
    pillars: tuple[GapElements, Array] | None
    contacts: tuple[tuple[GapElements, Array], ...]
    path: Array
    instability: Instability | None
    buckling: Buckling | None
    collapse: Collapse | None
    resume: tuple[Configuration, LoadArrays, History]
    penalties: Penalties

    @property
    def displacement(self) -> Array:
        return self.motion[:, :3]

    def measured_from(self, datum: str | None) -> "Solution":
        """The same state, moved along z until the curve group `datum` has not moved in the mean."""
        if datum is None:
            return self
        edges = self.model.mesh.curves[datum]
        rise = np.average(self.motion[edges, 2], weights=node_lengths(self.model.mesh.points, edges))
        return replace(self, motion=self.motion - rise * np.eye(6)[2])
