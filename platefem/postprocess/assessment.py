"""Every member against every limit that applies to it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from platefem.arrays import Array
from platefem.checks.haigh import FatigueStrength, haigh_factor, tensile_mean, working_point
from platefem.mesh.geometry import place
from platefem.postprocess.fatigue import parent_usage, weld_usages
from platefem.postprocess.glass import glass_usage
from platefem.postprocess.members import Member
from platefem.postprocess.metal import Metal
from platefem.postprocess.service import Service
from platefem.postprocess.usage import Usage
from platefem.postprocess.yielding import shakedown_usage, yield_usage
from platefem.results.record import point
from platefem.results.safety import HIGHEST_FACTOR, LimitCheck

STRENGTHS = ("yield_strength", "ultimate_strength", "endurance_limit")
MAY_GOVERN = 3  # an unresolved peak reads too low, so one within this multiple of the lowest factor may be the lowest


@dataclass
class Assessment:
    """`working_points` is for the Haigh diagram, which only a check for endurance has."""

    checks: list[LimitCheck] = field(default_factory=list)
    working_points: dict[str, Array] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def factor(self) -> float:
        return min((check.factor for check in self.checks), default=HIGHEST_FACTOR)


def assess(members: list[Member], service: Service) -> Assessment:
    found = Assessment(checks=list(_stability_checks(service)))
    unresolved = []
    for member in members:
        found.warnings += _missing_strengths(member)
        if member.material.glass:
            usages = [glass_usage(member, service)]
        elif any(getattr(member.material, key) for key in (*STRENGTHS, "sn_curve")):
            usages = _metal_usages(Metal(member, service), found.working_points)
        else:
            continue
        for check, peak in (pair for usage in usages for pair in usage.checks(member)):
            found.checks.append(check)
            if not peak.resolved:
                unresolved.append(check)
    if unresolved and (worst := min(unresolved, key=lambda check: check.factor)).factor < MAY_GOVERN * found.factor:
        found.warnings.append(
            f'The hot spot ({worst.cause}) in "{worst.part}" at {place(np.array(worst.at))} is not resolved. It keeps '
            "its raw stress, which grows as the mesh is refined, so its factor may be too high. Round a sharp corner, "
            "spread a load or a support over its real area, or raise analysis.refine."
        )
    return found


def _missing_strengths(member: Member) -> Iterator[str]:
    material = member.material
    given = {key: getattr(material, key) for key in STRENGTHS}
    given["endurance_limit"] = material.endurance_limit or material.sn_curve
    missing = [key for key, value in given.items() if not value]
    if material.glass or not missing:
        return
    if len(missing) < len(STRENGTHS):
        yield (
            f'The material of "{member.part}" has no {" or ".join(missing)}, so its safety factor leaves '
            "that limit out and may be too high. Add it to the material."
        )
    else:
        yield (
            f'The material of "{member.part}" has no strengths, so that part has no safety factor. '
            f"Give it {', '.join(STRENGTHS)}, or a `base` from the library."
        )


def _stability_checks(service: Service) -> Iterator[LimitCheck]:
    for name, solution in service.solutions.items():
        if collapse := solution.collapse:
            yield LimitCheck.of(
                1.0,
                collapse.factor,
                unit="",
                part=collapse.part,
                limit=collapse.kind,
                states=[name],
                at=point(collapse.at),
                source="The state's load; the multiple of it at which the perfect shape gives way.",
            )


def _metal_usages(metal: Metal, working_points: dict[str, Array]) -> list[Usage]:
    yields = metal.material.yield_strength is not None
    usages = [*filter(None, [parent_usage(metal)]), *([yield_usage(metal)] if yields else [])]
    if not metal.service.counted:
        earlier = working_points.get(metal.member.part, np.empty((0, 2)))
        working_points[metal.member.part] = np.concatenate([earlier, _working_points(metal, usages)])
    elif yields:
        usages.append(shakedown_usage(metal))
    return [*usages, *weld_usages(metal)]


def _working_points(metal: Metal, usages: list[Usage]) -> Array:
    """(points, 2) the mean and amplitude of each point's worst cycle, scaled to the usage that it was found to have.

    So one boundary, that of the cold and unworked metal, serves for hot, welded and hardened points and for hot spots.
    """
    strength = FatigueStrength(*(getattr(metal.material, key) or np.inf for key in STRENGTHS))
    points = []
    for cycle in metal.cycles:
        mean, amplitude = working_point(cycle.middle + cycle.swing / 2, cycle.middle - cycle.swing / 2)
        tensile = tensile_mean(cycle.middle)
        points.append(np.stack([np.where(tensile > 0, tensile, mean), amplitude], axis=-1))
    candidates = np.concatenate(points, axis=1)
    own = 1 / haigh_factor(candidates[..., 0], candidates[..., 1], strength)
    worst = np.arange(len(own)), own.argmax(axis=1)
    unit = candidates[worst] / np.maximum(own[worst], 1e-300)[:, None]
    usage = np.max([x.value.max(axis=0) for x in usages], axis=0)
    peaks = [unit[peak.sample] * peak.value for peak in metal.member.peaks(usage) if peak.spot]
    return np.vstack([(unit * usage[:, None])[~metal.member.local], *peaks])
