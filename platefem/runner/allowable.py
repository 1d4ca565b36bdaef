"""The allowable pressure: that which, cycled from none, brings the safety factor to 1."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from platefem.designs.case import Case
from platefem.designs.common.further import AllowableLoad
from platefem.designs.common.structure import Layout, Structure
from platefem.errors import InputError, SolutionError
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.solver import Solver
from platefem.postprocess.assessment import assess
from platefem.postprocess.ductility import strain_checks
from platefem.postprocess.members import members_of
from platefem.postprocess.service import GlassLoad, Pair, Service

MOST_TRIALS = 20
CLOSE_ENOUGH = 0.01  # of the safety factor: the secant's last step then leaves about a tenth of that
SLOPES = (0.3, 2.0)  # of log stress over log pressure: from a membrane's to a softening shell's
RETREAT = 0.5  # of a pressure under which the part has no stable shape


def allowable_pressure(
    case: Case, design: Structure, layout: Layout, solver: Solver, solutions: Mapping[str, Solution]
) -> tuple[float | None, list[str]]:
    """The pressure, if the design and the case want it, and any warning. All the case's cycles count as full ones."""
    analysis, model, wanted = case.analysis, solver.model, design.allowable_load(case.states)
    if analysis.allowable_pressure and not wanted:
        raise InputError("analysis.allowable_pressure is for the kinds channel and absorber. Leave it out.")
    if not wanted or not (wanted.by_default if analysis.allowable_pressure is None else analysis.allowable_pressure):
        return None, []
    proof = _last_proof(case, solutions) if wanted.as_proved else None
    if proof and strain_checks({"": proof})[0]:
        return None, ["There is no allowable pressure, as the proof test strains the metal past its limit."]
    if analysis.plasticity and not proof:
        solver, solutions = Solver(model, large_deflection=analysis.large_deflection), {}
    members = members_of(model, solver.recovery.stress_points, [], analysis.hot_spot_length, layout.attachments)
    times = sum(cycles.count for cycles in case.cycles) or None
    temperatures = {member.part: wanted.temperature for member in members if wanted.temperature}
    try:
        trials = _Trials(wanted, solver, solutions, proof)
    except SolutionError:
        return None, ["No allowable pressure was found: the part has no stable shape after its proof test."]

    def safety_factor(solution: Solution) -> float | None:
        service = Service(
            {"": solution},
            ("",),
            (Pair(("",), times),),
            (GlassLoad("", solution, "permanent"),),
            rest=trials.unloaded(solution),
            proved={"": trials.rest} if trials.rest else {},
            temperatures={"": temperatures},
            welds=layout.welds,
            attachments=layout.attachments,
        )
        return min((check.factor for check in assess(members, service).checks), default=None)

    pressure, slope, last, has_failed = wanted.start, 1.0, None, False
    for _ in range(MOST_TRIALS):
        try:
            factor = safety_factor(trials.under(pressure))
        except SolutionError:
            if has_failed:
                break
            pressure, has_failed = RETREAT * (pressure + (last[0] if last else 0.0)), True
            continue
        if factor is None:
            return None, []
        # The secant method, on the logarithms of pressure and factor.
        margin = float(np.log(factor))
        if last:
            slope = float(np.clip((last[1] - margin) / np.log(pressure / last[0]), *SLOPES))
        settled = abs(margin) < (CLOSE_ENOUGH if last else CLOSE_ENOUGH / 10)
        last, pressure = (pressure, margin), pressure * float(np.exp(margin / slope))
        if settled:
            return pressure, []
    return None, ["No allowable pressure was found: the part has no stable shape near it."]


def _last_proof(case: Case, solutions: Mapping[str, Solution]) -> Solution | None:
    """The last proof test, if the metal has yielded by then."""
    states: Mapping[str, Any] = case.states
    proofs = [solutions[name] for name, state in states.items() if state.proof_test]
    return proofs[-1] if proofs and proofs[-1].stresses.plastic_strain.any() else None


class _Trials:
    """Solves the part under trial pressures. `rest` is the part unloaded after its `proof` test, if it has had one."""

    def __init__(
        self, wanted: AllowableLoad, solver: Solver, solutions: Mapping[str, Solution], proof: Solution | None
    ) -> None:
        self.wanted, self.solver, self.rest = wanted, solver, None
        self.known = list(solutions.values())
        if proof:
            following = self.known[self.known.index(proof) + 1 :]
            is_rest = following and following[0].loads == wanted.loads(0.0)
            self.rest = following[0] if is_rest else solver.solve(wanted.loads(0.0), proof)
            self.known = following[1:2] if is_rest else []
        self.latest: Solution | None = None

    def unloaded(self, trial: Solution) -> Solution | None:
        """The part at rest after a trial, which may have made it yield further."""
        if self.rest and (trial.stresses.plastic_strain > self.rest.stresses.plastic_strain).any():
            return self.solver.solve(self.wanted.loads(0.0), trial)
        return self.rest

    def under(self, pressure: float) -> Solution:
        """An elastic part goes on from the last trial, which is near. A yielding one would remember it."""
        loads = self.wanted.loads(pressure)
        known = next((solution for solution in self.known if solution.loads == loads), None)
        self.latest = known or self.solver.solve(loads, self.rest or self.latest, post_buckling=False)
        return self.latest
