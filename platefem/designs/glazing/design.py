"""Insulating glazing: two or more rectangular panes with a cavity between each pair. One cavity may hold liquid."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from platefem.designs.common.analysis import Analysis
from platefem.designs.common.gas import Fill, Weather
from platefem.designs.common.gas_layers import Emittances, GasSpace, read_layers
from platefem.designs.common.sheets import (
    Edges,
    Sheet,
    add_bottom_support,
    check_elements,
    check_thin,
    edge_supports,
    quarter_lines,
)
from platefem.designs.common.structure import Layout, Outputs, Solved, Structure
from platefem.designs.glazing.edge_seal import Seal
from platefem.designs.glazing.liquid_layer import Filled, LiquidLayer
from platefem.designs.glazing.mesh import PanePlan, corner_size, may_touch
from platefem.fem.model.loads import Loads
from platefem.fem.model.model import Cavity, Model, Wall
from platefem.inputs import Conflict, Input, OneOrMany, Size, mm, one_each
from platefem.mesh.generate.grid import together
from platefem.mesh.surface import SurfaceMesh
from platefem.text import suggest


class GlazingState(Filled, Weather):
    """A list for `gas_temperature` or `cavity_pressure` gives one value a gap of gas, from outside in."""


class Glazing(Structure):
    """`panes` and `gaps` are listed from outside (up) in. Each pane is held at its edge and free to slide in plane.

    With a `seal`, only the innermost pane rests on the frame, and each other one on its neighbour.
    """

    kind: Literal["glazing"] = "glazing"
    width: Size
    length: Size
    panes: tuple[Sheet, ...] = Field(min_length=2)
    gaps: tuple[Size, ...]
    edges: Edges = "simply-supported"
    fill: OneOrMany[Fill] | None = None
    emittances: OneOrMany[Emittances] = Emittances()
    seal: Seal | None = None
    liquid: LiquidLayer | None = None

    State: ClassVar[type[Input]] = GlazingState
    assumptions: ClassVar[tuple[str, ...]] = (
        "Each pane may slide in its plane.",
        "Its edge is held rigidly, or with a seal, rests on springs.",
        "The strength of spacer and sealant is not judged.",
    )

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if len(self.gaps) != len(self.panes) - 1:
            raise Conflict(
                f"`gaps` lists {len(self.gaps)}, but {len(self.panes)} `panes` need {len(self.panes) - 1}: "
                "one between each pair."
            )
        for number, pane in enumerate(self.panes):
            check_thin(
                pane.thickness, f"panes.{number}.thickness", *min((self.width, "width"), (self.length, "length"))
            )
        for number, gap in enumerate(self.gaps):
            if gap > min(self.width, self.length):
                raise Conflict(f"`gaps.{number}` ({mm(gap)}) must be less than `width` and `length`. Check the units.")
        if self.liquid:
            if self.liquid.under not in self.parts[:-1]:
                raise Conflict(
                    f'`liquid.under`: "{self.liquid.under}" is not a pane with a gap under it. '
                    + suggest(self.liquid.under, self.parts[:-1])
                )
            self.liquid.check(self.width, self.length)
        if self.fill is None and self._gas_gaps:
            raise Conflict("`fill` is missing. Add it.")
        if self.fill is not None and not self._gas_gaps:
            raise Conflict("`fill` has no gap to fill: the only one holds `liquid`. Leave it out.")
        one_each(self.fill, len(self._gas_gaps), "fill", "gap of gas" if self.liquid else "gap")
        if self.seal:
            one_each(self.seal.stiffness, len(self.gaps), "seal.stiffness", "gap")
            if self.edges == "clamped":
                raise Conflict('A `seal` lets the edges turn. Leave it out, or set `edges` = "simply-supported".')
        one_each(self.emittances, len(self._gas_gaps), "emittances", "gap")
        return self

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(f"pane_{number + 1}" for number in range(len(self.panes)))

    @property
    def fills(self) -> tuple[Fill, ...]:
        """Of each gap of gas."""
        return one_each(self.fill, len(self._gas_gaps), "fill", "gap") if self.fill else ()

    @property
    def _wet(self) -> int | None:
        """The number of the gap that holds liquid."""
        return self.parts.index(self.liquid.under) if self.liquid else None

    @property
    def _gas_gaps(self) -> list[float]:
        return [gap for number, gap in enumerate(self.gaps) if number != self._wet]

    @property
    def _heights(self) -> list[float]:
        """Of each pane's mid-surface: from the outer pane, or from the middle of the liquid's two."""
        steps = [
            gap + (a.thickness + b.thickness) / 2 for gap, (a, b) in zip(self.gaps, pairwise(self.panes), strict=True)
        ]
        heights = 0.0 - np.cumsum([0.0, *steps])
        return (heights if self._wet is None else heights - heights[self._wet : self._wet + 2].mean()).tolist()

    @property
    def stress_free_temperature(self) -> float:
        return self.assembly_temperature or (
            self.fills[0].temperature if self.fills else super().stress_free_temperature
        )

    def check_state(self, state: GlazingState) -> None:
        super().check_state(state)
        state.check_liquid(self.liquid is not None, state.gas_loads(self.fills, self._gas_gaps).ambient_pressure)
        if not self.fills and (state.gas_temperature, state.cavity_pressure) != (None, None):
            raise Conflict("`gas_temperature` and `cavity_pressure` need a gap of gas. Leave them out.")

    def layout(self, states: Mapping[str, GlazingState], analysis: Analysis) -> Layout:
        plan = self.liquid.plan(self.width, self.length) if self.liquid else PanePlan(self.width, self.length)
        resting = self.seal.resting(self.parts) if self.seal else ()
        wetted = self.parts[self._wet :][:2] if self.liquid else ()
        cavities = self._cavities(plan)
        model = Model(
            self._mesh(plan, wetted, cavities, [self.own_loads(state) for state in states.values()], analysis),
            sections=tuple(pane.section(part) for pane, part in zip(self.panes, self.parts, strict=True)),
            supports=tuple(
                support
                for part in self.parts[len(resting) :]
                for support in edge_supports(part, self.edges, sides=plan.sides)
            ),
            springs=(*resting, *(self.liquid.springs(wetted, self.gaps[self._wet or 0]) if self.liquid else ())),
            cavities=cavities,
            mirrors=plan.mirrors,
        )
        # The head presses on sloping glass, and so pushes it along its plane as weight does.
        sliding = self.parts if self.slides(states) else wetted if self.gravity[1] else ()
        warnings = self.liquid.warnings if self.liquid else ()
        return Layout(add_bottom_support(model, list(sliding)) if sliding else model, warnings=warnings)

    def _mesh(
        self,
        plan: PanePlan,
        wetted: tuple[str, ...],
        cavities: tuple[Cavity, ...],
        loads: list[Loads],
        analysis: Analysis,
    ) -> SurfaceMesh:
        span = min(self.width, self.length)
        edge_size, touching = span / (60 if self.edges == "clamped" else 30), False
        for state in loads:
            for pair, gap, load, cavity in zip(pairwise(self.panes), self.gaps, state.cavities, cavities, strict=True):
                touching |= may_touch(pair, self.width, self.length, gap, load, cavity.fill, state.ambient_pressure)
                if analysis.large_deflection and cavity.fill:
                    edge_size = min(edge_size, corner_size(pair, span, gap, load, cavity.fill, state))
        if self.seal:
            edge_size = min(edge_size, self.seal.edge_size(self.panes))
        refine = analysis.refine * (2 if touching else 1)  # the edge of a contact can lie anywhere
        plain = plan.plain_lines(*quarter_lines(self.width, self.length, edge_size, refine))
        lines = dict.fromkeys(self.parts, plain)
        if self.liquid and self.liquid.webs:
            end_size = self.liquid.webs.end_size(self.gaps[self._wet or 0], self.panes)
            # A seal joins its panes node for node.
            lines |= dict.fromkeys(
                self.parts if self.seal else wetted, plan.web_lines(edge_size, end_size, analysis.refine)
            )
        check_elements(sum(len(x) * len(y) for x, y in lines.values()))
        panes = {part: plan.pane(part, *lines[part], z) for part, z in zip(self.parts, self._heights, strict=True)}
        return together(plan.add_web_groups(part, mesh) if part in wetted else mesh for part, mesh in panes.items())

    def _cavities(self, plan: PanePlan) -> tuple[Cavity, ...]:
        fills, cavities = iter(self.fills), []
        for number, ((upper, lower), gap) in enumerate(zip(pairwise(self.parts), self.gaps, strict=True)):
            if number == self._wet:
                upper, lower, area, fill = f"{upper}.wet", f"{lower}.wet", plan.wet_area, None
            else:
                area, fill = self.width * self.length, next(fills).sealed(gap)
            volume = area * gap / 2 ** len(plan.mirrors)
            cavities.append(Cavity(f"gap_{number + 1}", (Wall(upper, 1), Wall(lower, -1)), volume, fill))
        return tuple(cavities)

    def _gas(self, state: GlazingState) -> GlazingState:
        """A thermal model gives a temperature for the liquid's gap too."""
        given, wet = state.gas_temperature, self._wet
        if wet is None or not isinstance(given, tuple) or len(given) < len(self.gaps):
            return state
        return state.model_copy(update={"gas_temperature": given[:wet] + given[wet + 1 :]})

    def own_loads(self, state: GlazingState) -> Loads:
        loads = self._gas(state).gas_loads(self.fills, self._gas_gaps)
        cavities = list(loads.cavities)
        if (wet := self._wet) is not None:
            filled = self.gaps[wet] / (self._heights[wet] - self._heights[wet + 1])
            cavities.insert(wet, state.head(self.gravity, self.length, filled))
        return replace(
            loads, cavities=tuple(cavities), pressures={"pane_1": -state.wind_pressure - state.snow_pressure}
        )

    def outputs(self, solved: Solved) -> Outputs:
        layers = read_layers(self, solved, self._gas_spaces, solved.state.temperatures)
        if self.liquid is None or self._wet is None:
            return layers
        wet = self.liquid.outputs(replace(solved, result=layers.result), self._wet, self.width)
        return replace(wet, warnings=layers.warnings + wet.warnings)

    @property
    def _gas_spaces(self) -> list[GasSpace | None]:
        gases = zip(self.fills, one_each(self.emittances, len(self._gas_gaps), "emittances", "gap"), strict=True)
        found: list[GasSpace | None] = []
        for number, (walls, gap) in enumerate(zip(pairwise(self.parts), self.gaps, strict=True)):
            if number == self._wet:
                found.append(None)
            else:
                fill, emittances = next(gases)
                found.append(GasSpace(*walls, fill, gap, emittances))
        return found
