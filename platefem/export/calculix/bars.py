"""Beams as solid bars of the same stiffness, their sections carried by the joints."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from platefem.export.calculix.joints import Joints
from platefem.export.calculix.lines import comment, equation, label, row, scaled
from platefem.fem.model.model import Beam
from platefem.mesh.geometry import cross, dot, frames, tangents, unit
from platefem.mesh.shapes import LINE

_OUTLINE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)]) / 2
# Station (start, end, middle) and place on the outline of each node of a brick.
_STATION = np.repeat([0, 1, 0, 1, 2], 4)
_PLACE = np.concatenate([np.arange(4), np.arange(4), np.arange(4, 8), np.arange(4, 8), np.arange(4)])
_ACROSS = 1e-10  # of E: a turn that is linear in its angle stretches the section, and that must cost nothing


def bar_lines(number: int, beam: Beam, joints: Joints, expansion: list[str]) -> Iterator[str]:
    model, numbers = joints.dof_map.model, joints.numbers
    edges = model.mesh.curves[beam.group]
    X = model.mesh.points[edges]
    along = unit(tangents(LINE.at_nodes[1], X)[:, :, 0])
    y = cross(np.array(beam.up, dtype=float), along)
    upright = (dot(y, y) < 1e-6 * np.dot(beam.up, beam.up)).any(axis=1)
    y[upright] = cross(frames(along[upright, 2])[:, :1], along[upright])
    axes = np.stack([unit(y), cross(along, unit(y))], axis=2)
    size, moduli = _equivalent(beam)
    offsets = beam.offset + np.einsum("ak,eaki->eai", _OUTLINE[_PLACE] * size, axes[:, _STATION])
    nodes = numbers.nodes(X[:, _STATION] + offsets)

    yield from comment(f'Beam "{beam.part}" as a bar of the same stiffness: its stresses are not those of the profile.')
    carriers = edges[:, _STATION].ravel().tolist()
    for solid, node, offset in zip(nodes.ravel().tolist(), carriers, offsets.reshape(-1, 3), strict=True):
        for i in range(3):
            yield from equation([(solid, i + 1, 1.0), *scaled(joints.motion(node, i, offset), -1)])
    kinds = np.column_stack([along[:, 2], axes[:, 2, 0], model.share(X[:, 2])]).round(6) + 0.0
    for count, kind in enumerate(np.unique(kinds, axis=0), start=1):
        name = f"{label(beam.part, number)}_BEAM{count}"
        E, across, Gy, Gz = (kind[6] * moduli).tolist()
        yield from numbers.elements("C3D20R", name, nodes[(kinds == kind).all(axis=1)])[1]
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC, TYPE=ENGINEERING CONSTANTS")
        yield from (row(E, across, across, 0.0, 0.0, 0.0, Gy, Gz), row(across, 0.0), *expansion)
        yield from (f"*ORIENTATION, NAME={name}", row(*kind[:6].tolist()))
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}, ORIENTATION={name}"


def _equivalent(beam: Beam) -> tuple[np.ndarray, np.ndarray]:
    """Width and height with the profile's radii of gyration; moduli along, across, and in shear along y and z.

    A section that cannot warp has G J = Gy Iy + Gz Iz. Shear across the weaker way is softened to match the torsion.
    """
    profile, E = beam.profile, beam.material.E
    size = np.array([sqrt(12 * inertia / profile.area) for inertia in (profile.inertia_z, profile.inertia_y)])
    G, inertias = E / (2 * (1 + beam.material.nu)), np.array([profile.inertia_y, profile.inertia_z])
    shear = np.full(2, G * profile.shear_area / profile.area)
    weak = int(size[1] < size[0])
    shear[weak] = (G * profile.torsion_constant - shear[1 - weak] * inertias[1 - weak]) / inertias[weak]
    return size, np.array([E, _ACROSS * E, *shear]) * profile.area / size.prod()
