"""Round pillars between two sheets: their forces and safety factors."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import pi
from typing import Any

import numpy as np

from platefem.checks.pillars import HARDNESS, cone_crack_load, euler_load, flattening_pressure
from platefem.designs.common.structure import Outputs, Solved
from platefem.inputs import mpa
from platefem.materials import Material
from platefem.results.record import point
from platefem.results.safety import LimitCheck
from platefem.results.state import PillarResult

MAY_CRACK = 2.0  # under this factor, the doubt in the cone crack's limit could change the verdict


@dataclass(frozen=True)
class Pillar:
    """`cone_crack_load` is the most that it may press on glass, if that is known."""

    diameter: float
    height: float
    material: Material
    cone_crack_load: float | None

    @property
    def area(self) -> float:
        return pi / 4 * self.diameter**2

    @property
    def _squat(self) -> bool:
        """Whether the sheets keep it from spreading, so that it is dented before it is crushed as a column."""
        return self.height <= self.diameter

    def _crushing(self, pressure: float, tray: Material | None, where: dict[str, Any]) -> LimitCheck | None:
        if not self.material.yield_strength:
            return None
        limit, material, times, capacity = "pillar crushing", self.material, 1.0, "yield strength"
        if self._squat:
            material = min(filter(None, (material, tray)), key=lambda x: x.yield_strength or np.inf)
            limit, times = "pillar indentation", HARDNESS
            capacity = f"three times the yield strength of the {'tray' if material is tray else 'pillar'}"
        source = f"The largest force over the pillar's area; {capacity} ({material.sources['yield_strength']})."
        return LimitCheck.of(pressure, times * (material.yield_strength or 0.0), limit=limit, source=source, **where)

    def _cone_crack(self, force: float, where: dict[str, Any]) -> LimitCheck:
        rule = "Collins and Simko's rule, 2.4 kN × (radius in mm)^1.5, which is unconfirmed"
        source = (
            f"The largest force on the glass; {'design.pillars.cone_crack_load' if self.cone_crack_load else rule}."
        )
        capacity = self.cone_crack_load or cone_crack_load(self.diameter)
        return LimitCheck.of(force, capacity, unit="N", limit="cone crack", source=source, **where)

    def _warnings(self, pressure: float, crack: LimitCheck | None) -> Iterator[str]:
        if not (strength := self.material.yield_strength):
            yield "the pillars' material has no yield_strength, so their crushing is not checked."
        elif self._squat and pressure > (spreading := flattening_pressure(strength, self.diameter, self.height)):
            yield (
                f"the pillars carry more than the {mpa(spreading)} at which they start to flatten, so the gap will be "
                "narrower than their height. A harder metal keeps it."
            )
        if crack and crack.factor < MAY_CRACK and not self.cone_crack_load:
            yield (
                "the pillars are near or past the load that starts a cone crack, by a rule that is unconfirmed. Give "
                "pillars.cone_crack_load from tests."
            )

    def outputs(self, solved: Solved, tray: Material | None, on_glass: bool) -> Outputs:
        assert solved.solution.pillars is not None
        gap_elements, tension = solved.solution.pillars
        at, force = gap_elements.at, -tension / gap_elements.measure + 0.0
        for axis in solved.solution.model.mirrors:
            off = at[:, "xy".index(axis)] > 0
            at, force = (
                np.vstack([at, at[off] * np.where(np.eye(3)["xy".index(axis)], -1, 1)]),
                np.append(force, force[off]),
            )
        worst = point(at[force.argmax()])
        pressure = force.max() / self.area
        where = {"part": "pillars", "states": [solved.name], "at": worst}
        buckling = LimitCheck.of(
            pressure,
            euler_load(self.material.E, self.diameter, self.height) / self.area,
            limit="pillar buckling",
            source="The largest force over the pillar's area; Euler's stress for pinned ends.",
            **where,
        )
        crushing = self._crushing(pressure, tray, where)
        crack = self._cone_crack(force.max(), where) if on_glass else None
        result = PillarResult(
            count=len(force),
            lifted=int(
                (gap_elements.opening(solved.solution.displacement) > 0)
                @ (gap_elements.measure * solved.solution.model.copies)
            ),
            total_force=force.sum(),
            min_force=force.min(),
            max_force=force.max(),
            max_force_at=worst,
            contact_pressure=pressure,
            crushing_factor=crushing.factor if crushing else None,
            buckling_factor=buckling.factor,
            forces=force.tolist(),
            positions=[point(position) for position in at],
        )
        checks = tuple(filter(None, (crushing, buckling, crack)))
        return Outputs(solved.result.replace(pillars=result), checks, tuple(self._warnings(pressure, crack)))
