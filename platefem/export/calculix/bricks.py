"""Sheets as quadratic solids.

CalculiX turns its own shells into these too, but joins, holds and loads their rotations through constraints that
often fail to converge at large deflection. Written out, the solids need only linear equations.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices
from platefem.export.calculix.lines import Numbers
from platefem.fem.model.model import Model
from platefem.mesh.geometry import dot, node_normals, unit

_SMOOTH = np.cos(np.radians(10))


@dataclass(frozen=True, eq=False)
class Fibres:
    """The lines of solid nodes through the thickness. At a fold or a step, a node of the mesh has several.

    node, normal, thickness: of each fibre. solid: (fibres, 2 layers + 1) its nodes along the normal; 0 where a
    mid-side has none. of_face: (faces, 8) the fibre at each node of a face; upright: whether their normals agree.
    """

    node: Indices
    normal: Array
    thickness: Array
    solid: Indices
    of_face: Indices
    upright: np.ndarray

    @property
    def heights(self) -> Array:
        return np.outer(self.thickness, np.linspace(-0.5, 0.5, self.solid.shape[1]))


def fibres_of(model: Model, layers: int, numbers: Numbers) -> Fibres:
    """The middle of the first fibre at a corner keeps the number of the mesh's node, plus one."""
    mesh = model.mesh
    normals, is_corner = np.zeros((len(mesh.faces), 9, 3)), np.zeros(len(mesh.points), dtype=bool)
    for shape, faces, nodes in mesh.blocks():
        normals[faces, : shape.size] = node_normals(shape, mesh.points[nodes])
        is_corner[nodes[:, : shape.corners]] = True
    real = mesh.faces[:, :8] >= 0
    node, normal, thickness = mesh.faces[:, :8][real], normals[:, :8][real], model.thickness[:, :8][real]

    like = np.full(len(node), -1)  # the first entry at the same node that has the same direction and thickness
    while len(left := np.flatnonzero(like < 0)):
        _, first, which = np.unique(node[left], return_index=True, return_inverse=True)
        lead = left[first][which]
        same = (np.abs(dot(normal[left], normal[lead])) > _SMOOTH) & np.isclose(thickness[left], thickness[lead])
        like[left[same]] = lead[same]
    leads, fibre = np.unique(like, return_inverse=True)
    sign = np.sign(dot(normal, normal[like]))
    mean = np.zeros((len(leads), 3))
    np.add.at(mean, fibre, sign[:, None] * normal)
    of_face, upright = np.zeros(real.shape, np.intp), np.ones(real.shape, dtype=bool)
    of_face[real], upright[real] = fibre, sign > 0
    solid = np.zeros((len(leads), 2 * layers + 1), np.intp)
    fibres = Fibres(node[leads], unit(mean), thickness[leads], solid, of_face, upright)

    points = mesh.points[fibres.node, None] + fibres.heights[..., None] * fibres.normal[:, None]
    needed = is_corner[fibres.node, None] | (np.arange(2 * layers + 1) % 2 == 0)
    first = np.unique(fibres.node, return_index=True)[1]
    first = first[is_corner[fibres.node[first]]]
    solid[first, layers], needed[first, layers] = fibres.node[first] + 1, False
    numbers.points.update(zip(solid[first, layers].tolist(), points[first, layers], strict=True))
    solid[needed] = numbers.nodes(points[needed])
    return fibres


def bricks(model: Model, fibres: Fibres, faces: Indices) -> Iterator[tuple[str, Indices, Indices]]:
    """For each shape: CalculiX's type, the faces, and the nodes (faces, layers, n) of their solids, from below."""
    for shape, numbers, _ in model.mesh.blocks(faces):
        n = shape.corners
        solid = fibres.solid[fibres.of_face[numbers, : 2 * n]]
        solid = np.where(fibres.upright[numbers, : 2 * n, None], solid, solid[..., ::-1])
        below, between, above = solid[..., :-1:2], solid[..., 1::2], solid[..., 2::2]
        nodes = np.concatenate([below[:, :n], above[:, :n], below[:, n:], above[:, n:], between[:, :n]], axis=1)
        yield "C3D20R" if n == 4 else "C3D15", numbers, nodes.swapaxes(1, 2)
