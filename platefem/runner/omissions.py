"""Warnings for what a case leaves out, where that could change its verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from platefem.checks.welds import published_class
from platefem.constants import ATMOSPHERE, ZERO_CELSIUS
from platefem.designs.common.analysis import Analysis
from platefem.designs.common.structure import Structure
from platefem.fem.elements.stress import largest_principal, von_mises
from platefem.fem.model.model import Beam, Model, Section
from platefem.inputs import mm, mpa
from platefem.postprocess.assessment import assess
from platefem.postprocess.fatigue import toe_usage
from platefem.postprocess.members import Member
from platefem.postprocess.metal import Metal
from platefem.postprocess.service import Pair, Service
from platefem.results.state import StateResult
from platefem.runner.service import known_temperatures

LOWER = 0.98  # a factor must fall below this share of the reported one to be worth a warning
MUCH_LOWER = 0.75  # heat takes more than this only where residual stress is near the hot strength
HOT_WATER = 80 + ZERO_CELSIUS
UNLIKE = 1e-6  # 1/K: parts whose expansions differ by less strain each other by under 20 MPa in 100 K
SMALL_STRAIN = 2e-5  # a mismatch of about 2 MPa
WARM = 100 + ZERO_CELSIUS  # common metals keep most of their strength up to here
RELAXES = 250 + ZERO_CELSIUS  # above this, tempered soda-lime glass loses its prestress in time
FLAGPOLE = np.pi**2 / 48  # Euler's stress over E (t/L)² of a strip that is free at one end: the least of any sheet
ATMOSPHERES = (0.94 * ATMOSPHERE, 1.04 * ATMOSPHERE)  # the air's pressure in any weather, up to about 300 m


def omitted_cycles(members: list[Member], service: Service, factor: float) -> Iterator[str]:
    metals = [member for member in members if not member.material.glass]
    if service.counted:
        cycled = {name for pair in service.pairs for name in pair.states}
        if metals and (idle := [name for name in service.in_service if name not in cycled]):
            yield f'No [[cycles]] table names the state "{idle[0]}", so it adds no fatigue damage. Add it if it recurs.'
        fewest = min(pair.times or 0.0 for pair in service.pairs)
        for member in metals:
            if (curve := member.material.sn_curve) and fewest < curve[0][1]:
                yield (
                    f'The sn_curve of "{member.part}" starts at {curve[0][1]:,.0f} cycles, and is continued to '
                    f"{fewest:,.0f}. Real curves flatten there: add a point if fatigue matters."
                )
        yield from _wider_cycle(metals, service, factor, fewest)
        if not metals:
            yield "[[cycles]] has no effect: no part is of metal, and glass is judged by the duration of its loads."
    elif len(service.in_service) > 1:
        from_rest = assess(metals, replace(service, pairs=tuple(Pair((name,)) for name in service.in_service)))
        if from_rest.factor < LOWER * factor:
            worst = min(from_rest.checks, key=lambda check: check.factor)
            yield (
                f'The metal is taken to cycle only between the states. If it is ever unloaded, the cycle to "'
                f'{worst.states[0]}" governs, with a factor of {worst.factor:.3g} for endurance. Add an unloaded '
                'state, or [[cycles]] with between = ["unloaded", …] and a count.'
            )


def _wider_cycle(metals: list[Member], service: Service, factor: float, count: float) -> Iterator[str]:
    """A part that goes from A to B and from B to C also goes from A to C."""
    listed = [{*pair.states, *[""] * (2 - len(pair.states))} for pair in service.pairs]
    unlisted = [both for both in combinations(sorted(set().union(*listed)), 2) if set(both) not in listed]
    if not (metals and unlisted):
        return
    wider = assess(metals, replace(service, pairs=tuple(Pair(tuple(filter(None, x)), count) for x in unlisted)))
    if wider.factor < LOWER * factor:
        first, second = [*min(wider.checks, key=lambda check: check.factor).states, "unloaded"][:2]
        yield (
            f'No [[cycles]] table has the cycle between "{first}" and "{second}", which is wider than those listed. '
            f"If it comes {count:,.0f} times, the factor is {wider.factor:.3g}. List it if the part goes through it."
        )


def omitted_buckling(members: list[Member], service: Service, analysis: Analysis, drawn: bool) -> Iterator[str]:
    """Linear theory does not see that a compressed sheet is unstable. Large deflection does, but gives no margin: that
    matters where a part of the user's own, `drawn` shape is pressed more than it is bent.
    """
    for name, solution in service.solutions.items():
        if analysis.buckling or solution.buckling or (analysis.large_deflection and not drawn):
            continue
        model = solution.model
        span = model.mesh.extent * (2 if model.mirrors else 1)
        for member in filter(lambda member: member.samples and not member.local.all(), members):
            if model.sections[member.number].ply:  # one ply is compressed whenever a laminate bends
                continue
            thickness = model.thickness[model.face_section == member.number]
            stress = member.stress(solution)[~member.local]
            membrane = stress.mean(axis=1)
            least = FLAGPOLE * member.material.E * (thickness[thickness > 0].min() / span) ** 2
            compressed = f'State "{name}": "{member.part}" is compressed in its plane'
            if not analysis.large_deflection and largest_principal(-membrane).max() > least:
                yield (
                    f"{compressed}, and linear theory does not show whether it buckles. Set analysis.buckling = true, "
                    "or analysis.large_deflection = true."
                )
            pressed = -membrane[:, :2].sum(axis=1).mean() > max(least, von_mises(stress).mean() / 2)
            if analysis.large_deflection and pressed:
                yield f"{compressed}, and its margin against collapse is not sought. Set analysis.buckling = true."


def wrinkles_ahead(service: Service, factor: float) -> Iterator[str]:
    """The stresses of a state say nothing of those beyond a bifurcation, and no collapse is sought there."""
    for name, solution in service.solutions.items():
        wrinkles = solution.buckling.factor if solution.buckling and not solution.collapse else np.inf
        if 1 <= wrinkles < factor:
            yield (
                f'State "{name}": the sheet wrinkles at {wrinkles:.3g} times the load, which is less than the safety '
                f"factor of {factor:.3g}. Stresses rise faster beyond that, and the part may soon collapse. "
                f"To count on more than {wrinkles:.3g}, add a state at the load that you need."
            )


def omitted_weld_classes(members: list[Member], service: Service, factor: float) -> Iterator[str]:
    for member in members:
        material = member.material
        if material.glass or published_class(material) or not (member.samples and material.endurance_limit):
            continue
        metal = Metal(member, service)
        if any(
            weld.lap and not weld.fatigue_class and member.on(metal.mesh.nodes(weld.group)).any()
            for weld in service.welds
        ):
            yield (
                f'No fatigue class is published for welds in the metal of "{member.part}", so that of aluminium is '
                "scaled by Young's modulus. Give weld_class from tests."
            )
        usages = (toe_usage(metal, bond) for bond in service.attachments if not bond.fatigue_class)
        lowest = min((check.factor for x in usages if x for check, _ in x.checks(member)), default=factor)
        if lowest < LOWER * factor:
            yield (
                f'The toe of the bond on "{member.part}" is judged as plain metal, since no fatigue class is published '
                f"for it. With the notch of a weld its factor would be about {lowest:.2g}. Give weld_class from tests."
            )


def omitted_heat(members: list[Member], service: Service) -> Iterator[str]:
    for material in dict.fromkeys(member.material for member in members):
        parts = {
            x.part: service.temperature(x.part, service.in_service) or 0.0 for x in members if x.material == material
        }
        part, hottest = max(parts.items(), key=lambda item: item[1])
        reaches = f'"{part}" reaches {hottest - ZERO_CELSIUS:.0f} °C'
        if material.glass not in (None, "annealed") and hottest > RELAXES:
            yield f"{reaches}, where {material.glass} glass loses its prestress in time. Check it as annealed too."
        if material.glass or not material.yield_strength:
            continue
        if not material.hot_strength and hottest > WARM:
            yield f"{reaches}, but its material has no hot_strength, so it is judged as if cold. Add that key."
        if material.hot_strength and hottest > material.hot_strength[-1][0] + 0.5:
            yield (
                f"{reaches}, past the end of its material's hot_strength. Continued, that leaves it "
                f"{100 * material.retention(hottest):.0f} % of its strength: confirm this."
            )
        if material.softening_temperature and hottest > material.softening_temperature + 0.5:
            yield (
                f"{reaches}. Above {material.softening_temperature - ZERO_CELSIUS:.0f} °C this metal creeps under "
                "lasting load, and a half-hard temper softens over the years. Neither is computed: for long times at "
                "this heat, allow for creep, and check a half-hard part with the soft temper too."
            )


def omitted_liquid_heat(
    members: list[Member], service: Service, states: Mapping[str, Any], factor: float
) -> Iterator[str]:
    """A part that is made to carry a hot liquid, and that no state gives a temperature."""
    in_service = service.in_service
    if not hasattr(states[in_service[0]], "fluid_temperature") or any(map(service.temperatures.get, in_service)):
        return
    metals = [member for member in members if not member.material.glass]
    heated = {name: {member.part: HOT_WATER for member in metals} for name in in_service}
    hot = assess(metals, replace(service, temperatures={**service.temperatures, **heated})).factor
    if hot < 1 <= factor or hot < MUCH_LOWER * factor:
        yield (
            f"No state gives a temperature, so the metal has its cold strength. At {HOT_WATER - ZERO_CELSIUS:.0f} °C "
            f"the safety factor would be {hot:.3g}. Give fluid_temperature."
        )


def omitted_expansion(
    design: Structure, model: Model, states: Mapping[str, Any], results: Mapping[str, StateResult]
) -> Iterator[str]:
    """Only parts that are joined can strain each other."""
    members: list[Section | Beam] = [*model.sections, *model.beams]
    materials = {x.part: x.material for x in members if x.material.expansion is not None}
    if len(materials) < 2 or not (model.ties or model.beams or any(x.to for x in model.springs) or _share_nodes(model)):
        return
    stiffest = max(material.E for material in materials.values())
    start, applied = design.stress_free_temperature, {name: design.loads(x).heating for name, x in states.items()}
    said = False
    for name, state in states.items():
        known = known_temperatures(design, state, results[name])
        free = [(x.expansion or 0.0) * (known.get(part, start) - start) for part, x in materials.items()]
        if not applied[name] and max(free) - min(free) > SMALL_STRAIN:
            said = True
            yield (
                f'State "{name}": thermal expansion is left out, though the joined parts would differ in it by '
                f"{1e3 * (max(free) - min(free)):.2g} mm/m. Held rigidly, that is up to "
                f"{mpa(round(stiffest * (max(free) - min(free)), -6))}, which can decide the verdict. "
                "Set thermal_strain = true."
            )
        elif applied[name] and (missing := [part for part in materials if part not in applied[name]]):
            yield (
                f'State "{name}": "{missing[0]}" has no temperature, so it stays at {start - ZERO_CELSIUS:.0f} °C '
                "while the parts that it is joined to expand. Add it to `temperatures`."
            )
    expansions = [material.expansion or 0.0 for material in materials.values()]
    if not said and not any(applied.values()) and (apart := max(expansions) - min(expansions)) > UNLIKE:
        yield (
            "Thermal expansion is left out, since no state gives the temperatures of the parts. They are joined and "
            f"expand differently: each 10 K strains them by up to {mpa(round(10 * apart * stiffest, -5))}, which can "
            "decide the verdict. Give the temperatures."
        )


def _share_nodes(model: Model) -> bool:
    parts: dict[str, set[int]] = {}
    for section in model.sections:
        parts.setdefault(section.part, set()).update(model.mesh.nodes(section.group).tolist())
    return sum(map(len, parts.values())) > len(set().union(*parts.values()))


def omitted_air(service: Service, states: Mapping[str, Any]) -> Iterator[str]:
    for name, state in states.items():
        air = service.solutions[name].loads.ambient_pressure
        if getattr(state, "air_pressure", air) is None and not ATMOSPHERES[0] <= air <= ATMOSPHERES[1]:
            yield (
                f'State "{name}": no ambient pressure is given, so it is taken as the fill\'s {air / 1e3:.4g} kPa. '
                f"Air at sea level would add {abs(ATMOSPHERE - air) / 1e3:.3g} kPa of load. "
                "Give ambient_pressure or altitude."
            )


def late_proof_test(states: Mapping[str, Any]) -> Iterator[str]:
    first, *later = states
    if not states[first].proof_test and (tests := [name for name in later if states[name].proof_test]):
        yield (
            f'The state "{first}" comes before the proof test "{tests[0]}", so it is judged on the untested part. '
            "States follow one another in the order of the file."
        )


def unused_length(analysis: Analysis, model: Model) -> Iterator[str]:
    length = analysis.hot_spot_length
    if length != Analysis.model_fields["hot_spot_length"].default and length > model.thickness.max() / 2:
        yield f"analysis.hot_spot_length ({mm(length)}) has no effect: hot spots are read within half a thickness."


def unresolved_fields(model: Model, service: Service) -> Iterator[str]:
    """The elements see a temperature field only at their nodes."""
    mesh = model.mesh
    for name, solution in service.solutions.items():
        for number, section in enumerate(model.sections):
            if not (uneven := solution.loads.uneven_heating.get(section.part)):
                continue
            true, seen = [], []
            for shape, _, nodes in mesh.blocks(np.flatnonzero(model.face_section == number)):
                N = shape.at_quadrature[0]
                true.append(uneven.temperature.at(N @ mesh.points[nodes]).ravel())
                seen.append((uneven.temperature.at(mesh.points[nodes]) @ N.T).ravel())
            missed = np.abs(np.concatenate(true) - np.concatenate(seen)).max()
            if missed > max(0.1 * np.ptp(np.concatenate(true)), 1.0):
                yield (
                    f'State "{name}": the mesh of "{section.part}" misses its temperature field by up to '
                    f"{missed:.2g} K between the nodes. Raise analysis.refine."
                )
