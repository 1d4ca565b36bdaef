"""A sealed flat-plate collector: a glass cover on a sheet-metal tray, with tubes under its floor."""

from collections.abc import Mapping
from dataclasses import replace

from platefem.designs.collector.heat import check_heat, efficiency_test, heat_model, read_heat
from platefem.designs.collector.inputs import CollectorInputs, CollectorState
from platefem.designs.collector.mesh import Tray, with_free_tubes
from platefem.designs.common.analysis import Analysis
from platefem.designs.common.further import EfficiencyTest
from platefem.designs.common.sheets import SEAL_GAUGE, add_bottom_support
from platefem.designs.common.structure import Layout, Outputs, Solved
from platefem.fem.model.loads import Loads
from platefem.fem.model.model import PINNED, Beam, Cavity, Model, Support, Tie, Wall
from platefem.fem.model.profiles import tube
from platefem.postprocess.details import Attachment
from platefem.thermal.coupling import ThermalModel


class Collector(CollectorInputs):
    """The tray's walls meet the glass's edge, at mid-thickness, in a `joint`. That edge is held vertically only.

    A state with sun needs `optics`, `back_conductance` and, unless it stagnates, `flow`. `edge_conductance` is for
    each metre of the perimeter.
    """

    def check_state(self, state: CollectorState) -> None:
        super().check_state(state)
        state.gas_loads([self.fill], [self.gap])
        check_heat(self, state)

    def layout(self, states: Mapping[str, CollectorState], analysis: Analysis) -> Layout:
        tubes, t = self.tubes, self.absorber.thickness
        tray = Tray(
            self.width,
            self.length,
            height=self.gap + (t + self.glass.thickness) / 2,
            thickness=t,
            glass_thickness=self.glass.thickness,
            tubes=tubes.positions(self.width) if tubes else [],
            bond_width=tubes.bond_width if tubes else 0.0,
            end_clearance=tubes.end_clearance if tubes else 0.0,
        )
        ties = [Tie("wall.top", "glass.edge", None if self.joint == "rigid" else PINNED, name="seal", gauge=SEAL_GAUGE)]
        beams: tuple[Beam, ...] = ()
        if tubes:
            profile, offset = tube(tubes.diameter, tubes.wall), (0.0, 0.0, -(tubes.diameter + t) / 2)
            beams = (Beam("tubes", "tubes", profile, tubes.material, offset),)
            ties += [Tie("core", "tubes")] if tubes.bond_width else []
        walls = (Wall("glass", 1), Wall("floor", -1), Wall("wall", 1))
        model = Model(
            tray.quarter(analysis.refine),
            sections=(self.glass.section("glass"), self.absorber.section("absorber", "tray")),
            beams=beams,
            supports=(Support("glass.edge", ("uz",)),),
            ties=tuple(ties),
            cavities=(Cavity("gap", walls, self.width * self.length * self.gap / 4, self.fill.sealed(self.gap)),),
            mirrors=("x", "y"),
        )
        if self.slides(states):
            model = add_bottom_support(model, ["glass"])
        if not tubes:
            return Layout(model)
        model = with_free_tubes(model, tray, tubes.bends and len(tray.tubes) > 1, analysis.refine)
        axes = tuple(((x, -tray.bonded_to, 0.0), (x, tray.bonded_to, 0.0)) for x in tray.tubes)
        bond = Attachment("toe of a bond", axes, tubes.bond_width / 2, "bond", tubes.weld_class)
        return Layout(model, attachments=(bond,))

    def own_loads(self, state: CollectorState) -> Loads:
        pressure = state.wind_pressure + state.snow_pressure
        return replace(state.gas_loads([self.fill], [self.gap]), pressures={"glass": -pressure})

    def loads(self, state: CollectorState) -> Loads:
        loads = super().loads(state)
        return replace(loads, heating={}) if state.thermal_strain is False else loads

    def thermal_model(self, state: CollectorState) -> ThermalModel | None:
        return heat_model(self, state)

    def efficiency_test(self, state: CollectorState) -> EfficiencyTest | None:
        return efficiency_test(self, state)

    def outputs(self, solved: Solved) -> Outputs:
        return read_heat(self, solved)
