"""The further analyses that a design lists."""

from typing import TYPE_CHECKING

import numpy as np

from platefem.designs.common.analysis import Analysis
from platefem.designs.common.further import AllowableLoad, EfficiencyTest
from platefem.errors import PlatefemError, SolutionError
from platefem.fem.model.model import Model
from platefem.fem.solver.solver import Solver
from platefem.mesh.gap_field import GapField
from platefem.postprocess.assessment import assess
from platefem.postprocess.members import members_of
from platefem.postprocess.service import GlassLoad, Pair, Service
from platefem.runner.coupling import GapsAt

if TYPE_CHECKING:
    from platefem.thermal.efficiency import Rating

MOST_TRIALS = 20
CLOSE_ENOUGH = 2e-3  # of the safety factor
SLOPES = (0.3, 2.0)  # of log stress over log pressure: from a membrane's to a softening shell's


def allowable_pressure(wanted: AllowableLoad, model: Model, analysis: Analysis) -> tuple[float | None, list[str]]:
    """The pressure and any warning, by the secant method on the logarithms of pressure and factor."""
    solver = Solver(model, large_deflection=analysis.large_deflection)
    members = members_of(model, solver.recovery.stress_points, [], analysis.hot_spot_length)
    temperatures = {member.part: wanted.temperature for member in members if wanted.temperature}
    pressure, slope, last = wanted.start, 1.0, None
    for _ in range(MOST_TRIALS):
        try:
            solution = solver.solve(wanted.loads(pressure))
        except SolutionError:
            break
        service = Service(
            {"": solution},
            ("",),
            (Pair(("",)),),
            (GlassLoad("", solution, "permanent"),),
            temperatures={"": temperatures},
        )
        if not (checks := assess(members, service).checks):
            return None, []
        margin = float(np.log(min(check.factor for check in checks)))
        if last:
            slope = float(np.clip((last[1] - margin) / np.log(pressure / last[0]), *SLOPES))
        last, pressure = (pressure, margin), pressure * float(np.exp(margin / slope))
        if abs(margin) < CLOSE_ENOUGH:
            return pressure, []
    return None, ["No allowable pressure was found: the part has no stable shape near it."]


def rated(test: EfficiencyTest, gap: GapField, gaps_at: GapsAt) -> "Rating":
    from platefem.thermal.efficiency import rate_collector

    try:
        return rate_collector(
            test.network,
            gap,
            test.conditions,
            gaps_at=gaps_at,
            parts=test.parts,
            temperature_differences=test.temperature_differences,
        )
    except PlatefemError as error:
        error.args = (f"on the efficiency curve: {error}",)
        raise
