"""Safety factors at every point: Haigh's for metals over all pairs of states, EN 16612's for glass."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from platefem.arrays import Array
from platefem.checks.glass import design_strength
from platefem.checks.haigh import FatigueStrength, fatigue_governs, haigh_factor, working_point
from platefem.fem.elements.stress import largest_principal
from platefem.fem.solver.solution import Solution
from platefem.mesh.geometry import place
from platefem.postprocess.members import Member
from platefem.results.record import point
from platefem.results.safety import HIGHEST_FACTOR, HotSpot, Verdict

STRENGTHS = ("yield_strength", "ultimate_strength", "endurance_limit")


@dataclass(frozen=True, eq=False)
class Service:
    """What the parts go through.

    solutions: every state; glass must carry each, for its time in `durations`.
    cycled: the states that metal cycles between. If there is only one, it cycles from `rest`, or from no stress.
    strength_factors: by curve group, the fraction of the strengths that holds on it.
    """

    solutions: Mapping[str, Solution]
    durations: Mapping[str, str | float]
    cycled: tuple[str, ...]
    rest: Solution | None
    strength_factors: Mapping[str, float]


@dataclass
class Assessment:
    verdicts: list[Verdict] = field(default_factory=list)
    working_points: dict[str, Array] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Usage:
    """At each point: one over its factor, the limit, and the number of its `cases` entry that governs."""

    value: Array
    limit: np.ndarray
    case: np.ndarray
    cases: list[tuple[str, ...]]


def assess(members: list[Member], service: Service) -> Assessment:
    found = Assessment()
    unresolved = []
    for member in members:
        material = member.material
        missing = [key for key in STRENGTHS if getattr(material, key) is None]
        if material.glass:
            usage = _glass(member, service)
        elif len(missing) < len(STRENGTHS):
            usage, points = _metal(member, service)
            earlier = found.working_points.get(member.part, np.empty((0, 2)))
            found.working_points[member.part] = np.concatenate([earlier, points])
            if missing:
                found.warnings.append(
                    f'The material of "{member.part}" has no {" or ".join(missing)}, so its safety factor leaves '
                    "that limit out and may be too high. Add it to the material."
                )
        else:
            found.warnings.append(
                f'The material of "{member.part}" has no strengths, so that part has no safety factor. '
                f"Give it {', '.join(STRENGTHS)}, or a `base` from the library."
            )
            continue
        for peak in member.peaks(usage.value):
            verdict = Verdict(
                factor=1 / max(peak.value, 1 / HIGHEST_FACTOR),
                part=member.part,
                limit=str(usage.limit[peak.sample]),
                states=list(usage.cases[usage.case[peak.sample]]),
                at=point(member.place(peak)),
            )
            found.verdicts.append(HotSpot(**dict(verdict), cause=peak.spot.cause) if peak.spot else verdict)
            if peak.spot and not peak.spot.resolved:
                unresolved.append((verdict.factor, f"({peak.spot.cause}) at {place(peak.spot.at)}"))
    # On a coarse mesh a hot spot reads too low, so one that seems not to govern still may.
    if unresolved and min(unresolved)[0] < 3 * min(verdict.factor for verdict in found.verdicts):
        found.warnings.append(
            f"The mesh does not resolve the hot spot {min(unresolved)[1]}, so its factor depends on the mesh. Make "
            "the elements there smaller than half of analysis.hot_spot_length, and that length small against the part."
        )
    return found


def _glass(member: Member, service: Service) -> _Usage:
    usage = np.array(
        [
            largest_principal(member.stress(solution)).max(axis=1)
            / design_strength(member.material, service.durations[name])
            for name, solution in service.solutions.items()
        ]
    )
    limit = np.full(usage.shape[1], "glass strength")
    return _Usage(
        usage.max(axis=0) / _kept(member, service), limit, usage.argmax(axis=0), [(n,) for n in service.solutions]
    )


def _metal(member: Member, service: Service) -> tuple[_Usage, Array]:
    """The usage, and the (mean, amplitude) of the worst cycle at each point that counts."""
    strength = FatigueStrength(*(getattr(member.material, key) or np.inf for key in STRENGTHS))
    stresses = {name: member.stress(service.solutions[name]) for name in service.cycled}
    cycles: list[tuple[str, ...]] = [*combinations(service.cycled, 2)] or [service.cycled]
    count = len(member.at)
    worst, case, points = np.full(count, -1.0), np.zeros(count, int), np.zeros((count, 2))
    for number, names in enumerate(cycles):
        first = stresses[names[0]]
        second = stresses[names[1]] if names[1:] else member.stress(service.rest) if service.rest else 0 * first
        mean, amplitude = working_point(first, second)
        usage = 1 / haigh_factor(mean, amplitude, strength)
        face = np.arange(count), usage.argmax(axis=1)
        worse = usage[face] > worst
        worst[worse], case[worse] = usage[face][worse], number
        points[worse] = np.column_stack([mean[face], amplitude[face]])[worse]
    limit = np.where(fatigue_governs(points[:, 0], points[:, 1], strength), "fatigue", "yield")
    kept = _kept(member, service)
    found = _Usage(worst / kept, limit, case, cycles)
    points /= kept[:, None]
    peaks = [peak for peak in member.peaks(found.value) if peak.spot and peak.value > 0]
    structural = [points[peak.sample] * peak.value / found.value[peak.sample] for peak in peaks]
    return found, np.vstack([points[member.samples.nominal] if member.samples else points, *structural])


def _kept(member: Member, service: Service) -> Array:
    """(points,) the fraction of the material's strengths at each."""
    mesh = next(iter(service.solutions.values())).model.mesh
    kept = np.ones(len(member.at))
    for group, factor in service.strength_factors.items():
        kept[np.flatnonzero(np.isin(member.nodes, mesh.nodes(group)))] = factor
    return kept
