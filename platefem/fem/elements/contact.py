"""Frictionless contact by penalty, with small sliding: each node keeps the partner that it faces when unloaded."""

from dataclasses import dataclass, replace

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.errors import InputError
from platefem.fem.elements.gap_elements import GapElements
from platefem.fem.model.model import Cavity, Contact, Model, Plane
from platefem.mesh.geometry import dot, face_vectors, node_areas, node_normals, place, unit
from platefem.mesh.locate import nearest
from platefem.mesh.projection import Projection, main_axis, project
from platefem.mesh.topology import components, sides

PENALTY = 2000.0  # times D / h⁴: about the stiffness of the shortest bending wave that the mesh can show
STEEPEST = 0.1  # a wall whose normal has less than this along the axis is a side, not a floor or a roof
SLACK = 0.015  # of the thickness: more than the penalty lets walls overlap
OPPOSED, PARALLEL = 0.5, 0.98  # cosines between the normals of two walls
SQUARE, SMOOTH = 0.3, 0.8  # the same at a fold like a box's, and across an edge that is none


@dataclass(frozen=True, eq=False)
class ContactPair:
    """Gap elements from nodes to what they face. Each one's opening is the clear gap.

    Only the `opposed` ones can touch: at the rim of a round cavity, floor and roof are one wall.
    """

    gap_elements: GapElements
    thickness: Array
    opposed: Mask

    def overlap(self, displacement: Array) -> Array:
        """In thicknesses."""
        return -self.gap_elements.opening(displacement) / self.thickness * self.opposed


@dataclass(frozen=True, eq=False)
class CavityGap(ContactPair):
    """From the nodes of a cavity's floor, its `faces`, to its roof, which lies along `axis`."""

    faces: Indices
    axis: Array


@dataclass(frozen=True, eq=False)
class Skin:
    """The `nodes` of some faces, each with its area, penalty stiffness, thickness and normal."""

    nodes: Indices
    area: Array
    stiffness: Array
    thickness: Array
    normals: Array


def cavity_gap(model: Model, cavity: Cavity) -> CavityGap | None:
    """None if the cavity has no walls that face each other. Curved, parallel walls are measured square across."""
    mesh = model.mesh
    faces, inward = _walls(model, cavity)
    axis = main_axis(_all_round(model, inward))
    rising = np.where(_is_side(model, faces, unit(inward), axis), 0.0, unit(inward) @ axis)
    floor, roof = faces[rising > STEEPEST], faces[rising < -STEEPEST]
    if not (len(floor) and len(roof)):
        return None
    skin = _skin(model, floor, axis)
    origins, directions, near = mesh.points[skin.nodes], np.tile(axis, (len(skin.nodes), 1)), -1e-6 * mesh.extent
    seen = project(mesh, roof, origins, directions, near).first()
    if len(tilted := np.flatnonzero(skin.normals @ axis < 1 - 1e-6)):
        distance = np.full(len(origins), np.inf)
        distance[seen.rays] = seen.distance
        across = project(mesh, roof, origins[tilted], skin.normals[tilted], near, distance[tilted]).first()
        if len(square := tilted[across.rays[dot(across.normals, skin.normals[tilted[across.rays]]) > PARALLEL]]):
            directions[square] = skin.normals[square]
            seen = project(mesh, roof, origins, directions, near).first()
    if not len(seen.rays):
        return None
    directions, normals = directions[seen.rays], skin.normals[seen.rays]
    slants = np.maximum([dot(normals, directions), dot(seen.normals, directions)], STEEPEST)
    depth = skin.thickness[seen.rays] / slants[0] + _thickness(model, seen) / slants[1]
    pair = _pair(model, cavity.name, skin, seen, directions, seen.distance - depth / 2)
    return CavityGap(pair.gap_elements, pair.thickness, dot(normals, seen.normals) > OPPOSED, floor, axis)


def wall_contact(model: Model, cavity: Cavity, reach: float) -> ContactPair | None:
    """From every wall of a cavity, along its own normal, to a wall that faces it within `reach`."""
    faces, inward = _walls(model, cavity)
    skin = _skin(model, faces, inward)
    origins, far = model.mesh.points[skin.nodes], reach + model.thickness.max()
    seen = project(model.mesh, faces, origins, skin.normals, skin.thickness / 4, far).first()
    seen = seen[dot(seen.normals, skin.normals[seen.rays]) > OPPOSED]
    return _square_to(model, cavity.name, skin, seen, skin.normals) if len(seen.rays) else None


def contact_pair(model: Model, contact: Contact) -> ContactPair:
    """The nodes of each surface against the faces of the other, so the order of the two does not matter."""
    mesh = model.mesh
    faces = mesh.surfaces[contact.group]
    if isinstance(contact.against, Plane):
        return _against_plane(model, contact.name, faces, contact.against)
    others = mesh.surfaces[contact.against]
    # Surfaces that coincide could be either way round: the second is taken to lie above.
    up = 1e-8 * mesh.extent * main_axis(_all_round(model, face_vectors(mesh)[faces]))
    pairs = [_facing(model, contact.name, faces, others, up), _facing(model, contact.name, others, faces, -up)]
    if not any(len(pair.thickness) for pair in pairs):
        raise InputError(
            f'Contact "{contact.name}": "{contact.group}" does not face "{contact.against}" anywhere. '
            "Name two surfaces that lie over each other."
        )
    # The finer mesh leads. The other's nodes have some slack, so they bear only where they would slip between.
    first, second = sorted(pairs, key=_coarseness)
    spare = replace(second.gap_elements, clearance=second.gap_elements.clearance + SLACK * second.thickness)
    thickness = np.append(first.thickness, second.thickness)
    return ContactPair(first.gap_elements.joined(spare), thickness, np.ones(len(thickness), bool))


def _coarseness(pair: ContactPair) -> tuple[float, float]:
    """The mean area of a node; and for like meshes their place, so that the order of the two still does not matter."""
    elements = pair.gap_elements
    if not len(elements.at):
        return np.inf, 0.0
    return round(float(np.log(elements.measure.mean())), 3), float(elements.at.mean(axis=0) @ [1e-6, 1e-3, 1.0])


def _facing(model: Model, name: str, faces: Indices, others: Indices, lift: Array) -> ContactPair:
    """Each node looks both ways along its own normal; and along the other's, as the edge of an upright rib must."""
    mesh, skin, other = model.mesh, _skin(model, faces), _skin(model, others)
    at = mesh.points[skin.nodes]
    theirs = other.normals[nearest(mesh.points[other.nodes], at)]
    unlike = np.flatnonzero(np.abs(dot(theirs, skin.normals)) < SMOOTH)
    own, directions = np.append(np.arange(len(at)), unlike), np.vstack([skin.normals, theirs[unlike]])
    own, directions = np.tile(own, 2), np.vstack([directions, -directions])
    skin = Skin(*(values[own] for values in vars(skin).values()))
    # Its own surface hides what lies behind it.
    seen = project(mesh, np.union1d(faces, others), at[own] - lift, directions)
    hides = ~np.isin(seen.faces, others) & (seen.distance > skin.thickness[seen.rays] / 2)
    apart = (mesh.faces[seen.faces] != skin.nodes[seen.rays, None]).all(axis=1)
    seen = seen[apart & (hides | np.isin(seen.faces, others))].first()
    seen = seen[np.isin(seen.faces, others) & (dot(seen.normals, directions[seen.rays]) > OPPOSED)]
    return _square_to(
        model, name, skin, replace(seen, distance=seen.distance - directions[seen.rays] @ lift), directions
    )


def _square_to(model: Model, name: str, skin: Skin, seen: Projection, directions: Array) -> ContactPair:
    """Each node is kept from the plane that touches the face which it has `seen`."""
    depth = skin.thickness[seen.rays] * np.abs(dot(skin.normals[seen.rays], seen.normals)) + _thickness(model, seen)
    return _pair(
        model, name, skin, seen, seen.normals, seen.distance * dot(directions[seen.rays], seen.normals) - depth / 2
    )


def _pair(model: Model, name: str, skin: Skin, seen: Projection, directions: Array, clearance: Array) -> ContactPair:
    own, partners = seen.rays, model.mesh.faces[seen.faces]
    thickness = np.minimum(skin.thickness[own], _thickness(model, seen))
    directions = np.where(np.abs(directions) < 1e-9, 0.0, directions)
    gap_elements = GapElements(
        name,
        nodes=np.column_stack([skin.nodes[own], np.where(partners >= 0, partners, partners[:, :1])]),
        lever=np.column_stack([-np.ones(len(own)), seen.weights])[..., None] * directions[:, None],
        clearance=np.where(clearance < 1e-6 * thickness, 0.0, clearance),
        stiffness=skin.stiffness[own],
        one_sided=True,
        at=model.mesh.points[skin.nodes[own]],
        measure=skin.area[own],
    )
    return ContactPair(gap_elements, thickness, np.ones(len(own), bool))


def _thickness(model: Model, seen: Projection) -> Array:
    return np.sum(seen.weights * model.thickness[seen.faces], axis=1)


def _walls(model: Model, cavity: Cavity) -> tuple[Indices, Array]:
    """The wetted faces, and their area vectors turned into the cavity."""
    groups = [model.mesh.surfaces[wall.group] for wall in cavity.walls]
    faces = np.concatenate(groups)
    outward = np.repeat([wall.side for wall in cavity.walls], [len(group) for group in groups])
    return faces, -outward[:, None] * face_vectors(model.mesh)[faces]


def _is_side(model: Model, faces: Indices, normals: Array, axis: Array) -> Mask:
    """Whether each face is on a steep, smooth wall that stands square on another, as a curved unit's spacer does."""
    level = np.abs(normals @ axis)
    if not ((level > STEEPEST) & (level < SMOOTH)).any():
        return np.zeros(len(faces), bool)
    edges, number = sides(model.mesh, faces), np.zeros(len(model.mesh.faces), np.intp)
    number[faces] = np.arange(len(faces))
    shared = np.flatnonzero(edges.sharing == 2)[::2]
    a, b = number[edges.face[shared]], number[edges.face[shared + 1]]
    bend = dot(normals[a], normals[b])
    wall = components(len(faces), a[bend > SMOOTH], b[bend > SMOOTH])
    flattest = np.zeros(len(faces))
    np.maximum.at(flattest, wall, level)
    a, b = np.append(a, b)[np.tile(np.abs(bend) < SQUARE, 2)], np.append(b, a)[np.tile(np.abs(bend) < SQUARE, 2)]
    return np.isin(wall, wall[a[flattest[wall[b]] > SMOOTH]]) & (flattest[wall] < SMOOTH)


def _all_round(model: Model, vectors: Array) -> Array:
    """The vectors and their images in the planes of symmetry."""
    for index, axis in enumerate("xyz"):
        if len(model.on_symmetry(axis)):
            vectors = np.concatenate([vectors, vectors * (1 - 2 * np.eye(3)[index])])
    return vectors


def _against_plane(model: Model, name: str, faces: Indices, plane: Plane) -> ContactPair:
    normal = unit(np.array(plane.normal, dtype=float))
    nodes, area, stiffness, thickness, normals = vars(_skin(model, faces, normal)).values()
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
        thickness,
        np.ones(len(nodes), bool),
    )


def _skin(model: Model, faces: Indices, side: Array | None = None) -> Skin:
    """The normals are turned to `side`, one direction or one for each face; or else only to agree round each node."""
    mesh = model.mesh
    whole = node_areas(mesh).sum(axis=1)
    moduli = np.array([section.material.E / (1 - section.material.nu**2) for section in model.sections])
    sums = np.zeros((len(mesh.points), 6))
    towards, agreed = np.zeros((len(mesh.faces), 3)), np.zeros((len(mesh.points) + 1, 3))
    if side is None:
        agreed[mesh.faces[faces]] = face_vectors(mesh)[faces, None]
    else:
        towards[faces] = side
    for shape, numbers, nodes in mesh.blocks(faces):
        lumped = shape.quadrature[1] @ shape.at_quadrature[0] ** 2  # unlike ∫ N dA, positive at every node
        area = whole[numbers, None] * lumped / lumped.sum()
        t = model.thickness[numbers, : shape.size]
        bed = PENALTY * moduli[model.face_section[numbers], None] * t**3 / 12 / (whole[numbers, None] + t**2) ** 2
        normals = node_normals(shape, mesh.points[nodes])
        turned = dot(normals, agreed[nodes]) + dot(normals.sum(axis=1), towards[numbers])[:, None]
        normals *= np.where(turned < 0, -1, 1)[..., None]
        np.add.at(sums, nodes, area[..., None] * np.dstack([np.ones_like(t), bed, t, normals]))
    nodes = np.flatnonzero(sums[:, 0])
    area, stiffness, thickness = sums[nodes, :3].T
    # A sheet with the cavity on both its sides has no normal into it.
    normals = sums[nodes, 3:]
    normals[dot(normals, normals) < (1e-6 * area) ** 2] = [0.0, 0.0, 1.0]
    return Skin(nodes, area, stiffness, thickness / area, unit(normals))
