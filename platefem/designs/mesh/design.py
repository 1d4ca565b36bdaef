"""Design `mesh`: the user's own shell, from a Gmsh script, a STEP file or a ready mesh."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from platefem.designs.common.analysis import Analysis
from platefem.designs.common.structure import Layout
from platefem.designs.mesh.assembly import assembled
from platefem.designs.mesh.builder import wetted
from platefem.designs.mesh.cavities import UNIT_GAP
from platefem.designs.mesh.inputs import MeshInputs
from platefem.designs.mesh.names import Names
from platefem.designs.mesh.tables import (
    MeshState,
)
from platefem.fem.model.loads import Loads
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
        self.own_loads(state)

    def layout(self, states: Mapping[str, Any], analysis: Analysis) -> Layout:
        points = tuple(pick.point for pick in self.groups.values() if pick.point and not pick.normal)
        drawing = read_drawing(
            self.file or Path("design.geo"),
            parse_quantity(f"1 {self.length_unit}", "length") if self.length_unit else None,
            Meshing(self.element_size, analysis.refine, points),
            self.fold_angle,
            self.geo,
        )
        names = Names(drawing, self.groups)
        layout = assembled(self, names, states)
        return replace(layout, warnings=(*drawing.warnings, *names.warnings, *layout.warnings))

    def own_loads(self, state: MeshState) -> Loads:
        pressures = {
            group: sign * pressure
            for name, pressure in state.pressure.items()
            for group, sign in zip(wetted(name), (-1, 1), strict=True)
        }
        return replace(
            state.gas_loads([chamber.fill for chamber in self.cavities], [UNIT_GAP] * len(self.cavities)),
            pressures=pressures,
            surface_forces=state.surface_force,
            line_forces=state.line_force,
            line_moments=state.line_moment,
            point_forces=state.force,
            point_moments=state.moment,
        )
