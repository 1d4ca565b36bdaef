"""The load path from one level to another, in steps that choose their own length."""

from collections.abc import Callable

import numpy as np

from platefem.errors import SolutionError
from platefem.fem.elements.term import Configuration, Tangent
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.solver.buckling import Buckling, NotDefinite, lowest_buckling
from platefem.fem.solver.instability import MARGIN, Instability, Unstable, ended, near_miss
from platefem.fem.solver.newton import NEAR, TOLERANCE, Equilibrium, Newton
from platefem.fem.solver.predictor import NUDGE, PLASTIC_STEP, Point, Predictor, corrected, nudged, predict
from platefem.fem.solver.stabilisation import ViscousStabilisation
from platefem.fem.solver.system import Residual

RESOLUTION = 4e-3  # a critical load is found to this fraction of itself
EFFORT = 600  # factorisations for one state


class LoadPath:
    """Follows stable equilibria from `start` to the level `end`; `visit` sees each, with its fraction of the load.

    Where the path ends or all but ends, at a limit point or a bifurcation, the load is recorded in `instability`.
    With `post_buckling` the structure then settles into the stable state that it would jump to, and goes on;
    `symmetric` then says whether the end is also stable against motions that break the mirror planes.
    """

    def __init__(
        self,
        newton: Newton,
        start: Residual,
        end: LoadArrays,
        post_buckling: bool,
        visit: Callable[[float, Residual], None],
        find_buckling: bool,
    ) -> None:
        self.newton, self.system = newton, newton.system
        self.start, self.end, self.post_buckling, self.visit = start, end, post_buckling, visit
        self.instability: Instability | None = None
        self.budget = self.system.factoriser.count + EFFORT
        self.symmetric = True
        self._pivoting = False
        self.find_buckling = find_buckling
        self.buckling: Buckling | None = None

    def follow(self) -> Equilibrium:
        last = self._while_stable(careful=False) or self._while_stable(careful=True)
        assert last is not None
        if last.fraction < 1 or self.instability:
            self.instability = self.instability or ended(self.system, last)
            stable, last = last, self._buckled(last, self.instability)
            self.symmetric = last is stable or self._stable_at_end(last.state)
        self.system.check_balance(last.state.residual)
        return last.state

    def jump_to(self, near: Configuration, instability: Instability | None) -> Equilibrium:
        """Skip the path, which a symmetric part of the structure has followed to the configuration `near`."""
        self.instability = instability
        residual, stabilisation = self.system.residual(near, self.end, {}), ViscousStabilisation(self.newton)
        still = np.zeros(len(residual.vector)), np.zeros(len(residual.gas.e))
        state = self.newton.solve(residual, still, self.end, {}) or stabilisation.solve(
            residual, still, self.end, {}, effort=3
        )
        if state is None:
            raise SolutionError(
                f"{instability}. No stable state was found beyond it. Lower the load or stiffen the part."
            )
        self.visit(1.0, state.residual)
        return state

    def _while_stable(self, careful: bool) -> Point | None:
        """The end of the load or of the stable path.

        Antisymmetric modes cost a factorisation each, so unless `careful` they are tested only at the end and once
        steps keep failing. None says that an untested point was unstable to one.
        """
        here, step, ceiling, failures = self._first(), 1.0, np.inf, 0
        onset: Instability | None = None
        while here.fraction < 1 and not self.instability:
            shortest = RESOLUTION * max(here.fraction, 1e-4)
            target = _target(here.fraction, max(min(step, here.predictor.max_step), shortest))
            step = target - here.fraction
            there = self._stepped(here, target)
            if there and (
                self._stable_at_end(there.state) if target == 1 else not careful or self._stable_in_all(there.state)
            ):
                self._accept(there)
                # A flat sheet stiffens far more than its first tangent knows, so the second step may be far longer.
                step *= 30 if here.fraction == 0 else 4 if len(there.state.errors) <= 5 else 2
                if careful and ceiling - target > 0.1 * target:
                    step = min(step, 0.7 * (ceiling - target))
                here = there
                if onset and target > (1 + 1.5 * MARGIN) * onset.fraction:
                    self.instability = onset
                elif not onset and failures > 2 and target < 1 and self.system.large:
                    onset = near_miss(self.system, here)
                continue
            failures += 1
            if not careful and (there or failures > 1 or step <= 1.02 * shortest):
                if here.fraction and not self._stable_in_all(here.state):
                    return None
                careful = True
            if step > 1.02 * shortest:
                step, ceiling = step / 2.5, target
            elif self._gas_may_hold:
                self._pivoting = True
            else:
                break
        return here

    def _buckled(self, here: Point, instability: Instability) -> Point:
        if not self.system.large:
            raise Unstable.past(instability, "Lower the load, or use a thicker or stronger sheet.")
        if not self.post_buckling:
            raise Unstable.past(instability, "Stiffen it, or set analysis.post_buckling = true to see where it goes.")
        stabilisation, growth = ViscousStabilisation(self.newton), 0.1
        while here.fraction < 1:
            target = _target(
                here.fraction, min(growth * max(here.fraction, 1e-3), PLASTIC_STEP if self.system.plastic else 1)
            )
            # At a limit point the path's tangent has no end, so it is no guide.
            length = 0.0 if here.fraction == instability.fraction else target - here.fraction
            state = stabilisation.solve(
                here.state.residual,
                (here.predictor.du * length, here.predictor.dp * length),
                self._load_at(target),
                here.state.residual.history,
                self._tolerance(target),
            )
            if self.system.factoriser.count > self.budget or (state is None and growth < 0.03):
                raise Unstable.past(
                    instability,
                    f"No stable state was found beyond {100 * here.fraction:.3g} %. Lower the load or stiffen it.",
                )
            if state:
                here = self._point(target, state)
                self._accept(here)
            growth = min(2 * growth, 1.0) if state else growth / 4
        return here

    def _load_at(self, fraction: float) -> LoadArrays:
        return self.start.load.towards(self.end, fraction)

    def _tolerance(self, fraction: float) -> float:
        return TOLERANCE if fraction == 1 else 1e-4 if self.system.plastic else NEAR

    def _first(self) -> Point:
        """The start, with the tangent of a state in which every yielded point unloads."""
        system, residual = self.system, self.start
        self.newton.scale = residual.work
        if residual.work or residual.history:
            tangent, factor = self.newton.factorised(residual, Tangent(geometric=system.large), self._pivoting)
        else:
            tangent, factor = self.newton.at_rest(residual)
        if factor is None and self._gas_may_hold:
            self._pivoting = True
            tangent, factor = self.newton.factorised(residual, Tangent(), pivoting=True)
        if factor is None:
            raise SolutionError(
                "the structure has no stiffness against some motion before any load. Look for parts that are joined "
                "only at a point or by a hinge, and for distorted elements."
            )
        return self._point(0.0, Equilibrium(residual, tangent, factor, []))

    def _point(self, fraction: float, state: Equilibrium) -> Point:
        if fraction == 1:
            return Point(fraction, state, Predictor(np.empty(0), np.empty(0), np.empty(0), max_step=0.0))
        ahead = nudged(self.system, state.residual, self._load_at(fraction + NUDGE))
        if not state.residual.work:
            self.system.check_balance(ahead)
            # Free thermal expansion ends with no stress at all: measure against a little of what holding it would take.
            self.newton.scale = 1e-8 * ahead.work / NUDGE**2
        return Point(fraction, state, predict(self.system, state, ahead))

    def _stepped(self, here: Point, target: float) -> Point | None:
        state = corrected(self.newton, here, target, self._load_at, self._tolerance(target), self._pivoting)
        return self._point(target, state) if state else None

    def _accept(self, point: Point) -> None:
        self.visit(point.fraction, point.state.residual)
        self.newton.scale = max(self.newton.scale, point.state.residual.work)
        if point.fraction < 1 and self.system.factoriser.count > self.budget:
            raise SolutionError(f"the load steps stall at {100 * point.fraction:.3g} % of the load. Lower the load.")

    @property
    def _gas_may_hold(self) -> bool:
        """Whether it is left to try for a structure that only its sealed gas keeps stable."""
        return bool(not self._pivoting and self.end.sealed.any() and self.system.large)

    def _stable_at_end(self, state: Equilibrium) -> bool:
        """The search for the buckling mode, if it is wanted, tests every parity on its way."""
        if not (self.find_buckling and self.system.large):
            return self._stable_in_all(state)
        try:
            self.buckling = lowest_buckling(self.system, state.residual, state.tangent, state.factor)
        except NotDefinite:
            return False
        return True

    def _stable_in_all(self, state: Equilibrium) -> bool:
        system = self.system
        others = system.dof_map.parities[1:] if system.large else []
        return all(system.factoriser.cholesky(state.tangent, system.held(parity)) for parity in others)


def _target(fraction: float, step: float) -> float:
    return 1.0 if step > 0.99 * (1 - fraction) else fraction + step
