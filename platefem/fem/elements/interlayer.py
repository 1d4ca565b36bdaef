"""The interlayer of a laminate: it resists the slip of two plies by its shear, and keeps them apart.

With d the director of a ply's node and a its distance from the middle of the film, the film is strained by

    g = (u₁ − a₁ Δd₁) − (u₂ + a₂ Δd₂),      energy per area = ½ (G/h) g · g + ½ (K/h) (g · n)²,

where n is the mean of the two directors. No rigid motion changes it. It is integrated at the nodes.
"""

from typing import Any

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.term import Configuration, Response, Tangent
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.model.model import Model
from platefem.fem.model.rotations import skew, spin_stiffness
from platefem.materials.interlayers import BULK_MODULUS
from platefem.mesh.geometry import cross, dot, node_areas, unit


class Interlayers:
    """The term of one shear layer: an element for each pair of nodes, the upper one first."""

    dofs: tuple[int, ...] = (0, 1, 2, 3, 4, 5)

    def __init__(self, model: Model, number: int) -> None:
        mesh, layer = model.mesh, model.shear_layers[number]
        self.number, self.nodes = number, layer.pairs(mesh)
        h, areas = layer.interlayer.thickness, node_areas(mesh)
        shear, squeeze = np.zeros((2, len(mesh.points)))
        for group in (layer.upper, layer.lower):
            for shape, faces, nodes in mesh.blocks(mesh.surfaces[group]):
                np.add.at(shear, nodes, areas[faces, : shape.size])
                # The corners of a triangle take no even load, but they too must follow the other ply.
                np.add.at(squeeze, nodes, areas[faces].sum(axis=1, keepdims=True) / shape.size)
        self.shear, self.squeeze = (np.maximum(x[self.nodes].mean(axis=1), 0.0) / h for x in (shear, squeeze))
        self.normal = unit(mesh.points[self.nodes[:, 0]] - mesh.points[self.nodes[:, 1]])
        self.arms = np.array([model.thickness[mesh.surfaces[g][0], 0] + h for g in (layer.upper, layer.lower)]) / 2

    def respond(self, config: Configuration, load: LoadArrays, history: Any) -> Response:
        count = len(self.nodes)
        k_shear, k_normal = load.shear_modulus[self.number] * self.shear, BULK_MODULUS * self.squeeze
        g, d, J, slope = self._strain(config)
        n = d.mean(axis=1)
        opening = dot(g, n)
        force = k_shear[:, None] * (g[:, None] @ J)[:, 0] + (k_normal * opening)[:, None] * slope

        def stiffness(wanted: Tangent) -> Array:
            K = np.zeros((count, 12, 12))
            if wanted.material:
                K += k_shear[:, None, None] * (J.swapaxes(1, 2) @ J)
                K += (k_normal[:, None] * slope)[:, :, None] * slope[:, None]
            if wanted.geometric:
                gap, apart = g, opening
                if wanted.before is not None and wanted.step is not None:
                    gap, apart = self._predicted(wanted.before, wanted.step)
                tension = (k_normal * apart)[:, None]
                turning = tension[..., None] * (J.swapaxes(1, 2) @ _director_slope(d))
                K += turning + turning.swapaxes(1, 2)
                traction = k_shear[:, None] * gap + tension * n
                on_directors = (tension * gap / 2)[:, None] - self.arms[:, None] * traction[:, None]
                spin = spin_stiffness(on_directors[..., None] * d[:, :, None])
                K[:, 6:9, 6:9] += spin[:, 0]
                K[:, 9:, 9:] += spin[:, 1]
            return K

        work = float(k_shear @ dot(g, g) + k_normal @ opening**2)
        return Response(force.reshape(count, 2, 2, 3), stiffness, work)

    def _strain(self, config: Configuration) -> tuple[Array, Array, Array, Array]:
        """g (pairs, 3), the directors (pairs, 2, 3), and the derivatives of g (pairs, 3, 12) and of g · n."""
        u = config.displacement[self.nodes]
        turned = np.einsum("eaij,ej->eai", config.rotation_change[self.nodes], self.normal)
        g = u[:, 0] - u[:, 1] - self.arms @ turned
        d = self.normal[:, None] + turned * config.large
        J = np.zeros((len(g), 3, 12))
        J[..., :3], J[..., 3:6] = np.eye(3), -np.eye(3)
        J[..., 6:9], J[..., 9:] = self.arms[0] * skew(d[:, 0]), self.arms[1] * skew(d[:, 1])
        slope = (d.mean(axis=1)[:, None] @ J)[:, 0]
        if config.large:
            slope[:, 6:] += cross(d, g[:, None]).reshape(-1, 6) / 2
        return g, d, J, slope

    def _predicted(self, before: Configuration, step: Array) -> tuple[Array, Array]:
        """g and g · n as a step from `before` gives them to first order."""
        g, d, J, slope = self._strain(before)
        change = step[self.nodes].reshape(-1, 2, 2, 3).swapaxes(1, 2).reshape(-1, 12)
        return g + (J @ change[..., None])[..., 0], dot(g, d.mean(axis=1)) + np.sum(slope * change, axis=1)


def _director_slope(d: Array) -> Array:
    """(pairs, 3, 12) the derivative of the mean director."""
    return np.concatenate([np.zeros((len(d), 3, 6)), -skew(d[:, 0]) / 2, -skew(d[:, 1]) / 2], axis=2)
