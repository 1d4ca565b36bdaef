"""From the tables of a case and the groups of its mesh to a Model."""

from collections.abc import Mapping

import numpy as np

from platefem.arrays import Indices
from platefem.designs.common.structure import Layout
from platefem.designs.mesh.builder import MeshBuilder, wetted
from platefem.designs.mesh.cavities import cavities_of
from platefem.designs.mesh.inputs import MeshInputs
from platefem.designs.mesh.members import beam_of, sections_of
from platefem.designs.mesh.names import Names
from platefem.designs.mesh.restraints import contact_of, seams_of, supports_of, tie_of
from platefem.designs.mesh.tables import MeshState, PressureSide
from platefem.errors import InputError
from platefem.fem.model.model import Model
from platefem.mesh.geometry import unit
from platefem.mesh.io.source import naming
from platefem.mesh.joining import renumbered
from platefem.mesh.skins import facing_direction, facing_point
from platefem.mesh.surface import SurfaceMesh

_ACTS_ON = {
    "surface_force": "faces",
    "line_force": "edges",
    "line_moment": "edges",
    "force": "points",
    "moment": "points",
}


def assembled(design: MeshInputs, names: Names, states: Mapping[str, MeshState]) -> Layout:
    builder = MeshBuilder(names, design.beams, design.join_duplicates)
    sections, thickness = sections_of(builder, design.sections)
    beams = tuple(beam_of(builder, name, rib) for name, rib in design.beams.items())
    held = [supports_of(builder, name, holds) for name, holds in design.supports.items()]
    supports, cuts = tuple(support for own, _ in held for support in own), [cut for _, own in held for cut in own]
    tied = [tie_of(builder, link, f"design.ties.{number}") for number, link in enumerate(design.ties)]
    seams = seams_of(builder, (pairs for _, pairs in tied), design.slits)
    chambers = dict(zip(design.cavity_names, design.cavities, strict=True))
    cavities = tuple(cavities_of(builder, chambers, seams, cuts, thickness))
    contacts = tuple(contact_of(builder, touch, f"design.contacts.{n}") for n, touch in enumerate(design.contacts))
    _place_loads(builder, states, design.pressure_sides, renumbered(builder.mesh, seams))
    probes = tuple(builder.use("points", name, "design.probes") for name in _probes(builder, design.probes))
    ties = tuple(tie for tie, _ in tied)
    model = Model(builder.final_mesh(), sections, beams, supports, ties, contacts=contacts, cavities=cavities)
    return Layout(model, centre=design.centre, probes=probes, warnings=tuple(builder.warnings))


def _place_loads(
    builder: MeshBuilder, states: Mapping[str, MeshState], sides: Mapping[str, PressureSide], mesh: SurfaceMesh
) -> None:
    stated = {builder.names.find(name, f"design.pressure_sides.{name}"): side for name, side in sides.items()}
    for state_name, state in states.items():
        for load, kind in _ACTS_ON.items():
            for name in getattr(state, load):
                builder.use(kind, name, f"states.{state_name}.{load}.{name}")
        for name in state.pressure:
            if wetted(name)[0] not in builder.groups["faces"]:
                key = f"states.{state_name}.pressure.{name}"
                faces = np.unique(builder.names.members("faces", name, key))
                signs = _pressed_side(mesh, faces, stated.get(builder.names.find(name, key)), name, key)
                builder.groups["faces"].update(zip(wetted(name), (faces[signs > 0], faces[signs < 0]), strict=True))


def _pressed_side(mesh: SurfaceMesh, faces: Indices, side: PressureSide | None, name: str, key: str) -> Indices:
    if side is not None:
        with naming(f"design.pressure_sides.{name}"):
            if side.seen_from:
                return facing_point(mesh, faces, np.array(side.seen_from))
            return facing_direction(mesh, faces, unit(np.array(side.facing)))
    try:
        return facing_direction(mesh, faces, np.array([0.0, 0.0, 1.0]))
    except InputError:
        raise InputError(
            f'{key}: a pressure acts from above, but "{name}" has no upper side. Say which side it acts on, in '
            f"[design.pressure_sides]: {name} = {{ facing = [1, 0, 0] }} or {{ seen_from = [x, y, z] }}."
        ) from None


def _probes(builder: MeshBuilder, chosen: tuple[str, ...] | None) -> tuple[str, ...]:
    """By default, every group of points on the structure. A node set that spans edges or faces is not one."""
    if chosen is not None:
        return chosen
    return tuple(
        name
        for name, group in builder.names.groups.items()
        if len(group.points) and not len(group.edges) + len(group.faces) and builder.used[group.points].all()
    )
