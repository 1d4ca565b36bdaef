"""The forces of links: supports and ties that act by a stiffness."""

from typing import Any

import numpy as np

from platefem.arrays import Array
from platefem.fem.elements.term import Configuration, Response, Tangent
from platefem.fem.model.links import PENALTY, Links
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.model.model import Model
from platefem.fem.model.rotations import skew, spin_stiffness, spin_to_vector


class Linkage:
    """The term of a batch of links. An arm turns with the nodes that carry it, and expands with their sheet."""

    dofs: tuple[int, ...] = (0, 1, 2, 3, 4, 5)

    def __init__(self, model: Model, links: Links) -> None:
        self.links, self.nodes = links, links.nodes
        face_at_node = np.zeros(len(model.mesh.points) + 1, np.intp)
        face_at_node[model.mesh.faces] = np.arange(len(model.mesh.faces))[:, None]
        self.faces = face_at_node[self.nodes[:, 0]]

    def reaction(self, config: Configuration, load: LoadArrays) -> Array:
        """(links, 6) the force and moment of each link on its first node."""
        return -self._force(self._gap(config, load)[0])

    def _force(self, gap: Array) -> Array:
        return (gap[:, None] @ self.links.matrix)[:, 0]

    def respond(self, config: Configuration, load: LoadArrays, history: Any) -> Response:
        links, (count, n) = self.links, self.nodes.shape
        gap, J, arms = self._gap(config, load)
        tension = self._force(gap)

        def stiffness(wanted: Tangent) -> Array:
            K = J.swapaxes(1, 2) @ links.matrix @ J if wanted.material else np.zeros((count, 6 * n, 6 * n))
            if wanted.geometric and arms.any():
                force = tension
                if wanted.before is not None and wanted.step is not None:
                    before, slope, _ = self._gap(wanted.before, load)
                    step = wanted.step[self.nodes].reshape(count, n, 2, 3).swapaxes(1, 2).reshape(count, -1, 1)
                    force = self._force(before + (slope @ step)[..., 0])
                spin = spin_stiffness(force[:, None, :3, None] * (links.weights[..., None] * arms)[:, :, None])
                np.einsum("eaiaj->eaij", K.reshape(count, 2, n, 3, 2, n, 3)[:, 1, :, :, 1])[:] += spin
            return K

        # A penalty's work would swamp that of the sheet, by which convergence is judged.
        work = float(np.sum(tension * gap)) / (PENALTY if links.rigid else 1.0)
        return Response((tension[:, None] @ J).reshape(count, 2, n, 3), stiffness, work)

    def _gap(self, config: Configuration, load: LoadArrays) -> tuple[Array, Array, Array]:
        """The gaps (links, 6), their derivative (links, 6, 6 n), and the arm on each node (links, n, 3)."""
        links, (count, n) = self.links, self.nodes.shape
        motion = config.motion[self.nodes]
        arms = links.arm[:, None] * (np.arange(n) > 0)[:, None]
        grown = arms * load.shell_thermal_strain[self.faces, None, None]
        turned = config.rotation_change[self.nodes] @ (arms + grown if config.large else arms)[..., None]
        motion[..., :3] += grown + turned[..., 0]
        gap = np.einsum("ea,eai->ei", links.weights, motion)
        if links.rigid:  # a support's weights add up to 1, and a tie's to 0
            gap -= links.weights.sum(axis=1, keepdims=True).round() * load.support_motion[self.nodes[:, 0]]
        arms = arms + grown + turned[..., 0] if config.large else arms
        J = np.zeros((count, n, 2, 3, 2, 3))
        J[:, :, 0, :, 0] = np.eye(3)
        J[:, :, 0, :, 1] = -skew(arms)
        J[:, :, 1, :, 1] = spin_to_vector(motion[..., 3:]) if config.large else np.eye(3)
        J *= links.weights.reshape(count, n, 1, 1, 1, 1)
        return gap, J.transpose(0, 2, 3, 4, 1, 5).reshape(count, 6, 6 * n), arms
