"""A sealed flat-plate collector: a glass cover on a sheet-metal tray, with tubes under its floor."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from platefem.designs.collector.heat import check_heat, efficiency_test, heat_model, read_heat, uneven_axes
from platefem.designs.collector.inputs import CollectorInputs, CollectorState, Headers
from platefem.designs.collector.mesh import Tray, with_free_tubes, with_headers
from platefem.designs.common.analysis import Analysis
from platefem.designs.common.flexible_seal import FlexibleSeal
from platefem.designs.common.fluid import Fluid
from platefem.designs.common.further import EfficiencyTest
from platefem.designs.common.sheets import SEAL_GAUGE, add_bottom_support
from platefem.designs.common.structure import ROOM_TEMPERATURE, Layout, Outputs, Solved
from platefem.fem.model.loads import Loads, PipeContents
from platefem.fem.model.model import PINNED, Beam, Cavity, Model, Support, Tie, Wall
from platefem.fem.model.profiles import tube
from platefem.inputs import Conflict, mm, mpa
from platefem.mesh.locate import nearest
from platefem.postprocess.details import Attachment, Weld
from platefem.thermal.coupling import ThermalModel


class Collector(CollectorInputs):
    """The tray's walls meet the glass's edge, at mid-thickness, in a `joint` or a flexible `seal`.

    That edge is held vertically only.

    A state with sun needs `optics`, `back_conductance` and, unless it stagnates, `flow`. `edge_conductance` is for
    each metre of the perimeter.
    """

    def check_state(self, state: CollectorState) -> None:
        super().check_state(state)
        state.gas_loads([self.fill], [self.gap])
        check_heat(self, state)
        if state.fluid_pressure and not self.tubes:
            raise Conflict("`fluid_pressure` needs tubes. Add design.tubes, or leave it out.")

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
        ties = []
        if not self.seal:
            dofs = None if self.joint == "rigid" else PINNED
            ties.append(Tie("wall.top", "glass.edge", dofs, name="seal", gauge=SEAL_GAUGE))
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
            springs=self.seal.springs("wall.top", "glass.edge") if self.seal else (),
            cavities=(Cavity("gap", walls, self.width * self.length * self.gap / 4, self.fill.sealed(self.gap)),),
            mirrors=("x", "y"),
        )
        welds: tuple[Weld, ...] = ()
        attachments: tuple[Attachment, ...] = ()
        if tubes:
            model = with_free_tubes(model, tray, tubes.bends and len(tray.tubes) > 1, analysis.refine)
            axes = tuple(((x, -tray.bonded_to, 0.0), (x, tray.bonded_to, 0.0)) for x in tray.tubes)
            attachments = (Attachment("toe of a bond", axes, tubes.bond_width / 2, "bond", tubes.weld_class),)
        if headers := self.headers:
            offset = (0.0, 0.0, -(headers.diameter + t) / 2 - headers.clearance)
            header = Beam("headers", "headers", tube(headers.diameter, headers.wall), headers.material, offset)
            model = with_headers(model, tray, header, analysis.refine)
            welds = (Weld("header_joints", 1 / headers.intensification, lap=False),)
        if self.slides(states):
            model = add_bottom_support(model, ["glass"])
        model = model.unfolded(tuple({axis for state in states.values() for axis in uneven_axes(self, state)}))
        warnings = ["design.seal takes the place of design.joint."] * bool(self.seal and self.joint == "hinged")
        warnings += self._seal_warnings(self.seal, states) if self.seal else ()
        return Layout(model, welds=welds, attachments=attachments, warnings=tuple(warnings))

    def own_loads(self, state: CollectorState) -> Loads:
        pressure = state.wind_pressure + state.snow_pressure
        liquid = (self.flow or Fluid()).liquid
        density = liquid.properties(state.fluid_temperature or ROOM_TEMPERATURE).density if state.weight else 0.0
        # In stagnation the liquid has boiled away.
        contents = PipeContents(state.fluid_pressure, 0.0 if state.stagnation else density)
        pipes = dict.fromkeys(self.parts[2:], contents) if contents.pressure or contents.density else {}
        return replace(state.gas_loads([self.fill], [self.gap]), pressures={"glass": -pressure}, pipes=pipes)

    def loads(self, state: CollectorState) -> Loads:
        if self.headers and "headers" not in {*state.temperatures, *state.temperature_maps}:
            for key in ("temperatures", "temperature_maps"):
                if "tubes" in (given := getattr(state, key)):
                    state = state.model_copy(update={key: {**given, "headers": given["tubes"]}})
        loads = super().loads(state)
        return replace(loads, heating={}, uneven_heating={}) if state.thermal_strain is False else loads

    def thermal_model(self, state: CollectorState) -> ThermalModel | None:
        return heat_model(self, state)

    def efficiency_test(self, state: CollectorState) -> EfficiencyTest | None:
        return efficiency_test(self, state)

    def outputs(self, solved: Solved) -> Outputs:
        found = read_heat(self, solved)
        if self.headers:
            found = replace(found, warnings=(*found.warnings, *self._header_warnings(self.headers, solved)))
        if not self.seal:
            return found
        known = {**solved.state.temperatures, **(found.result.thermal.temperatures if found.result.thermal else {})}
        return self.seal.outputs(solved, found, known.get("absorber") or found.result.cavities[0].temperature)

    def _seal_warnings(self, seal: FlexibleSeal, states: Mapping[str, CollectorState]) -> Iterator[str]:
        if seal.thickness > self.gap:
            yield (
                f"The seal ({mm(seal.thickness)}) is thicker than the gap ({mm(self.gap)}). Seat it in a step below "
                "the floor: on top of the wall it would widen the gap, and the extra gas would lower the factor."
            )
        suction = max(-state.wind_pressure for state in states.values())
        if (pull := suction * min(self.width, self.length) / 2 / seal.width) > seal.allowable_tension:
            yield (
                f"A frame is taken to hold the glass against the wind. Without one, the suction would pull on the seal "
                f"with about {mpa(round(pull, -3))}, which is more than it is allowed."
            )

    def _header_warnings(self, headers: Headers, solved: Solved) -> Iterator[str]:
        """Nothing keeps the floor off the headers, so look whether it reaches them."""
        mesh, rise = solved.solution.model.mesh, solved.solution.displacement[:, 2]
        header, floor = mesh.nodes("headers"), mesh.nodes("floor")
        above = floor[nearest(mesh.points[floor], mesh.points[header])]
        if (sag := (rise[header] - rise[above]).max()) > headers.clearance:
            yield (
                f"the floor sags {mm(sag)} towards a header, which lies {mm(headers.clearance)} under it. "
                "Their contact is left out. Raise design.headers.clearance."
            )
