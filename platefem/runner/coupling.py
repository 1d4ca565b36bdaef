"""One state solved again and again, at the temperatures that a thermal model asks for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from platefem.constants import ZERO_CELSIUS
from platefem.designs.common.structure import Structure
from platefem.errors import InputError, SolutionError
from platefem.fem.model.loads import Loads, Sealed
from platefem.fem.solver.solution import Solution
from platefem.fem.solver.solver import Solver
from platefem.mesh.gap_field import GapField
from platefem.postprocess.cavities import gap_field, gap_fields
from platefem.thermal.coupling import Temperatures

Solve = Callable[[Loads, Solution | None], Solution]
GapsAt = Callable[[Temperatures], list[GapField]]


class Heating:
    """`gaps_at` solves the `state`, which follows the solution `before`, and leaves the result in `last`.

    A solve starts from the `last` one, unless the way there matters: with plasticity, or past an instability.
    """

    def __init__(
        self, design: Structure, state: Any, solve: Solve, before: Solution | None, elastic: bool, last: Solution | None
    ) -> None:
        self.design, self.state, self.solve = design, state, solve
        self.before, self.elastic, self.last = before, elastic, last

    def gaps_at(self, temperatures: Temperatures) -> list[GapField]:
        loads, heated = self.design.loads(self.state), self.design.loads(self.state.at(temperatures))
        pairs = zip(loads.cavities, temperatures.gas, strict=True)
        loads = replace(
            loads,
            cavities=tuple(Sealed(value) if isinstance(load, Sealed) else load for load, value in pairs),
            heating=heated.heating,
            uneven_heating=heated.uneven_heating,
        )
        try:
            self.last = self._onwards(loads) or self.solve(loads, self.before)
        except SolutionError as error:
            gas = ", ".join(f"{value - ZERO_CELSIUS:.1f} °C" for value in temperatures.gas)
            error.args = (f"with the gas at {gas}, a trial of the thermal model, {error}",)
            raise
        return _facing(gap_fields(self.last))

    def _onwards(self, loads: Loads) -> Solution | None:
        """The solution reached from the last one, if the way is smooth. Else its load fractions would mean nothing."""
        if not (self.elastic and self.last and not self.last.instability):
            return None
        try:
            solution = self.solve(loads, self.last)
        except SolutionError:
            return None
        path = np.concatenate([self.last.path[:-1], solution.path[-1:]])
        return None if solution.instability else replace(solution, path=path)


def built_gaps(solver: Solver) -> list[GapField]:
    """The gap of each cavity before any load."""
    return _facing(tuple(gap_field(solver.model, f, f.gap_elements.clearance) if f else None for f in solver.gaps))


def _facing(fields: tuple[GapField | None, ...]) -> list[GapField]:
    if None in fields:
        raise InputError("a thermal model needs gaps, and a cavity has no walls that face each other.")
    return [field for field in fields if field]
