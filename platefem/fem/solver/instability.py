"""Where a load path ends, and how."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from platefem.arrays import Array
from platefem.errors import SolutionError
from platefem.fem.solver.buckling import Buckling
from platefem.fem.solver.koiter import branch_is_stable
from platefem.fem.solver.newton import NEAR, Newton
from platefem.fem.solver.predictor import Point
from platefem.fem.solver.stabilisation import ViscousStabilisation
from platefem.fem.solver.system import System
from platefem.mesh.geometry import place

UNRELATED = 1.2  # a mode with a higher factor is not what stopped the path
ALIGNED = 0.7  # the cosine between mode and path above which the mode is the path's own: a limit point

PAST, SHALLOW = 0.1, 1.5  # this much more load leaves wrinkles shallower than so many thicknesses
LOCAL = 0.25, 0.1  # and moves no section, in the mean, by more than this of its displacement and its thickness
FLATTENED = 0.15  # of a bulge's built shape: wrinkles on it take off less
WRINKLES = "wrinkles or buckles"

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
    """Where a stable path ends: the `fraction` of the load, its cavity pressures, and what gives way.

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


def describe(
    newton: Newton, last: Point, buckling: Buckling | None, fraction: float, at_limit: bool = False
) -> Instability:
    """What happens at `fraction`, just beyond the `last` stable point, whose lowest mode is `buckling`.

    `at_limit` says that a limit point is known to come first.
    """
    system, state, residual = last.system, last.state, last.state.residual
    if buckling and buckling.factor > UNRELATED and not at_limit:
        buckling = None
    along = last.step[:, :3]
    shape = buckling.mode[:, :3] if buckling and not at_limit else along
    part, at, thickness = largest_at(system, shape)
    face = largest_on(system, shape)[0]

    verb = "snaps through" if at_limit or buckling else "finds no equilibrium"
    verb = "collapses" if residual.history and not at_limit else verb
    kind: Kind | None = "snap-through" if verb == "snaps through" else "collapse"
    aligned = abs(np.sum(shape * along)) > ALIGNED * np.linalg.norm(shape) * np.linalg.norm(along)
    if buckling and not at_limit and (buckling.parity or not (aligned or _flattens(last, face))):
        stable = branch_is_stable(system, residual, state.factor, buckling, thickness)
        verb, kind = WRINKLES, None if stable else "collapse"
    seen_whole = at_limit or not (buckling and buckling.parity)
    if kind and system.large and seen_whole and _settles(newton, last, fraction, thickness):
        verb, kind = WRINKLES if buckling else "is hard to follow", None
    pressure = system.moved(residual.config, 0 * last.step, last.guess(fraction)[1], last.line.at(fraction)).pressure
    return Instability(float(last.line.share(fraction)), pressure, part, at, verb, buckling, kind)


def wrinkling(point: Point, buckling: Buckling | None) -> Instability:
    """Wrinkles that grow out of the path near this `point`, which goes on."""
    part, at, _ = largest_at(point.system, buckling.mode if buckling else point.step)
    fraction, pressure = float(point.line.share(point.fraction)), point.state.residual.config.pressure
    return Instability(fraction, pressure, part, at, WRINKLES, buckling, None)


def _flattens(point: Point, face: int) -> bool:
    """Whether the face is on a bulge that has begun to give way. The path of the whole may hardly show that."""
    bulges, displacement = point.system.bulges, point.state.residual.config.displacement
    return bool((bulges.shape(displacement)[bulges.holding(face)] < 1 - FLATTENED).any())


def _settles(newton: Newton, last: Point, fraction: float, thickness: float) -> bool:
    """Whether a stable state lies close by under a little more load.

    Wrinkles on a curved sheet have many modes at nearly one load, which Koiter's series misjudges, and may form with
    a small, local jump.
    """
    start, load = last.state.residual, last.line.at(fraction + PAST * last.line.size(fraction))
    reach = SHALLOW * thickness + PAST * np.abs(start.config.displacement).max()
    state = ViscousStabilisation(newton).solve(start, last.guess(last.fraction), load, start.history, NEAR, reach=reach)
    if state is None:
        return False
    system, before = last.system, start.config.displacement
    if system.bulges.flattened(before, state.residual.config.displacement) > FLATTENED:
        return False
    moved = _mean_by_section(system, state.residual.config.displacement - before)
    return bool((moved <= LOCAL[0] * _mean_by_section(system, before) + LOCAL[1] * system.section_thickness).all())


def _mean_by_section(system: System, displacement: Array) -> Array:
    """(sections,) the root mean square."""
    model, count = system.model, len(system.model.sections)
    area, size = np.append(model.node_area, 0.0), np.append(np.sum(displacement**2, axis=1), 0.0)
    total, weight = (
        np.bincount(model.face_section, x[model.mesh.faces].sum(axis=1), count) for x in (area * size, area)
    )
    return np.sqrt(total / np.maximum(weight, 1e-300))


def largest_at(system: System, motion: Array) -> tuple[str, Array, float]:
    """The part, the point and the thickness of the sheet where a `motion` of the nodes is largest."""
    model, (face, node) = system.model, largest_on(system, motion)
    part, at = model.sections[model.face_section[face]].part, model.mesh.points[model.mesh.faces[face, node]]
    return part, at, float(model.thickness[face, node])


def largest_on(system: System, motion: Array) -> tuple[int, int]:
    """The face, and the node among its own."""
    size = np.append(np.linalg.norm(motion[:, :3], axis=1), 0.0)[system.model.mesh.faces]
    return divmod(int(size.argmax()), size.shape[1])
