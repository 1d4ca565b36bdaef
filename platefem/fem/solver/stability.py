"""The tests that keep a path stable: that a step did not jump, and how far off the next bifurcation is."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.term import Configuration
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.buckling import Buckling, lowest_buckling
from platefem.fem.solver.newton import NEAR
from platefem.fem.solver.predictor import FLATTENING_STEP, Point
from platefem.fem.solver.system import System

JUMP = 2.5  # up to a limit point a step goes at most twice as far as its tangent
AHEAD, PROBE = 1e-3, 1e-3  # of the load and of the thickness, for differences
RATES = (0.5, 4.0)  # the powers of the load by which an eigenvalue is believed to fall


@dataclass(frozen=True, eq=False)
class Outlook:
    """A point's lowest mode, the fraction at which it is foretold to buckle, and the `rate` at which it nears that."""

    buckling: Buckling | None = None
    bifurcation: float = np.inf
    rate: float = 1.0

    @property
    def eigenvalue(self) -> float:
        return self.buckling.factor if self.buckling else np.inf


def jumped(here: Point, there: Point) -> bool:
    """Whether a bulge has flattened, or the whole or any section has moved, further than its tangent explains.

    Where the sheet yields or a contact opens, the tangent at the far end may explain it too.
    """
    system, start, end = here.system, here.state.residual, there.state.residual
    if not system.large:
        return False
    if system.bulges.flattened(start.config.displacement, end.config.displacement) > JUMP * FLATTENING_STEP:
        return True

    def reach(motion: Array) -> Array:
        own = largest_by_section(system, motion)
        return np.append(own.max(), own)

    # A section may be drawn along by the others, to second order: it jumps only by more than its thickness.
    noise = 5 * NEAR * np.abs(start.config.displacement).max() + 1e-12 * system.rigid.extent
    moved = reach(end.config.motion - start.config.motion) - noise - np.append(0.0, system.section_thickness)
    explained = JUMP * (there.fraction - here.fraction)
    beyond = moved > explained * reach(here.step)
    if beyond.any() and (end.history or system.touching):
        beyond &= moved > explained * reach(there.step)
    return bool(beyond.any())


def largest_by_section(system: System, motion: Array) -> Array:
    """(sections,) the largest component of the displacement in a `motion` (nodes, 6)."""
    model = system.model
    largest = np.zeros(len(model.sections))
    np.maximum.at(largest, model.face_section, np.append(np.abs(motion[:, :3]).max(axis=1), 0)[model.mesh.faces].max(1))
    return largest


def foresee(point: Point) -> Outlook:
    """It raises NotDefinite if the point is unstable in some parity."""
    residual = point.state.residual
    if not (point.system.large and residual.work and (buckling := lowest_buckling(point.system, point.state))):
        return Outlook()
    return outlook_of(point, buckling)


def outlook_of(point: Point, buckling: Buckling) -> Outlook:
    size = point.line.size(point.fraction)
    rate = _rate(point, buckling, size)
    return Outlook(buckling, point.fraction + size * (buckling.factor ** (1 / np.clip(rate, *RATES)) - 1), rate)


def _rate(point: Point, buckling: Buckling, size: float) -> float:
    """The power of the load by which the eigenvalue falls, from the mode's stiffness a little further along the path.

    It is 1 for a flat plate. It differs where the stress does not grow in step with the load, or the shape changes.
    """
    system, residual, ahead = point.system, point.state.residual, AHEAD * size
    if residual.history:
        return 1.0
    load, still = point.line.at(point.fraction + ahead), 0 * point.rate[1]
    further = system.moved(residual.config, ahead * point.step, ahead * point.rate[1], load)
    probe = PROBE * system.section_thickness.max()

    def force(config: Configuration, load: LoadArrays, xi: float) -> float:
        return float(
            buckling.vector @ system.residual(system.moved(config, xi * buckling.mode, still, load), load, {}).vector
        )

    now = force(residual.config, residual.load, probe) - float(buckling.vector @ residual.vector)
    loss = (now - force(further, load, probe) + force(further, load, 0.0)) / (probe * AHEAD)
    return loss * (buckling.factor - 1) / buckling.stiffness
