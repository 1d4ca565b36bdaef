"""An evacuated enclosure: a glass cover on an array of pillars, over a metal tray or a second pane."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from platefem.constants import ATMOSPHERE
from platefem.designs.common.analysis import Analysis
from platefem.designs.common.gas import Ambient
from platefem.designs.common.sheets import SEAL_GAUGE, Sheet, add_bottom_support, check_thin, make_periodic
from platefem.designs.common.structure import Layout, Outputs, Solved, Structure
from platefem.designs.evacuated.mesh import PillarGrid
from platefem.designs.evacuated.pillars import Pillars
from platefem.fem.model import model as fem
from platefem.fem.model.loads import Held, Loads
from platefem.inputs import AbsolutePressure, Choice, Conflict, Input, Size, Temperature, mm
from platefem.mesh.generate.grid import together
from platefem.mesh.topology import edges_where


class EvacuatedPanel(Input):
    """A finite panel, with a seal round its edge."""

    width: Size
    length: Size


class EvacuatedState(Ambient):
    """The air is at one standard atmosphere unless the state says. `temperature` is that of every part not listed."""

    residual_pressure: AbsolutePressure = 0.0
    temperature: Temperature | None = None


class Evacuated(Structure):
    """Under the `glass` is a metal `tray` with walls, or a `second_pane`; by default, one like the first."""

    kind: Literal["evacuated"] = "evacuated"
    extent: Choice[Literal["cell"]] | EvacuatedPanel = "cell"
    glass: Sheet
    pillars: Pillars
    tray: Sheet | None = None
    second_pane: Sheet | None = None
    joint: Choice[Literal["rigid", "hinged"]] = "rigid"

    State: ClassVar[type[Input]] = EvacuatedState
    assumptions: ClassVar[tuple[str, ...]] = (
        "The pillars are springs that cannot pull.",
        "The strength of the edge seal is not judged.",
    )

    @model_validator(mode="after")
    def _fits(self) -> Self:
        pillars = self.pillars
        if self.tray and self.second_pane:
            raise Conflict("`tray` and `second_pane` both give the back. Keep one.")
        if pillars.diameter > 0.6 * pillars.pitch:
            raise Conflict(
                f"`pillars.diameter` ({mm(pillars.diameter)}) must be at most 0.6 of `pillars.pitch` "
                f"({mm(pillars.pitch)})."
            )
        for name, sheet in self._sheets.items():
            check_thin(sheet.thickness / 2, f"{name}.thickness", pillars.pitch, "pillars.pitch")
        if not isinstance(self.extent, EvacuatedPanel):
            if pillars.rows or pillars.columns:
                raise Conflict("`pillars.rows` and `pillars.columns` need a finite `extent`.")
            return self
        for key, count in zip(("width", "length"), self._counts, strict=True):
            if (span := getattr(self.extent, key)) < (count + 0.1) * pillars.pitch:
                raise Conflict(
                    f"`extent.{key}` ({mm(span)}) must be at least {mm((count + 0.1) * pillars.pitch)} for {count} "
                    f"pillars at `pillars.pitch` ({mm(pillars.pitch)})."
                )
        return self

    @property
    def _sheets(self) -> dict[str, Sheet]:
        back = {"tray": self.tray} if self.tray else {"second_pane": self.second_pane or self.glass}
        return {"glass": self.glass, **back}

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(self._sheets)

    @property
    def _counts(self) -> tuple[int, int]:
        """Pillars along x and along y."""
        if not isinstance(self.extent, EvacuatedPanel):
            return 1, 1
        x, y = (max(1, int(span / self.pillars.pitch - 0.5)) for span in (self.extent.width, self.extent.length))
        return self.pillars.columns or x, self.pillars.rows or y

    @property
    def _far(self) -> tuple[float, float]:
        if isinstance(self.extent, EvacuatedPanel):
            return self.extent.width / 2, self.extent.length / 2
        return self.pillars.pitch / 2, self.pillars.pitch / 2

    def check_state(self, state: EvacuatedState) -> None:
        super().check_state(state)
        if state.residual_pressure > self.own_loads(state).ambient_pressure:
            raise Conflict("`residual_pressure` must not be above the ambient pressure: pillars cannot pull.")
        if state.weight and not isinstance(self.extent, EvacuatedPanel):
            raise Conflict("`weight` needs a finite extent: an endless panel has no edge to rest on.")

    def own_loads(self, state: EvacuatedState) -> Loads:
        ambient = ATMOSPHERE if state.air_pressure is None else state.air_pressure
        return Loads((Held(state.residual_pressure - ambient),), ambient)

    def loads(self, state: EvacuatedState) -> Loads:
        everywhere = dict.fromkeys(self.parts, state.temperature) if state.temperature else {}
        return super().loads(state.model_copy(update={"temperatures": {**everywhere, **state.temperatures}}))

    def layout(self, states: Mapping[str, EvacuatedState], analysis: Analysis) -> Layout:
        pillars, (back, sheet), (a, b) = self.pillars, list(self._sheets.items())[1], self._far
        finite = isinstance(self.extent, EvacuatedPanel)
        depth = pillars.height + (self.glass.thickness + sheet.thickness) / 2
        grid = PillarGrid(pillars.pitch, pillars.diameter, self._counts, self._far, finite)
        wall_top = -self.glass.thickness / 2 if self.tray else None
        mesh = together(
            [
                grid.sheet("glass", self.glass.thickness, 0.0, analysis.refine),
                grid.sheet(back, sheet.thickness, -depth, analysis.refine, wall_top),
            ]
        )
        walls = [fem.Wall("glass", 1), fem.Wall(back, -1)]
        supports: tuple[fem.Support, ...] = ()
        if finite:
            x, y, z = mesh.points.T
            rim = (x > a * (1 - 1e-9)) | (y > b * (1 - 1e-9))
            top = z > z[mesh.nodes(back)].max() - 1e-9 * a
            edges = {"glass.edge": rim & (z == 0), "back.edge": rim & top}
            curves = {
                name: edges_where(mesh, mesh.surfaces[part], on)
                for (name, on), part in zip(edges.items(), self.parts, strict=True)
            }
            mesh = replace(mesh, curves=curves)
            ties = (
                fem.Tie(
                    "back.edge",
                    "glass.edge",
                    None if self.joint == "rigid" else fem.PINNED,
                    name="seal",
                    gauge=SEAL_GAUGE,
                ),
            )
            if any(state.weight for state in states.values()):
                supports = (fem.Support("glass.edge", ("uz",)),)
        else:
            mesh, supports, cell_ties = make_periodic(mesh, (a, b))
        model = fem.Model(
            mesh,
            sections=tuple(sheet.section(name) for name, sheet in self._sheets.items()),
            supports=supports,
            ties=ties if finite else cell_ties,
            pillars=fem.PillarSupports(
                "glass.pillars", pillars.material.E * pillars.area / pillars.height, f"{back}.pillars"
            ),
            cavities=(fem.Cavity("vacuum", tuple(walls), a * b * pillars.height),),
            mirrors=("x", "y"),
        )
        columns, rows = self._counts
        density = pillars.material.density
        return Layout(
            add_bottom_support(model, ["glass"]) if self.slides(states) else model,
            centre=(columns % 2 * pillars.pitch / 2, rows % 2 * pillars.pitch / 2, 0.0),
            datum="glass.edge" if finite else "glass.pillar_rims",
            masses={"pillars": density and density * pillars.area * pillars.height * columns * rows},
        )

    def outputs(self, solved: Solved) -> Outputs:
        return self.pillars.outputs(solved)
