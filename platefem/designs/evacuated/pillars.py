"""The pillars of an evacuated enclosure: their inputs, forces and safety factors."""

from math import pi

import numpy as np

from platefem.checks.pillars import euler_load
from platefem.designs.common.structure import Outputs, Solved
from platefem.inputs import Count, Input, Size
from platefem.materials import Material
from platefem.results.record import point
from platefem.results.safety import LimitCheck
from platefem.results.state import PillarResult


class Pillars(Input):
    """Round pillars on a square grid. By default a panel has as many as leave about one pitch to its edges."""

    pitch: Size
    diameter: Size
    height: Size
    material: Material
    columns: Count | None = None
    rows: Count | None = None

    @property
    def area(self) -> float:
        return pi / 4 * self.diameter**2

    def outputs(self, solved: Solved) -> Outputs:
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
        strength = self.material.yield_strength
        pressure = force.max() / self.area
        where = {"part": "pillars", "states": [solved.name], "at": worst}
        buckling = LimitCheck.of(
            pressure,
            euler_load(self.material.E, self.diameter, self.height) / self.area,
            limit="pillar buckling",
            source="The largest force over the pillar's area; Euler's stress for pinned ends.",
            **where,
        )
        crushing = None
        if strength:
            source = (
                f"The largest force over the pillar's area; yield strength ({self.material.sources['yield_strength']})."
            )
            crushing = LimitCheck.of(pressure, strength, limit="pillar crushing", source=source, **where)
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
        warnings = (
            () if strength else ("the pillars' material has no yield_strength, so their crushing is not checked.",)
        )
        return Outputs(
            solved.result.replace(pillars=result), (crushing, buckling) if crushing else (buckling,), warnings
        )
