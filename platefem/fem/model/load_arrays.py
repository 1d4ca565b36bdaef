"""Loads as arrays on the mesh, so that the solver can step from one load level to another."""

from dataclasses import dataclass, fields, replace

import numpy as np

from platefem.arrays import Array, Mask
from platefem.errors import InputError
from platefem.fem.model.links import support_motion
from platefem.fem.model.loads import Exposure, Held, Loads
from platefem.fem.model.local_loads import local_force
from platefem.fem.model.model import Beam, Model, Section
from platefem.mesh.geometry import face_vectors, node_areas, node_lengths, unit


@dataclass(frozen=True, eq=False)
class LoadArrays:
    """One load level.

    force: (nodes, 6) forces and moments of fixed direction. face_pressure: (faces, 9) along the normals.
    shell_thermal_strain: (faces,) and beam_thermal_strain: (beams,) free thermal strain.
    beam_pressure: (beams,) inside those that are pipes.
    shell_uneven_strain: (faces, 9) and beam_uneven_strain: (beams, nodes) what a temperature field adds at the nodes.
    support_motion: (nodes, 6) where the supports that move hold their nodes.
    shear_modulus: (shear layers,) of each interlayer.
    For each cavity: whether it is `sealed`; if so its `content`, p V = n R T, and the `ambient` pressure round it;
    if not the gauge pressure at which it is `held`.
    """

    force: Array
    face_pressure: Array
    shell_thermal_strain: Array
    beam_thermal_strain: Array
    shell_uneven_strain: Array
    beam_uneven_strain: Array
    beam_pressure: Array
    content: Array
    ambient: Array
    held: Array
    sealed: Mask
    support_motion: Array
    shear_modulus: Array

    def towards(self, end: "LoadArrays", fraction: float) -> "LoadArrays":
        names = [field.name for field in fields(self) if field.name != "sealed"]
        blend = {name: (1 - fraction) * getattr(self, name) + fraction * getattr(end, name) for name in names}
        return replace(end, **blend)

    def like(self, end: "LoadArrays") -> "LoadArrays":
        """This level of no load, on the structure as it is at the `end`: with its cavities' valves and its films."""
        return replace(self, sealed=end.sealed, shear_modulus=end.shear_modulus)


def unloaded(model: Model) -> LoadArrays:
    """The load level at which nothing moves: each cavity as it was filled."""
    ambient = np.array([cavity.fill.pressure if cavity.fill else 0.0 for cavity in model.cavities])
    return LoadArrays(
        force=np.zeros((len(model.mesh.points), 6)),
        face_pressure=np.zeros(model.mesh.faces.shape),
        shell_thermal_strain=np.zeros(len(model.mesh.faces)),
        beam_thermal_strain=np.zeros(len(model.beams)),
        beam_pressure=np.zeros(len(model.beams)),
        shell_uneven_strain=np.zeros(model.mesh.faces.shape),
        beam_uneven_strain=np.zeros((len(model.beams), len(model.mesh.points))),
        content=ambient * [cavity.volume for cavity in model.cavities],
        ambient=ambient,
        held=np.zeros(len(ambient)),
        sealed=np.array([cavity.fill is not None for cavity in model.cavities], dtype=bool),
        support_motion=np.zeros((len(model.mesh.points), 6)),
        shear_modulus=np.array([Exposure().modulus(layer) for layer in model.shear_layers]),
    )


def assemble_loads(model: Model, loads: Loads) -> LoadArrays:
    mesh = model.mesh
    load = unloaded(model)
    for group, pressure in loads.pressures.items():
        load.face_pressure[mesh.surfaces[group]] += pressure
    for liquid in loads.hydrostatic:
        faces = mesh.surfaces[liquid.group]
        head = liquid.pressure + mesh.points[mesh.faces[faces]] @ np.array(liquid.gradient)
        load.face_pressure[faces] += liquid.side * np.maximum(head, 0.0)
    load.support_motion[:] = support_motion(model, loads.displacements)
    load.shear_modulus[:] = [loads.exposure.modulus(layer) for layer in model.shear_layers]
    load.ambient[:] = loads.ambient_pressure
    for number, (cavity, given) in enumerate(zip(model.cavities, loads.cavities, strict=True)):
        load.sealed[number] = not isinstance(given, Held)
        if isinstance(given, Held):
            load.held[number] = given.pressure
            for wall in cavity.walls:
                faces = mesh.surfaces[wall.group]
                load.face_pressure[faces] += wall.side * mesh.points[mesh.faces[faces]] @ np.array(given.gradient)
        elif cavity.fill:
            load.content[number] *= given.temperature / cavity.fill.temperature
        else:
            raise ValueError(f"Cavity {cavity.name!r} has no fill, so it cannot be sealed.")
    _heat(load, model, loads)
    load.beam_pressure[:] = [loads.pipes[x.part].pressure if x.part in loads.pipes else 0.0 for x in model.beams]
    return replace(load, force=_fixed_forces(model, loads) + _weight(model, loads))


def _heat(load: LoadArrays, model: Model, loads: Loads) -> None:
    mesh = model.mesh
    for number, section in enumerate(model.sections):
        faces = np.flatnonzero(model.face_section == number)
        if uneven := loads.uneven_heating.get(section.part):
            for shape, own, nodes in mesh.blocks(faces):
                strain = _property(section, "expansion") * (
                    uneven.temperature.at(mesh.points[nodes]) - uneven.stress_free
                )
                load.shell_thermal_strain[own] = strain.mean(axis=1)
                load.shell_uneven_strain[own, : shape.size] = strain - strain.mean(axis=1, keepdims=True)
        elif section.part in loads.heating:
            load.shell_thermal_strain[faces] = _property(section, "expansion") * loads.heating[section.part]
    for number, beam in enumerate(model.beams):
        if uneven := loads.uneven_heating.get(beam.part):
            nodes = mesh.nodes(beam.group)
            strain = _property(beam, "expansion") * (uneven.temperature.at(mesh.points[nodes]) - uneven.stress_free)
            load.beam_thermal_strain[number], load.beam_uneven_strain[number, nodes] = (
                strain.mean(),
                strain - strain.mean(),
            )
        elif beam.part in loads.heating:
            load.beam_thermal_strain[number] = _property(beam, "expansion") * loads.heating[beam.part]


def _fixed_forces(model: Model, loads: Loads) -> Array:
    mesh = model.mesh
    force = np.zeros((len(mesh.points), 6))
    for group, vector in loads.surface_forces.items():
        faces = mesh.surfaces[group]
        np.add.at(force[:, :3], mesh.faces[faces], node_areas(mesh)[faces, :, None] * np.array(vector))
    for local in loads.local_forces:
        force[:, :3] += local_force(model, local)
    for columns, on_lines, on_points in (
        (force[:, :3], loads.line_forces, loads.point_forces),
        (force[:, 3:], loads.line_moments, loads.point_moments),
    ):
        for group, vector in on_lines.items():
            edges = mesh.curves[group]
            np.add.at(columns, edges, node_lengths(mesh.points, edges)[..., None] * np.array(vector))
        for group, vector in on_points.items():
            columns[mesh.vertices[group]] += vector
    return force


def _weight(model: Model, loads: Loads) -> Array:
    mesh = model.mesh
    force = np.zeros((len(mesh.points), 6))
    if loads.gravity is None:
        return force
    gravity = np.array(loads.gravity)
    density = np.array([_property(section, "density") for section in model.sections])
    mass = node_areas(mesh) * model.thickness * density[model.face_section, None]
    for layer in model.shear_layers:
        faces = mesh.surfaces[layer.lower]
        mass[faces] += node_areas(mesh)[faces] * layer.interlayer.thickness * layer.interlayer.density
    np.add.at(force[:, :3], mesh.faces, mass[..., None] * gravity)
    if model.offset.any():
        levers = model.offset[:, None] * unit(face_vectors(mesh))
        np.add.at(force[:, 3:], mesh.faces, mass[..., None] * np.cross(levers, gravity)[:, None])
    for beam in model.beams:
        edges = mesh.curves[beam.group]
        contents = loads.pipes[beam.part].density * beam.profile.bore_area if beam.part in loads.pipes else 0.0
        mass = (_property(beam, "density") * beam.profile.area + contents) * node_lengths(mesh.points, edges)
        mass *= model.share(mesh.points[edges[:, 2:]])
        np.add.at(force, edges, mass[..., None] * np.concatenate([gravity, np.cross(beam.offset, gravity)]))
    return force


def _property(member: Section | Beam, key: str) -> float:
    value = getattr(member.material, key)
    if value is None:
        given = "weight" if key == "density" else "thermal strain"
        raise InputError(f'The material of "{member.part}" has no {key}, which its {given} needs. Add `{key}` to it.')
    return value
