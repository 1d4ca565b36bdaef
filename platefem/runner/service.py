"""From a solved case to what its parts go through. It solves the unloaded and the partly loaded states for that."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from platefem.constants import ZERO_CELSIUS
from platefem.designs.case import Case
from platefem.designs.common import durations
from platefem.designs.common.structure import Structure
from platefem.errors import SolutionError
from platefem.fem.model.loads import Loads, Sealed
from platefem.fem.model.model import Model
from platefem.fem.solver.solution import Solution
from platefem.materials.interlayers import ASSUMED_TEMPERATURE, COLDEST, TABLES
from platefem.postprocess.service import GlassLoad, Pair, Service
from platefem.results.state import StateResult
from platefem.runner.solve import SolvedCase

SNOW_SLIDES = np.radians(60)  # off a steeper roof (EN 1991-1-3)
OVERHEAD = np.radians(80)  # glass that leans more than 10° from upright counts as overhead


def service_of(
    case: Case, design: Structure, solved: SolvedCase, states: Mapping[str, Any], results: Mapping[str, StateResult]
) -> tuple[Service, list[str]]:
    """The service and its warnings. `states` have the temperatures that thermal models found."""
    solutions, layout = solved.solutions, solved.layout
    in_service = tuple(name for name, state in states.items() if not state.proof_test)
    pairs = [Pair(tuple(name for name in x.between if name in states), x.count) for x in case.cycles]
    warnings: list[str] = []
    rest, proved = _unloaded(solved, states) if case.analysis.plasticity else (None, {})
    glass_loads = tuple(_glass_loads(case, design, solved, states, warnings))
    warnings += [*_interlayer_warnings(solved, states), *_code_warnings(case)]
    return Service(
        solutions,
        in_service,
        tuple(pairs or [Pair(both) for both in combinations(in_service, 2)] or [Pair(in_service)]),
        glass_loads,
        rest,
        proved,
        {name: part_temperatures(design, state, solutions[name], results[name]) for name, state in states.items()},
        layout.welds,
        layout.attachments,
    ), warnings


def known_temperatures(design: Structure, state: Any, result: StateResult) -> dict[str, float]:
    """Of the parts that the state or its heat balance gives one for."""
    heated = {part: design.stress_free_temperature + rise for part, rise in design.loads(state).heating.items()}
    sources = heated, state.temperatures, result.thermal.temperatures if result.thermal else {}
    return {part: max(x[part] for x in sources if part in x) for source in sources for part in source}


def part_temperatures(design: Structure, state: Any, solution: Solution, result: StateResult) -> dict[str, float]:
    """A part without a temperature of its own is taken to be as hot as the hottest gas or liquid."""
    fluids = [load.temperature for load in solution.loads.cavities if isinstance(load, Sealed)]
    hottest = max([*fluids, getattr(state, "fluid_temperature", None) or 0.0])
    return {**dict.fromkeys(design.parts if hottest else (), hottest), **known_temperatures(design, state, result)}


def _unloaded(solved: SolvedCase, states: Mapping[str, Any]) -> tuple[Solution | None, dict[str, Solution]]:
    """The part at rest after its last state, and after the proof test before each state, where it has yielded."""
    solver, names = solved.solver, list(states)

    def after(name: str) -> Solution | None:
        if not solved.solutions[name].stresses.plastic_strain.any():
            return None
        for known in names[names.index(name) :][:2]:
            if _is_unloaded(solved.solutions[known].loads, solver.model):
                return solved.solutions[known]
        try:
            return solver.solve(solver.no_loads(), solved.solutions[name])
        except SolutionError as error:
            error.args = (f'State "{name}" makes the part yield, and it cannot be unloaded from there: {error}',)
            raise

    proved, latest = {}, None
    for before, name in zip([None, *names], names, strict=False):
        if before and states[before].proof_test and not states[name].proof_test:
            latest = after(before)
        if latest and not states[name].proof_test:
            proved[name] = latest
    last = solved.solutions[names[-1]].stresses.plastic_strain
    return latest if latest and (last <= latest.stresses.plastic_strain).all() else after(names[-1]), proved


def _is_unloaded(loads: Loads, model: Model) -> bool:
    for cavity, load in zip(model.cavities, loads.cavities, strict=True):
        if isinstance(load, Sealed):
            if not cavity.fill or (cavity.fill.temperature, cavity.fill.pressure) != (
                load.temperature,
                loads.ambient_pressure,
            ):
                return False
        elif load.pressure or any(load.gradient):
            return False
    return loads.in_cavities_only


def _glass_loads(
    case: Case, design: Structure, solved: SolvedCase, states: Mapping[str, Any], warnings: list[str]
) -> Iterator[GlassLoad]:
    model = solved.layout.model
    if not (any(x.material.glass for x in model.sections) or any(x.material.glass for x in model.beams)):
        return
    known = [(design.loads(states[name]), solution) for name, solution in solved.solutions.items()]
    for name, state in states.items():
        if combination := getattr(state, "combination", None):
            if combination.limit == "strength":
                code = case.combiner.strength(combination)
                yield GlassLoad(name, solved.solutions[name], state.load_duration, code=code)
            continue
        for loads, duration, names in durations.combinations(design, state, model.cavities):
            if not names and _moduli(model, loads) == _moduli(model, solved.solutions[name].loads):
                yield GlassLoad(name, solved.solutions[name], duration)
            elif not (names and _is_unloaded(loads, model)):
                try:
                    solution = next((x for own, x in known if _alike(model, own, loads)), None)
                    solution = solution or solved.solver.solve(loads)
                except SolutionError:
                    if not names:
                        raise
                    warnings.append(
                        f'State "{name}": under {names} alone, which last longer than the rest, the part has no stable '
                        "shape of the same symmetry, so the glass is not checked for them. Add them as a state."
                    )
                else:
                    known.append((loads, solution))
                    yield GlassLoad(name, solution, duration, names)


def _interlayer_warnings(solved: SolvedCase, states: Mapping[str, Any]) -> Iterator[str]:
    model = solved.layout.model
    for name, solution in solved.solutions.items():
        exposure, combined = solution.loads.exposure, getattr(states[name], "combination", None)
        for layer in model.shear_layers:
            if not (material := layer.interlayer.material) or exposure.shear_modulus:
                continue
            temperature, hottest = exposure.temperature_of(layer.part), TABLES[material].temperatures[-1]
            film = ("The " if combined else f'State "{name}": the ') + f'{material} of "{layer.part}"'
            if temperature is None:
                key = "actions.interlayer_temperature" if combined else f"temperatures.{layer.part}"
                yield (
                    f"{film} has no temperature, so it is taken at {ASSUMED_TEMPERATURE - ZERO_CELSIUS:.0f} °C. A "
                    f"warmer one is softer. Give {key}."
                )
            elif temperature > hottest + ZERO_CELSIUS + 0.5:
                yield (
                    f"{film} is hotter than the {hottest:g} °C at which its table ends. The table is continued: "
                    "confirm that the film stands this heat."
                )
            elif temperature < COLDEST - 0.5 and not combined and any(cavity.fill for cavity in model.cavities):
                yield (
                    f"{film} is colder than the {COLDEST - ZERO_CELSIUS:.0f} °C at which its table starts, and so "
                    "stiffer than it is taken. That raises the climate's load: run it again with a shear_modulus of "
                    "1 GPa."
                )


def _code_warnings(case: Case) -> Iterator[str]:
    if combiner := case.combiner:
        if unsure := [f"{name} = {x.value:g}" for name, x in combiner.factors.items() if not x.confirmed]:
            yield (
                f"Unconfirmed factors of {combiner.actions.code}: {', '.join(unsure)}. Check them against the "
                "standard and its national annex, and give them in actions.factors."
            )
        actions, floor = combiner.actions, combiner.actions.wind_floor
        if floor and min(actions.wind_pressure, actions.wind_suction) < floor.value:
            yield f"The wind is raised to the least of {floor.value / 1e3:g} kPa. actions.least_wind changes that."
        if actions.winter.temperature > 0 or actions.summer.temperature < 0:
            yield "The winter is warmer than the works, or the summer colder. Check the signs of their temperatures."
        design: Any = case.design
        if design.tilt < OVERHEAD and not design.panes[-1].plies:
            yield "The lowest pane is not laminated. Codes require that of glass above people, whatever its factor."
        if design.tilt < SNOW_SLIDES and not actions.snow_pressure:
            yield "Snow stays on glass of this slope, and none is given. If any falls there, set actions.snow_pressure."


def _moduli(model: Model, loads: Loads) -> list[float]:
    return [loads.exposure.modulus(layer) for layer in model.shear_layers]


def _alike(model: Model, first: Loads, second: Loads) -> bool:
    """Whether two loads give the same solution. Their duration matters only to an interlayer."""
    return replace(first, exposure=second.exposure) == second and _moduli(model, first) == _moduli(model, second)
