"""From the Solution of each state to a Result."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from platefem.designs.case import Case
from platefem.designs.common.structure import Layout, Solved, Structure
from platefem.fem.model.model import Model
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.solver import Solver
from platefem.mesh.gap_field import GapField
from platefem.postprocess.assessment import assess
from platefem.postprocess.cavities import gap_fields, read_cavities
from platefem.postprocess.ductility import strain_checks
from platefem.postprocess.forces import read_contacts, read_joints
from platefem.postprocess.full_model import full_model_fields
from platefem.postprocess.members import Member, by_part, members_of
from platefem.postprocess.parts import masses, read_part
from platefem.postprocess.warnings import past_linear_theory, said_once, state_warnings
from platefem.results.record import point
from platefem.results.result import Mass, MeshSize, Result
from platefem.results.safety import Safety
from platefem.results.state import InstabilityResult, ProbeResult, StateResult
from platefem.results.thermal import ThermalResult
from platefem.runner import omissions
from platefem.runner.burst import bursts
from platefem.runner.code import code_result
from platefem.runner.service import service_of
from platefem.runner.solve import SolvedCase, in_state

MOST_ENDURANCE = 0.5  # of the ultimate strength


def read_result(case: Case, design: Structure, solved: SolvedCase, users_thermal: Collection[str]) -> Result:
    """The result, but for its `case`. `users_thermal` names the states that were coupled to the user's own model."""
    analysis, layout, model = case.analysis, solved.layout, solved.layout.model
    states: dict[str, Any] = dict(case.states)
    solutions = {name: solution.measured_from(layout.datum) for name, solution in solved.solutions.items()}
    loads = [solution.loads for solution in solutions.values()]
    members = members_of(
        model, solved.solver.recovery.stress_points, loads, analysis.hot_spot_length, layout.attachments
    )
    parts = by_part(members)

    warnings = [*layout.warnings, *solved.warnings, *_material_warnings(model, analysis.plasticity)]
    results, gaps, flows = {}, {}, {}
    checks, strained = strain_checks(solutions)
    burst, unburst = bursts(case, design, solved)
    warnings += [*strained, *unburst]
    for name, solution in solutions.items():
        gaps[name] = gap_fields(solution)
        common = _read_state(layout, solution, parts, gaps[name], analysis.bands)
        if name in burst:
            common = burst[name].added_to(common)
            checks += [] if states[name].proof_test and burst[name].intact >= 1 else [burst[name].check(name)]
        if coupled := solved.coupled.get(name):
            agreed = coupled.temperatures
            if name in users_thermal and design.thermal_model(states[name]):
                warnings.append(f'State "{name}": your thermal function takes the place of its own heat balance.')
            states[name] = states[name].at(agreed)
            settled = ThermalResult(
                iterations=coupled.iterations, gas_temperatures=list(agreed.gas), temperatures=dict(agreed.parts)
            )
            common = common.replace(thermal=settled)
        own_model, rating = bool(coupled) and name not in users_thermal, solved.ratings.get(name)
        with in_state(name):
            outputs = design.outputs(
                Solved(name, states[name], solution, common, gaps[name], analysis, own_model, solved.allowable, rating)
            )
        results[name] = outputs.result
        flows[name] = outputs.flow
        checks += outputs.checks
        found = state_warnings(
            solution, results[name], parts, analysis.large_deflection, analysis.plasticity, bool(case.cycles)
        )
        warnings += [f'State "{name}": {warning}' for warning in (*found, *outputs.warnings)]
    if not analysis.large_deflection:
        warnings += past_linear_theory(solutions, parts)

    service, unsolved = service_of(case, design, solved, states, results)
    assessment = assess(members, service)
    safety = Safety.of([*assessment.checks, *checks])
    warnings += [*unsolved, *assessment.warnings]
    if safety.factor is not None:
        warnings += omissions.omitted_cycles(members, service, safety.factor)
        warnings += omissions.omitted_weld_classes(members, service, safety.factor)
        warnings += omissions.omitted_heat(members, service)
        warnings += omissions.omitted_liquid_heat(members, service, states, safety.factor)
        warnings += omissions.omitted_buckling(members, service, analysis, drawn=case.design.kind == "mesh")
        warnings += omissions.wrinkles_ahead(service, safety.factor)
        warnings += omissions.late_proof_test(states)
        warnings += omissions.omitted_expansion(design, model, states, results)
    warnings += omissions.unresolved_fields(model, service)
    warnings += [*omissions.omitted_air(service, states), *omissions.unused_length(analysis, model)]
    return Result(
        safety=safety,
        warnings=said_once(warnings),
        states=results,
        code=code_result(case, members, service, checks),
        mass=Mass.of({**masses(model), **layout.masses}),
        mesh=_mesh_size(solved.solver),
        fields=full_model_fields(solutions, gaps, assessment.working_points, flows),
    )


def _read_state(
    layout: Layout, solution: Solution, parts: dict[str, list[Member]], gaps: tuple[GapField | None, ...], bands: int
) -> StateResult:
    mesh, buckling, instability = solution.model.mesh, solution.buckling, solution.instability
    motions = {group: solution.motion[mesh.nodes(group)].mean(axis=0) for group in layout.probes}
    return StateResult(
        parts={
            name: read_part(solution, members, layout.centres.get(name, layout.centre))
            for name, members in parts.items()
        },
        cavities=read_cavities(solution, gaps, layout.centre, bands),
        probes={group: ProbeResult(displacement=point(m[:3]), rotation=point(m[3:])) for group, m in motions.items()},
        contacts=read_contacts(solution),
        joints=read_joints(solution),
        buckling_factor=buckling.factor if buckling else None,
        buckling_at=point(mesh.points[np.linalg.norm(buckling.mode[:, :3], axis=1).argmax()]) if buckling else None,
        instability=None
        if instability is None
        else InstabilityResult(
            load_fraction=instability.fraction,
            gauge_pressures=instability.pressure.tolist(),
            part=instability.part,
            at=point(instability.at),
        ),
    )


def _mesh_size(solver: Solver) -> MeshSize:
    model, mesh = solver.model, solver.model.mesh
    return MeshSize(
        unknowns=int((~solver.system.held()).sum()),
        nodes=len(mesh.points),
        elements=len(mesh.faces) + sum(len(mesh.curves[beam.group]) for beam in model.beams),
        mirrors=list(model.mirrors),
    )


def _material_warnings(model: Model, plasticity: bool) -> Iterator[str]:
    for section in model.sections:
        thickness = model.thickness[model.mesh.surfaces[section.group]].max()
        if thin_gauge := section.material.thickness_warning(thickness, section.part):
            yield thin_gauge
        if (test := section.material.test) and test.note:
            yield f'The tensile test of "{section.part}": {test.note}.'
        if test and (section.material.endurance_limit or 0.0) > MOST_ENDURANCE * test.ultimate_strength:
            yield (
                f'The endurance_limit of "{section.part}" is over half the ultimate strength of its tensile test. '
                "Few metals reach that: give the limit of the metal that was tested."
            )
        if plasticity and not (section.material.curve or section.material.glass):
            yield f'The material of "{section.part}" has no yield_strength or hardening, so it stays elastic.'
