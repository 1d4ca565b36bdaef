"""The load path beyond a state, up to the highest load that the part carries."""

from collections.abc import Iterator

from platefem.fem.elements.term import Tangent
from platefem.fem.solver.buckling import stable_factors
from platefem.fem.solver.load_line import LoadLine
from platefem.fem.solver.newton import Equilibrium
from platefem.fem.solver.penalties import needed
from platefem.fem.solver.predictor import Point
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.solver import Solver

RESOLUTION = 0.01  # of the load: a step this short that fails ends the path, so the peak is found a little low
ELASTIC_GROWTH, PLASTIC_GROWTH = 2.0, 0.5  # of the load, in one step
CUTBACK = 2.5
TOLERANCE = 2e-3  # only the peak load is read, and that moves by less than this
BEYOND_REACH = 1e6  # times the state's load


def climb(solver: Solver, line: LoadLine, start: Solution, fraction: float) -> Iterator[Point]:
    """The stable points from the solver's latest kind of state, `start`, at this `fraction` of the line.

    They end at a limit point, at a bifurcation, or where walls meet that the equations do not yet hold apart.
    """
    system, newton = solver.system, solver.newton
    system.effort.renew()
    residual = system.residual(*start.resume)
    tangent, factor = newton.factorised(residual, Tangent())
    if factor is None:
        return
    newton.scale = residual.work
    here = Point(system, line, fraction, Equilibrium(residual, tangent, factor, []))
    growth, has_failed = ELASTIC_GROWTH, False
    while here.fraction < BEYOND_REACH:
        growth = min(growth, PLASTIC_GROWTH if here.state.residual.history else ELASTIC_GROWTH)
        there = _stable(solver, here, here.fraction * (1 + growth))
        if there and needed(solver.model, solver.penalties, there.state.residual.config.displacement, False) == (
            solver.penalties
        ):
            yield (here := there)
            growth, has_failed = growth if has_failed else 2 * growth, False
        elif growth <= RESOLUTION:
            return
        else:
            growth, has_failed = max(growth / CUTBACK, RESOLUTION), True


def _stable(solver: Solver, here: Point, target: float) -> Point | None:
    start = here.state.residual
    state = solver.newton.solve(
        start, here.guess(target), here.line.at(target), start.history, TOLERANCE, here.state.factor, complete=True
    )
    return Point(here.system, here.line, target, state) if state and stable_factors(here.system, state) else None
