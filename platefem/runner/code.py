"""The record of a check to a code."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from platefem.designs.case import Case
from platefem.postprocess.glass import glass_usage
from platefem.postprocess.members import Member
from platefem.postprocess.service import Service
from platefem.results.code import CodeFactor, CodeResult, CombinationResult
from platefem.results.safety import LimitCheck


def code_result(
    case: Case, members: Sequence[Member], service: Service, checks: Sequence[LimitCheck]
) -> CodeResult | None:
    """None if the case has no actions. `checks` are the design's own, among them those of deflection."""
    if (combiner := case.combiner) is None:
        return None
    found = [check for check in checks if check.limit == "deflection"]
    for load in (load for load in service.glass_loads if load.code):
        alone = replace(service, glass_loads=(load,))
        found += [check for member in members for check, _ in glass_usage(member, alone).checks(member)]
    states: dict[str, Any] = case.states
    combinations = {}
    for name, state in states.items():
        if combination := state.combination:
            worst = min((check for check in found if check.states == [name]), key=lambda check: check.factor)
            combinations[name] = CombinationResult(
                limit=combination.limit,
                terms=combination.terms,
                duration=state.load_duration,
                kmod=combiner.strength(combination).kmod if combination.limit == "strength" else None,
                factor=worst.factor,
                part=worst.part,
            )
    values = [*((name, factor, "") for name, factor in combiner.factors.items()), *combiner.quantities]
    return CodeResult(
        name=combiner.actions.code,
        governing=min(combinations, key=lambda name: combinations[name].factor),
        factors={
            name: CodeFactor(value=factor.value, unit=unit, source=factor.source, confirmed=factor.confirmed)
            for name, factor, unit in values
        },
        combinations=combinations,
    )
