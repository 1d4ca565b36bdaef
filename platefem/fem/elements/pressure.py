"""Pressure that follows the surface, and the volume that the surface sweeps."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from platefem.arrays import Array, Indices
from platefem.fem.elements.term import Configuration, Response, Tangent
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.model.rotations import subtract_skew
from platefem.mesh import topology
from platefem.mesh.geometry import cross, tangents
from platefem.mesh.shapes import QUAD, Shape


@dataclass(frozen=True, eq=False)
class Swept(Response):
    """With the `volume` (cavities,) that the faces have added, and the `unit_force` (elements, n, 3) of one pascal."""

    volume: Array = field(kw_only=True)
    unit_force: Array = field(kw_only=True)


class Pressures:
    """Applied and cavity pressure on a batch of faces. `sides` (elements, cavities) is ±1 where a cavity wets one.

    `faces` is None for strips that only close a cavity, and are no faces of the mesh.
    """

    dofs: tuple[int, ...] = (0, 1, 2)

    def __init__(self, shape: Shape, faces: Indices | None, nodes: Indices, X: Array, sides: Array) -> None:
        self.shape, self.faces, self.nodes, self.sides = shape, faces, nodes, sides
        self.G = tangents(shape.at_quadrature[1], X)
        self.normal = cross(self.G[:, :, 0], self.G[:, :, 1])

    def respond(self, config: Configuration, load: LoadArrays, history: Any) -> Swept:
        """The swept volume is exact, ∫ u · (N + ½ first order + ⅓ second order), and needs no origin."""
        (N, dN), weights, n = self.shape.at_quadrature, self.shape.quadrature[1], self.shape.size
        u = config.displacement[self.nodes]
        g, normal, mean_normal = self.G, self.normal, self.normal
        if config.large:
            du = tangents(dN, u)
            g = self.G + du
            normal = cross(g[:, :, 0], g[:, :, 1])
            mean_normal = (self.normal + normal) / 2 - cross(du[:, :, 0], du[:, :, 1]) / 6
        applied = 0.0 if self.faces is None else load.face_pressure[self.faces, :n] @ N.T
        p = (applied + (self.sides @ config.pressure)[:, None]) * weights

        def stiffness(wanted: Tangent) -> Array | None:
            """The symmetric part, which is all of it unless a loaded edge is free to turn about itself."""
            if not wanted.geometric or not p.any():
                return None
            W = (p[..., None, None] * g).reshape(len(p), -1, 3).swapaxes(1, 2) @ _turning(self.shape)
            K = np.zeros((len(p), n, 3, n, 3))
            subtract_skew(K, np.moveaxis(W.reshape(-1, 3, n, n), 1, -1))
            return K.reshape(len(p), 3 * n, 3 * n)

        volume = np.einsum("q,eqi,eqi->e", weights, N @ u, mean_normal) @ self.sides
        force = -(N.T @ (p[..., None] * normal))[:, None]
        return Swept(force, stiffness, volume=volume, unit_force=(N.T * weights) @ normal)


def closing_strips(dof_map: DofMap, sides: Array) -> Iterator[Pressures]:
    """The pressure on the strip between two walls of a cavity that a rigid tie joins along their edges.

    Without it the load on a free body goes out of balance as the tie tilts. `sides` is (faces, cavities).
    """
    mesh, master = dof_map.model.mesh, dof_map.master
    for cavity, side in enumerate(sides.T if dof_map.is_offset.any() else ()):
        edges = topology.sides(mesh, np.flatnonzero(side))
        rim = edges.sharing == 1
        tied = rim & (dof_map.is_offset[edges.nodes] & np.isin(master[edges.nodes], edges.nodes[rim])).all(axis=1)
        if tied.any():
            # A quadrilateral from the edge, reversed, to its masters, which also serve as its middle row.
            nodes = np.hstack([edges.nodes[tied], master[edges.nodes[tied]]])[:, [1, 0, 3, 4, 2, 3, 5, 4, 5]]
            wetted = np.outer(side[edges.face[tied]], np.eye(sides.shape[1])[cavity])
            yield Pressures(QUAD, None, nodes, mesh.points[nodes], wetted)


@cache
def _turning(shape: Shape) -> Array:
    """(2q, n²) the antisymmetric part of Na (Nb,2 g₁ - Nb,1 g₂), by g₁ and g₂."""
    N, dN = shape.at_quadrature
    W = N[:, None, :, None] * (dN[:, ::-1, None] * np.array([1.0, -1.0])[:, None, None])
    return (W - W.swapaxes(-1, -2)).reshape(-1, shape.size**2) / 2
