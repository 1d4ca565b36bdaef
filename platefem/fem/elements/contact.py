"""Frictionless contact by penalty, with small sliding: each node keeps the partner that it faces when unloaded."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.errors import InputError
from platefem.fem.elements.gap_elements import GapElements
from platefem.fem.model.model import Cavity, Contact, Model, Plane
from platefem.mesh.geometry import dot, face_vectors, node_areas, node_normals, place, unit
from platefem.mesh.projection import main_axis, project

PENALTY = 2000.0  # times D / h⁴: about the stiffness of the shortest bending wave that the mesh can show
STEEPEST = 0.1  # a wall whose normal has less than this along the axis is a side, not a floor or a roof


@dataclass(frozen=True, eq=False)
class ContactPair:
    """Gap elements from the nodes of `faces` along `axis` to what they face. Each one's opening is the clear gap.

    Only the `opposed` ones can touch: at the rim of a round cavity, floor and roof are one wall.
    """

    gap_elements: GapElements
    faces: Indices
    axis: Array
    thickness: Array
    opposed: Mask


def cavity_contact(model: Model, cavity: Cavity) -> ContactPair | None:
    """From a cavity's floor to its roof, or None if it has no walls that face each other."""
    groups = [model.mesh.surfaces[wall.group] for wall in cavity.walls]
    faces = np.concatenate(groups)
    sides = np.repeat([wall.side for wall in cavity.walls], [len(group) for group in groups])
    outward = sides[:, None] * face_vectors(model.mesh)[faces]
    axis = main_axis(_all_round(model, outward))
    upward = unit(outward) @ axis
    floor, roof = faces[upward < -STEEPEST], faces[upward > STEEPEST]
    return _between(model, cavity.name, floor, roof, axis) if len(floor) and len(roof) else None


def contact_pair(model: Model, contact: Contact) -> ContactPair:
    mesh = model.mesh
    faces = mesh.surfaces[contact.group]
    if isinstance(contact.against, Plane):
        return _against_plane(model, contact.name, faces, contact.against)
    others = mesh.surfaces[contact.against]
    axis = main_axis(_all_round(model, face_vectors(mesh)[faces]))
    options = [pair for sign in (1, -1) if (pair := _between(model, contact.name, faces, others, sign * axis))]
    if not options:
        raise InputError(
            f'Contact "{contact.name}": "{contact.group}" does not face "{contact.against}" anywhere. '
            "Name two surfaces that lie over each other."
        )
    return max(options, key=lambda pair: pair.gap_elements.measure.sum())


def _all_round(model: Model, vectors: Array) -> Array:
    """The vectors and their images in the planes of symmetry."""
    for index, axis in enumerate("xyz"):
        if len(model.on_symmetry(axis)):
            vectors = np.concatenate([vectors, vectors * (1 - 2 * np.eye(3)[index])])
    return vectors


def _between(model: Model, name: str, faces: Indices, others: Indices, axis: Array) -> ContactPair | None:
    nodes, area, stiffness, thickness, normals = _skin(model, faces, axis)
    seen = project(model.mesh, nodes, others, axis)
    if not len(seen.nodes):
        return None
    own = np.searchsorted(nodes, seen.nodes)
    other_thickness = np.sum(seen.weights * model.thickness[seen.faces], axis=1)
    slants = np.maximum([normals[own] @ axis, seen.normals @ axis], STEEPEST)
    depth = thickness[own] / slants[0] + other_thickness / slants[1]
    partners = model.mesh.faces[seen.faces]
    gap_elements = GapElements(
        name,
        nodes=np.column_stack([seen.nodes, np.where(partners >= 0, partners, partners[:, :1])]),
        lever=np.column_stack([-np.ones(len(own)), seen.weights])[..., None] * axis,
        clearance=np.maximum(seen.distance - depth / 2, 0.0),
        stiffness=stiffness[own],
        one_sided=True,
        at=model.mesh.points[seen.nodes],
        measure=area[own],
    )
    return ContactPair(
        gap_elements, faces, axis, np.minimum(thickness[own], other_thickness), dot(normals[own], seen.normals) > 0.5
    )


def _against_plane(model: Model, name: str, faces: Indices, plane: Plane) -> ContactPair:
    normal = unit(np.array(plane.normal, dtype=float))
    nodes, area, stiffness, thickness, normals = _skin(model, faces, normal)
    at = model.mesh.points[nodes]
    clearance = (at - plane.point) @ normal - thickness * (normals @ normal) / 2
    if (clearance < -1e-3 * thickness).any():
        raise InputError(
            f'Contact "{name}": the unloaded sheet already reaches {-1e3 * clearance.min():.3g} mm through the plane, '
            f"at {place(at[clearance.argmin()])}. Contact is with the sheet's face, half its thickness from the mesh: "
            "move the plane."
        )
    clearance[clearance < 1e-6 * thickness] = 0.0
    lever = np.tile(normal, (len(nodes), 1, 1))
    return ContactPair(
        GapElements(name, nodes[:, None], lever, clearance, stiffness, True, at, area),
        faces,
        -normal,
        thickness,
        np.ones(len(nodes), bool),
    )


def _skin(model: Model, faces: Indices, axis: Array) -> tuple[Indices, Array, Array, Array, Array]:
    """The nodes of these faces, each with its area, penalty stiffness, thickness, and normal along the axis."""
    mesh = model.mesh
    whole = node_areas(mesh).sum(axis=1)
    moduli = np.array([section.material.E / (1 - section.material.nu**2) for section in model.sections])
    sums = np.zeros((len(mesh.points), 6))
    for shape, numbers, nodes in mesh.blocks(faces):
        lumped = shape.quadrature[1] @ shape.at_quadrature[0] ** 2  # unlike ∫ N dA, positive at every node
        area = whole[numbers, None] * lumped / lumped.sum()
        t = model.thickness[numbers, : shape.size]
        bed = PENALTY * moduli[model.face_section[numbers], None] * t**3 / 12 / (whole[numbers, None] + t**2) ** 2
        normals = node_normals(shape, mesh.points[nodes])
        normals *= np.where(normals.sum(axis=1) @ axis < 0, -1, 1)[:, None, None]
        np.add.at(sums, nodes, area[..., None] * np.dstack([np.ones_like(t), bed, t, normals]))
    nodes = np.flatnonzero(sums[:, 0])
    area, stiffness, thickness = sums[nodes, :3].T
    return nodes, area, stiffness, thickness / area, unit(sums[nodes, 3:])
