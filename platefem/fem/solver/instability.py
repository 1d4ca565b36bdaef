"""Where a load path ends, and how."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.errors import SolutionError
from platefem.fem.elements.term import Tangent
from platefem.fem.solver.buckling import Buckling, lowest_buckling
from platefem.fem.solver.newton import Equilibrium
from platefem.fem.solver.system import System
from platefem.mesh.geometry import place

MARGIN = 0.02  # a buckling factor this close to 1 is the onset of buckling, if the load goes on past it
UNRELATED = 1.2  # a mode with a higher factor is not what stopped the path
ALIGNED = 0.7  # the cosine between mode and path above which the mode is the path's own: a limit point


@dataclass(frozen=True, eq=False)
class Instability:
    """The last stable point of a path: its `fraction` of the load, its cavity pressures, and what gives way."""

    fraction: float
    pressure: Array
    part: str
    at: Array
    verb: str
    buckling: Buckling | None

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


def describe(system: System, last: Equilibrium, fraction: float, predictor: Array) -> Instability:
    """What happens just beyond the `last` stable state, where the path's tangent is `predictor` (nodes, 6)."""
    model = system.model
    buckling = lowest_buckling(system, last.residual, last.tangent) if system.large else None
    if buckling and buckling.factor > UNRELATED:
        buckling = None
    shape, along = (buckling.mode if buckling else predictor)[:, :3], predictor[:, :3]
    verb = "collapses" if last.residual.history else "finds no equilibrium"
    if buckling:
        aligned = abs(np.sum(shape * along)) > ALIGNED * np.linalg.norm(shape) * np.linalg.norm(along)
        if not aligned or buckling.parity:
            verb = "wrinkles or buckles"
        elif not last.residual.history:
            verb = "snaps through"
    size = np.append(np.linalg.norm(shape, axis=1), 0.0)[model.mesh.faces]
    face, node = np.unravel_index(size.argmax(), size.shape)
    part, at = model.sections[model.face_section[face]].part, model.mesh.points[model.mesh.faces[face, node]]
    return Instability(fraction, last.residual.config.pressure, part, at, verb, buckling)


def near_miss(system: System, state: Equilibrium, fraction: float, predictor: Array) -> Instability | None:
    """The instability that a stable state is within MARGIN of, if any.

    A mode that no symmetry protects is already in the shape, ever so slightly. Wrinkles then grow out of the path
    at the critical load, with a sharp turn but without the stiffness ever quite reaching zero.
    """
    softer = state.tangent + MARGIN * system.tangent(state.residual, Tangent(material=False))
    if system.factoriser.cholesky(softer, system.held()):
        return None
    found = describe(system, state, fraction, predictor)
    return found if found.buckling and found.buckling.factor < 1 + 1.1 * MARGIN else None
