"""Where a load path ends, and how."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from platefem.arrays import Array
from platefem.errors import SolutionError
from platefem.fem.elements.term import Tangent
from platefem.fem.solver.buckling import Buckling, lowest_buckling
from platefem.fem.solver.koiter import branch_is_stable
from platefem.fem.solver.predictor import Point
from platefem.fem.solver.system import System
from platefem.mesh.geometry import place

MARGIN = 0.02  # a buckling factor this close to 1 is the onset of buckling, if the load goes on past it
UNRELATED = 1.2  # a mode with a higher factor is not what stopped the path
ALIGNED = 0.7  # the cosine between mode and path above which the mode is the path's own: a limit point


Kind = Literal["snap-through", "collapse"]


@dataclass(frozen=True, eq=False)
class Collapse:
    """A snap or collapse of a `part`, most of all `at` one point, at this `factor` on a state's load."""

    factor: float
    part: str
    at: Array
    kind: Kind


@dataclass(frozen=True, eq=False)
class Instability:
    """The last stable point of a path: its `fraction` of the load, its cavity pressures, and what gives way.

    `kind` is None for wrinkles that grow stably.
    """

    fraction: float
    pressure: Array
    part: str
    at: Array
    verb: str
    buckling: Buckling | None
    kind: Kind | None

    @property
    def collapse(self) -> Collapse | None:
        return Collapse(self.fraction, self.part, self.at, self.kind) if self.kind else None

    def __str__(self) -> str:
        pressures = ", ".join(f"{pressure:.4g} Pa" for pressure in self.pressure)
        gas = f" (cavity pressure {pressures})" if pressures else ""
        return f"the {self.part} {self.verb} at {100 * self.fraction:.3g} % of the load{gas}, near {place(self.at)}"


class Unstable(SolutionError):
    """A state lies past an instability."""

    instability: Instability

    @classmethod
    def past(cls, instability: Instability, advice: str) -> "Unstable":
        error = cls(f"{instability}. {advice}")
        error.instability = instability
        return error


class NotSymmetric(Unstable):
    """The symmetric solution is unstable, so the whole part must be solved."""


def ended(system: System, last: Point) -> Instability:
    """What happens just beyond the `last` point of a stable path."""
    state = last.state
    return describe(system, last, lowest_buckling(system, state.residual, state.tangent) if system.large else None)


def describe(system: System, last: Point, buckling: Buckling | None, at_limit: bool = False) -> Instability:
    """The same, given that point's lowest mode. `at_limit` says that a limit point is known to come first."""
    model, residual = system.model, last.state.residual
    if buckling and buckling.factor > UNRELATED and not at_limit:
        buckling = None
    along = last.predictor.step[:, :3]
    shape = buckling.mode[:, :3] if buckling and not at_limit else along
    size = np.append(np.linalg.norm(shape, axis=1), 0.0)[model.mesh.faces]
    face, node = np.unravel_index(size.argmax(), size.shape)
    part, at = model.sections[model.face_section[face]].part, model.mesh.points[model.mesh.faces[face, node]]

    verb = "collapses" if residual.history else "snaps through" if buckling else "finds no equilibrium"
    kind: Kind | None = "snap-through" if verb == "snaps through" else "collapse"
    aligned = abs(np.sum(shape * along)) > ALIGNED * np.linalg.norm(shape) * np.linalg.norm(along)
    if buckling and not at_limit and (buckling.parity or not aligned):
        factor = system.stable_factor(last.state.tangent, residual, pivoting=True)
        stable = factor and branch_is_stable(system, residual, factor, buckling, model.thickness[face, node])
        verb, kind = "wrinkles or buckles", None if stable else "collapse"
    return Instability(last.fraction, residual.config.pressure, part, at, verb, buckling, kind)


def near_miss(system: System, point: Point) -> Instability | None:
    """The instability that a stable state is within MARGIN of, if any.

    A mode that no symmetry protects is already in the shape, ever so slightly. Wrinkles then grow out of the path
    at the critical load, with a sharp turn but without the stiffness ever quite reaching zero.
    """
    state = point.state
    softer = state.tangent + MARGIN * system.tangent(state.residual, Tangent(material=False))
    if system.factoriser.cholesky(softer, system.held()):
        return None
    found = ended(system, point)
    return found if found.buckling and found.buckling.factor < 1 + 1.1 * MARGIN else None
