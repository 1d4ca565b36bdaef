"""The burst factor of each state: the highest load that the part carries, over the state's."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from platefem.arrays import Array
from platefem.designs.case import Case
from platefem.designs.common.structure import Structure
from platefem.errors import InputError, SolutionError
from platefem.fem.model.load_arrays import assemble_loads
from platefem.fem.model.loads import Held, Loads
from platefem.fem.model.model import Model, Section
from platefem.fem.solver.burst import BEYOND_REACH, climb, is_stretched, step_to
from platefem.fem.solver.effort import Exhausted
from platefem.fem.solver.instability import largest_at
from platefem.fem.solver.load_line import LoadLine
from platefem.fem.solver.predictor import Point
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.solver import Solver
from platefem.mesh.geometry import place
from platefem.postprocess.ductility import strain_usages
from platefem.results.record import point
from platefem.results.safety import LimitCheck
from platefem.results.state import StateResult
from platefem.runner.service import part_temperatures
from platefem.runner.solve import SolvedCase

BURST_MARGIN = 4.0  # of the burst load over the rating, as in ASME VIII-1, UG-101
PAST = 1.15  # times the load at a snap, at which a stable state beyond it is sought
HINGE_MESH = (0.45, 0.85)  # in thicknesses: such elements in a hinge give the burst of a solid model, or a little less
CRACK_BRACKET = 0.12  # of the load: across this the strain is all but straight
RETREAT, RETREATS = 5.0, 6  # an elastic analysis may have a load that the yielding part cannot carry
UNSCALED = ("ambient_pressure", "heating", "uneven_heating", "displacements", "exposure")  # fields of Loads


@dataclass(frozen=True)
class Burst:
    """The part gives way `at` this place of a `part`, under this `factor` on the load. Up to `intact` it cannot crack.

    `tears` says whether it is stretching then, and not buckling. `kept` is the share left by heat and welding.
    If it tears in a sharp bend, `hinge_mesh` is the length of the element there, in thicknesses.
    `shaped_at` is the factor of the highest proof test that made it yield: above that it would change its shape again.
    """

    factor: float
    intact: float
    part: str
    at: Array
    tears: bool
    hinge_mesh: float | None = None
    kept: float = 1.0
    shaped_at: float = np.inf

    def times(self, scale: float) -> "Burst":
        return replace(self, factor=scale * self.factor, intact=scale * self.intact)

    def added_to(self, result: StateResult) -> StateResult:
        cracks = self.intact if self.intact < self.factor else None
        rated = min(self.intact / BURST_MARGIN, self.shaped_at)
        return result.replace(
            burst_factor=self.factor, crack_factor=cracks, rated_factor=rated, burst_at=point(self.at)
        )

    def check(self, state: str) -> LimitCheck:
        what = "the part gives way" if self.intact == self.factor else "a face reaches its fracture strain"
        weakened = f", × {self.kept:.2f} for heat and welds" * (self.kept < 0.995)
        source = f"The state's load; the multiple of it at which {what}, with finite strain{weakened}."
        return LimitCheck.of(
            1.0, self.intact, unit="", part=self.part, limit="burst", states=[state], at=point(self.at), source=source
        )

    def warnings(self) -> Iterator[str]:
        if self.intact < self.factor:
            yield (
                f"the metal reaches its fracture strain at {100 * self.intact / self.factor:.3g} % of the burst load, "
                "so it may crack before it bursts. The verdict and any rating take the lower load."
            )
        if self.hinge_mesh and not HINGE_MESH[0] <= self.hinge_mesh <= HINGE_MESH[1]:
            fine = self.hinge_mesh < HINGE_MESH[0]
            yield (
                f'"{self.part}" bursts in a sharp bend near {place(self.at)}, where the result depends on the mesh. '
                f"The elements there are {self.hinge_mesh:.2g} thicknesses long, so the burst factor "
                + ("errs low." if fine else "may be too high. Refine them to under one thickness.")
            )
        if not self.tears:
            yield (
                f'the burst factor is where "{self.part}" buckles or collapses near {place(self.at)}, before it has '
                "stretched. A real part, never perfect, may give way earlier."
            )


def _check_metal(model: Model) -> None:
    for section in model.sections:
        if section.material.glass or not section.material.curve:
            raise InputError(
                f'analysis.burst needs sheets of metal with a yield strength, and "{section.part}" has none. '
                "Give it one, or leave burst out."
            )


def bursts(case: Case, design: Structure, solved: SolvedCase) -> tuple[dict[str, Burst], list[str]]:
    """By state, for those with a load, and the warnings. States whose loads are in proportion share one path."""
    analysis, solutions, model = case.analysis, solved.solutions, solved.solver.model
    if not analysis.burst:
        return {}, []
    _check_metal(model)
    found: dict[str, Burst] = {}
    thinning = _thinning(model)
    own = analysis.plasticity and analysis.large_deflection and thinning is model
    solver = solved.solver if own else Solver(thinning, plasticity=True)
    lines = {name: _line(solution) for name, solution in solutions.items()}
    sizes = {name: _size(line) for name, line in lines.items()}
    states: Mapping[str, Any] = case.states
    shaping = [name for name, x in solutions.items() if states[name].proof_test and x.stresses.stretch]
    paths: dict[str, Burst | str] = {}
    warnings = list(_omissions(model))
    for name in sorted(filter(sizes.__getitem__, sizes), key=sizes.__getitem__, reverse=True):
        first = next((other for other in paths if _in_proportion(lines[name], lines[other])), name)
        if first == name:
            paths[name] = _path(solver, lines[name], solutions[name], own)
        if isinstance(burst := paths[first], str):
            warnings.append(f'State "{name}": no burst factor was found, as {burst}')
            continue
        state = states[name]
        state = state.at(solved.coupled[name].temperatures) if name in solved.coupled else state
        temperatures = part_temperatures(design, state, solutions[name], StateResult())
        kept = min(x.material.retention(temperatures.get(x.part)) for x in model.sections)
        kept *= min((weld.strength_factor for weld in solved.layout.welds), default=1.0)
        tests = [sizes[x] / sizes[name] for x in shaping if sizes[x] and _in_proportion(lines[name], lines[x])]
        scaled = burst.times(kept * sizes[first] / sizes[name])
        found[name] = replace(scaled, kept=kept, shaped_at=max(tests, default=np.inf))
        warnings += [f'State "{name}": {warning}' for warning in burst.warnings()]
    return found, warnings


def _thinning(model: Model) -> Model:
    """The model with a level curve for each metal that has none, since only metal with a curve thins."""

    def with_curve(section: Section) -> Section:
        material = section.material
        if material.curve is None or len(material.curve[0]) > 1:
            return section
        stress = float(material.curve[1][0])
        return replace(section, material=material.model_copy(update={"hardening": ((stress, 0.0), (stress, 1.0))}))

    sections = tuple(map(with_curve, model.sections))
    return model if all(map(operator.is_, sections, model.sections)) else replace(model, sections=sections)


def _omissions(model: Model) -> Iterator[str]:
    for section in model.sections:
        if (curve := section.material.curve) and len(curve[0]) == 1:
            yield (
                f'The material of "{section.part}" does not harden, so its burst factor is too low. Give it '
                'hardening = "typical", or a curve.'
            )
    for beam in model.beams:
        yield f'"{beam.part}" is a beam and stays elastic, so the burst factor may be too high.'


def _path(solver: Solver, line: LoadLine, state: Solution, own: bool) -> Burst | str:
    """The burst, or why there is none. With `own`, the state is one of this solver's, and the path starts there."""
    try:
        start, factor = _start(solver, state, own)
        before: Point | None = None
        last: Point | None = None
        intact = None
        while True:
            for here in climb(solver, line, start, factor):
                if intact is None and _cracking(solver, here) > 1:
                    intact = _first_crack(solver, last, here)
                before, last, factor = last, here, here.fraction
            if last is None:
                return "the state itself is at the limit of its stability."
            stretch = solver.recovery.stretch(last.state.residual.history)
            tears = is_stretched(stretch)
            if tears or factor >= BEYOND_REACH or not (beyond := _beyond(solver, state, PAST * factor)):
                break
            start, factor = beyond, PAST * factor
    except Exhausted as error:
        return f"the solver stopped after {error}. Try a smaller analysis.refine."
    except SolutionError as error:
        return str(error)
    if factor >= BEYOND_REACH:
        return "the part carries a million times its load."
    motion = last.state.residual.config.motion
    part, at, _ = largest_at(solver.system, motion - before.state.residual.config.motion if before else motion)
    hinge_mesh = None
    if tears and stretch:
        thinnest = int(stretch.thinning.argmax())
        hinge_mesh = stretch.hinge_mesh(thinnest)
        part, at = solver.model.sections[stretch.section[thinnest]].part, stretch.at[thinnest]
    return Burst(last.fraction, intact or last.fraction, part, at, tears, hinge_mesh)


def _first_crack(solver: Solver, low: Point | None, high: Point) -> float:
    """The factor at which the fracture strain is reached between two points, by bisection and then interpolation."""
    if low is None:
        return high.fraction / _cracking(solver, high)  # strain grows faster than the load, so this errs low
    while high.fraction > (1 + CRACK_BRACKET) * low.fraction:
        if (middle := step_to(solver, low, float(np.sqrt(low.fraction * high.fraction)))) is None:
            break
        low, high = (low, middle) if _cracking(solver, middle) > 1 else (middle, high)
    return float(np.interp(1.0, [_cracking(solver, low), _cracking(solver, high)], [low.fraction, high.fraction]))


def _start(solver: Solver, state: Solution, own: bool) -> tuple[Solution, float]:
    if own and solver.penalties == state.penalties and not state.resume[1].sealed.any():
        return state, 1.0
    for retreat in range(RETREATS):
        if start := _beyond(solver, state, RETREAT**-retreat):
            return start, RETREAT**-retreat
    raise SolutionError("the yielding part has no stable shape under any share of the load that was tried.")


def _beyond(solver: Solver, state: Solution, factor: float) -> Solution | None:
    """The stable state under a multiple of the load, past any snap on the way."""
    try:
        return solver.solve(_scaled(state, factor), post_buckling=True)
    except SolutionError:
        return None


def _cracking(solver: Solver, here: Point) -> float:
    """The share of the fracture strain that is used. Necking needs no limit here: the path itself shows it."""
    usages = strain_usages(solver.model, solver.recovery.stretch(here.state.residual.history))
    return max((usage.share for usage in usages if usage.name == "cracking"), default=0.0)


def _scaled(state: Solution, factor: float) -> Loads:
    """The state's pressures, forces and weight times `factor`. Sealed gas is held at a multiple of its pressure."""
    loads = state.loads

    def times(value: Any) -> Any:
        return tuple(factor * np.array(value)) if isinstance(value, tuple) else factor * value

    groups = ("pressures", "surface_forces", "line_forces", "line_moments", "point_forces", "point_moments")
    scaled: dict[str, Any] = {
        **{key: getattr(loads, key) for key in UNSCALED},
        **{key: {group: times(value) for group, value in getattr(loads, key).items()} for key in groups},
        "cavities": tuple(
            Held(times(load.pressure), times(load.gradient)) if isinstance(load, Held) else Held(times(pressure))
            for load, pressure in zip(loads.cavities, state.pressure, strict=True)
        ),
        "hydrostatic": tuple(
            replace(x, pressure=times(x.pressure), gradient=times(x.gradient)) for x in loads.hydrostatic
        ),
        "local_forces": tuple(replace(x, value=times(x.value)) for x in loads.local_forces),
        # The weight of a pipe's contents grows with gravity.
        "pipes": {part: replace(x, pressure=times(x.pressure)) for part, x in loads.pipes.items()},
        "gravity": loads.gravity and times(loads.gravity),
    }
    # A load that stayed behind would make the factor too high, so a new field of Loads fails here until it has a rule.
    return Loads(**{field.name: scaled[field.name] for field in fields(Loads)})


def _line(state: Solution) -> LoadLine:
    """Its fraction is the factor on the load. Thermal strain and the motion of supports stay as they are."""
    return LoadLine(assemble_loads(state.model, _scaled(state, 0.0)), assemble_loads(state.model, _scaled(state, 1.0)))


def _size(line: LoadLine) -> float:
    """A measure of the load. Pressure in pipes alone is none: beams stay elastic, so their burst cannot be found."""
    load = line.end
    return float(np.linalg.norm(np.concatenate([load.force.ravel(), load.face_pressure.ravel(), load.held])))


def _in_proportion(one: LoadLine, other: LoadLine) -> bool:
    """Whether the two start alike, and all that grows along one is the same multiple of what grows along the other."""

    def growth(line: LoadLine) -> Array:
        names = [field.name for field in fields(line.end) if field.name != "sealed"]
        return np.concatenate([np.ravel(getattr(line.end, x) - getattr(line.start, x)) for x in names]) / _size(line)

    fixed = (np.array_equal(a, b) for a, b in zip(vars(one.start).values(), vars(other.start).values(), strict=True))
    return np.allclose(growth(one), growth(other), rtol=1e-9, atol=0) and all(fixed)
