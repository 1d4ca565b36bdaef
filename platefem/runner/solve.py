"""From a case to the Solution of each of its states."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from platefem.designs.case import Case
from platefem.designs.common.structure import Layout, Structure
from platefem.errors import PlatefemError, SolutionError
from platefem.fem.model.loads import Loads
from platefem.fem.solver.imperfection import imperfect
from platefem.fem.solver.instability import Collapse, NotSymmetric
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.solver import Solver
from platefem.fem.solver.step_control import FailsEarly
from platefem.mesh.gap_field import GapField
from platefem.postprocess.cavities import gap_fields
from platefem.runner.allowable import allowable_pressure
from platefem.runner.coupling import GapsAt, Heating, built_gaps
from platefem.runner.further import rated
from platefem.runner.layout import layout_of
from platefem.thermal.coupling import Coupled, Temperatures, ThermalModel, UnevenField, couple

if TYPE_CHECKING:
    from platefem.thermal.efficiency import Rating

FINE, COARSE = 30_000, 12_000  # unknowns: too many for hundreds of factorisations, and few enough
LEAST_SHARE, SHRINKING = 0.18, 0.7  # of the unknowns, and the power of that by which `refine` shrinks
DOUBTFUL = 5.0  # a margin against collapse that flaws, or a mode that was left out, could use up
DEEP = 0.25  # of the load: wrinkles that start before it change their pattern many times on the way

Progress = Callable[[str, float], None]


@dataclass(frozen=True, eq=False)
class SolvedCase:
    """For a state with a thermal model, `coupled` has the temperatures found,
    `allowable` and `ratings` answer the design's further analyses, which may leave `warnings`.
    """

    layout: Layout
    solver: Solver
    solutions: dict[str, Solution]
    coupled: dict[str, Coupled]
    allowable: float | None
    ratings: "dict[str, Rating]"
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Meshed:
    """A design meshed at `refine`. If it was given a flaw, `perfect` has each state's collapse without that."""

    refine: float
    layout: Layout
    solver: Solver
    perfect: dict[str, Collapse | None]


def solve_case(
    case: Case, design: Structure, thermal: Mapping[str, ThermalModel] | None = None, progress: Progress | None = None
) -> SolvedCase:
    """Solve every state on one mesh, with the mirror planes that the loads and the solution respect."""
    meshed = prepared(case, design, case.analysis.refine)
    unknowns = meshed.solver.dof_map.count
    if case.analysis.refine == 1 and unknowns > FINE:
        try:
            return _solved(case, design, meshed, thermal, progress, DEEP)
        except FailsEarly:
            if wrinkled := _deeply_wrinkled(case, design, unknowns, thermal, progress):
                return wrinkled
    return _solved(case, design, meshed, thermal, progress)


def prepared(case: Case, design: Structure, refine: float) -> Meshed:
    analysis = case.analysis.model_copy(update={"refine": refine})
    layout = layout_of(design, case.states, analysis)
    loads = [design.loads(state) for state in case.states.values()]
    keep = analysis.symmetry and not analysis.imperfection
    broken = [axis for axis in "xy" if not (keep and all(state.symmetric_about(axis) for state in loads))]
    model = layout.model.unfolded(tuple(broken))
    collapses: list[Collapse | None] = []
    if analysis.imperfection:
        model, collapses = imperfect(model, loads, analysis.imperfection)
    solver = Solver(
        model,
        large_deflection=analysis.large_deflection,
        plasticity=analysis.plasticity,
        post_buckling=analysis.post_buckling,
    )
    return Meshed(refine, layout, solver, dict(zip(case.states, collapses, strict=False)))


def coarser(case: Case, design: Structure, unknowns: int) -> Meshed | None:
    """A much coarser mesh than the case's own, which has so many `unknowns`; None if it has no such."""
    refine = round(case.analysis.refine * max(COARSE / unknowns, LEAST_SHARE) ** SHRINKING, 2)
    try:
        meshed = prepared(case, design, refine)
    except PlatefemError:
        return None
    return meshed if meshed.solver.dof_map.count < unknowns / 2 else None


def _solved(
    case: Case,
    design: Structure,
    meshed: Meshed,
    thermal: Mapping[str, ThermalModel] | None,
    progress: Progress | None,
    lowest: float = 0.0,
) -> SolvedCase:
    layout, solver = meshed.layout, meshed.solver
    loads = {name: design.loads(state) for name, state in case.states.items()}
    try:
        solved = _States(case, design, solver, thermal or {}, progress, lowest).solved(layout, loads)
    except (NotSymmetric, UnevenField):
        solved = _States(case, design, solver.unfolded(), thermal or {}, progress).solved(layout, loads)
    solutions = {name: _no_stronger(own, meshed.perfect.get(name)) for name, own in solved.solutions.items()}
    return replace(solved, solutions=solutions, warnings=[*solved.warnings, *_doubts(case, solutions)])


def _no_stronger(solution: Solution, perfect: Collapse | None) -> Solution:
    """A flawed part's solution, with the `perfect` shape's collapse if that comes first."""
    if perfect is None or (solution.collapse and solution.collapse.factor <= perfect.factor):
        return solution
    mode = solution.buckling
    return replace(solution, collapse=perfect, buckling=mode and replace(mode, factor=min(mode.factor, perfect.factor)))


def _doubts(case: Case, solutions: Mapping[str, Solution]) -> Iterator[str]:
    """Why a collapse that lies ahead may come sooner than was found."""
    for name, solution in solutions.items():
        if not (solution.collapse and 1 <= solution.collapse.factor < DOUBTFUL):
            continue
        model, found = (
            solution.model,
            f'State "{name}": the {solution.collapse.kind} at {solution.collapse.factor:.3g} times the load',
        )
        if not case.analysis.imperfection:
            yield (
                f"{found} is that of a perfect shape. A real curved shell may give way at a fifth of it. Set "
                "analysis.imperfection, or apply a design code's knock-down factor."
            )
        if any(len(model.on_symmetry(axis)) for axis in "xyz" if axis not in model.mirrors):
            yield (
                f"{found} is the first that is symmetric about the symmetry supports. An antisymmetric one can come "
                "far sooner, as in an arch. Mesh the whole part to be sure."
            )


def _deeply_wrinkled(
    case: Case, design: Structure, unknowns: int, thermal: Mapping[str, ThermalModel] | None, progress: Progress | None
) -> SolvedCase | None:
    """The case on a coarse mesh, if a state wrinkles so early there that the default mesh would take many minutes."""
    if not (case.analysis.post_buckling and (coarse := coarser(case, design, unknowns))):
        return None
    try:
        solved = _solved(case, design, coarse, thermal, progress)
    except SolutionError:
        return None
    for name, solution in solved.solutions.items():
        if (onset := solution.instability) and not onset.kind and onset.fraction < 2 * DEEP:
            warning = (
                f'State "{name}" wrinkles so deeply that every state was solved on a coarser mesh, as with '
                f"analysis.refine = {coarse.refine:g}. Its stresses may be too low and its safety factor too high. "
                "Avoid the wrinkles, or set analysis.refine to any value but 1, such as 0.9, and allow many minutes."
            )
            return replace(solved, warnings=[warning, *solved.warnings])
    return None


@contextmanager
def in_state(name: str, when: str = "") -> Iterator[None]:
    """Name the state in any error."""
    try:
        yield
    except PlatefemError as error:
        error.args = (f'State "{name}"{when}: {error}',)
        raise


class _States:
    def __init__(
        self,
        case: Case,
        design: Structure,
        solver: Solver,
        thermal: Mapping[str, ThermalModel],
        progress: Progress | None,
        lowest: float = 0.0,
    ) -> None:
        self.case, self.design, self.thermal, self.progress = case, design, thermal, progress
        self.analysis = case.analysis
        self.coupled: dict[str, Coupled] = {}
        self.reheated: dict[str, GapsAt] = {}
        self.solver, self.lowest = solver, lowest

    def solved(self, layout: Layout, loads: Mapping[str, Loads]) -> SolvedCase:
        states: Mapping[str, Any] = self.case.states
        wanted = self.design.reports_buckling if self.analysis.buckling is None else self.analysis.buckling
        solutions, last, proved = {}, None, None
        for name, state in states.items():
            if last and proved and not state.proof_test and loads[name] != self.solver.no_loads():
                # A test is released before service. Yielding back on the way down would hide the range of stress.
                with in_state(proved, ", as it is released"):
                    last = self._solve(proved, self.solver.no_loads(), last)
            with in_state(name):
                thermal = self.thermal.get(name) or self.design.thermal_model(state)
                if thermal:
                    solution = self._coupled(name, last, thermal)
                    solution = self.solver.with_buckling(solution) if wanted else solution
                else:
                    solution = self._solve(name, loads[name], last, wanted)
            solutions[name] = solution
            last = solution if self.analysis.plasticity else None
            proved = name if state.proof_test and loads[name] != self.solver.no_loads() else None
        model = self.solver.model
        allowable, warnings = allowable_pressure(self.case, self.design, layout, self.solver, solutions)
        ratings = dict(self._ratings(solutions))
        return SolvedCase(
            replace(layout, model=model), self.solver, solutions, self.coupled, allowable, ratings, warnings
        )

    def _ratings(self, solutions: Mapping[str, Solution]) -> "Iterator[tuple[str, Rating]]":
        for name, gaps_at in self.reheated.items():
            test = None if name in self.thermal else self.design.efficiency_test(self.case.states[name])
            if test and (gap := gap_fields(solutions[name])[0]):
                with in_state(name):
                    rating = rated(test, gap, gaps_at)
                yield name, rating

    def _solve(self, name: str, loads: Loads, after: Solution | None, buckling: bool = False) -> Solution:
        progress = partial(self.progress, name) if self.progress else None
        return self.solver.solve(loads, after, buckling=buckling, progress=progress, lowest=self.lowest)

    def _coupled(self, name: str, before: Solution | None, thermal: ThermalModel) -> Solution:
        solve = partial(self._solve, name)
        heating = Heating(self.design, self.case.states[name], solve, before, not self.analysis.plasticity, None)
        self.coupled[name] = couple(heating.gaps_at, thermal, built_gaps(self.solver), parts=self.design.parts)
        assert heating.last is not None
        self.reheated[name] = self._reheated(name, heating)
        return heating.last

    def _reheated(self, name: str, heating: Heating) -> GapsAt:
        """The state's gaps at other temperatures, at which the part may lose the symmetry that the case kept."""
        current = [heating]

        def gaps_at(temperatures: Temperatures) -> list[GapField]:
            try:
                return current[0].gaps_at(temperatures)
            except NotSymmetric:
                if heating.before:
                    raise
                whole = _States(self.case, self.design, self.solver.unfolded(), {}, self.progress)
                current[0] = Heating(
                    self.design, heating.state, partial(whole._solve, name), None, heating.elastic, None
                )
                return current[0].gaps_at(temperatures)

        return gaps_at
