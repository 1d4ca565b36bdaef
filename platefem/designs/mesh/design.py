"""Design `mesh`: the user's own shell, from a Gmsh script, a STEP file or a ready mesh."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from platefem.constants import GRAVITY
from platefem.designs.common.analysis import Analysis
from platefem.designs.common.structure import Layout, Outputs, Solved
from platefem.designs.mesh.assembly import assembled
from platefem.designs.mesh.builder import labelled, wetted
from platefem.designs.mesh.cavities import UNIT_GAP
from platefem.designs.mesh.inputs import MeshInputs
from platefem.designs.mesh.names import Names
from platefem.designs.mesh.restraints import held_dofs
from platefem.designs.mesh.seams import JOINING
from platefem.designs.mesh.tables import (
    MeshState,
)
from platefem.fem.model.loads import Hydrostatic, Loads, PipeContents
from platefem.fem.model.model import Model, Section
from platefem.inputs import Conflict
from platefem.mesh.io.cad import Meshing
from platefem.mesh.io.drawing import read_drawing
from platefem.units import parse_quantity


class Mesh(MeshInputs):
    """A shell from `file`, or from the Gmsh script `geo`. Everything else stands on its named groups."""

    def check_state(self, state: MeshState) -> None:
        super().check_state(state)
        for key in ("gas_temperature", "cavity_pressure"):
            if not self.cavities and getattr(state, key) is not None:
                raise Conflict(f"`{key}` needs a cavity. Add a [[design.cavities]] table.")
        if state.weight and state.acceleration:
            raise Conflict("`acceleration` takes the place of `weight`. Keep one.")
        for name, motion in state.displacement.items():
            if name not in self.supports:
                raise Conflict(f"`displacement.{name}` moves a support. Add {name} to [design.supports].")
            if free := [dof for dof, value in motion if value and dof not in held_dofs(self.supports[name])]:
                raise Conflict(f"`displacement.{name}.{free[0]}` is not held. Add it to design.supports.{name}.")
        tubes = {rib.part or name for name, rib in self.beams.items() if rib.profile.bore_area > 0}
        for part in state.pipes.keys() - tubes:
            raise Conflict(f"`pipes.{part}` is no part that is a tube. Name a beam that has a wall.")
        self.own_loads(state)

    def layout(self, states: Mapping[str, Any], analysis: Analysis) -> Layout:
        points = tuple(pick.point for pick in self.groups.values() if pick.point and not pick.normal)
        listed = {
            name: ("node" if pick.nodes else "element", [str(word) for word in pick.nodes or pick.elements])
            for name, pick in self.groups.items()
            if pick.nodes or pick.elements
        }
        drawing = read_drawing(
            self.file or Path("design.geo"),
            parse_quantity(f"1 {self.length_unit}", "length") if self.length_unit else None,
            Meshing(self.element_size, analysis.refine, points, self._cad_tolerance),
            self.fold_angle,
            self.geo,
            listed,
        )
        names = Names(drawing, self.groups)
        layout = assembled(self, names, states)
        omitted = (f"Not carried over into this case (design.omissions): {line}" for line in self.omissions)
        return replace(layout, warnings=(*omitted, *drawing.warnings, *names.warnings, *layout.warnings))

    @property
    def _cad_tolerance(self) -> float:
        """CAD faces are joined before they have names, so where the case speaks of seams that is left to the mesh."""
        if self.slits or self.ties or self.contacts:
            return 0.0
        thinnest = min((sheet.thickness for sheet in self.sections.values() if sheet.thickness), default=0.0)
        return JOINING * thinnest if self.join_tolerance is None else self.join_tolerance

    def outputs(self, solved: Solved) -> Outputs:
        found, model = Outputs(solved.result), solved.solution.model
        if self.pillars and (pillar := self.pillars.pillar):
            touched = [x.material for x in _sections_at(model, self.pillars.group, self.pillars.to)]
            metal = min((x for x in touched if x.yield_strength), key=lambda x: x.yield_strength or 0.0, default=None)
            found = pillar.outputs(solved, metal, any(x.glass for x in touched))
        if self.seal:
            rises = solved.solution.loads.heating.items()
            known = {**solved.state.temperatures, **{part: self.stress_free_temperature + x for part, x in rises}}
            gas = max((cavity.temperature or 0.0 for cavity in solved.result.cavities), default=0.0)
            hottest = max(known.get(x.part, gas) for x in _sections_at(model, self.seal.group, self.seal.to))
            found = self.seal.outputs(solved, found, hottest)
        return found

    def loads(self, state: MeshState) -> Loads:
        loads = super().loads(state)
        if not state.thermal_strain:
            loads = replace(loads, heating={}, uneven_heating={})
        return replace(loads, gravity=state.acceleration or loads.gravity)

    def own_loads(self, state: MeshState) -> Loads:
        pressures = {
            group: sign * pressure
            for name, pressure in state.pressure.items()
            for group, sign in zip(wetted(name), (-1, 1), strict=True)
        }
        x, y, z = self.gravity
        hydrostatic = tuple(
            Hydrostatic(group, sign, rho * GRAVITY * liquid.level, (rho * x, rho * y, rho * z))
            for name, liquid in state.hydrostatic.items()
            for rho in [liquid.density]
            for group, sign in zip(wetted(name), (-1, 1), strict=True)
        )
        displacements = {
            labelled(name, f"design.supports.{name}"): tuple(value for _, value in motion)
            for name, motion in state.displacement.items()
        }
        return replace(
            state.gas_loads([chamber.fill for chamber in self.cavities], [UNIT_GAP] * len(self.cavities)),
            pressures=pressures,
            surface_forces=state.surface_force,
            line_forces=state.line_force,
            line_moments=state.line_moment,
            point_forces=state.force,
            point_moments=state.moment,
            hydrostatic=hydrostatic,
            displacements=displacements,
            pipes={part: PipeContents(pipe.pressure, pipe.density or 0.0) for part, pipe in state.pipes.items()},
        )


def _sections_at(model: Model, *groups: str | None) -> list[Section]:
    """Those of the faces that have a node in these groups."""
    nodes = np.concatenate([model.mesh.nodes(group) for group in groups if group])
    return [model.sections[number] for number in np.unique(model.face_section[np.isin(model.mesh.faces, nodes).any(1)])]
