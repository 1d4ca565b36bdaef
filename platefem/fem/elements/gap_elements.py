"""Springs, pillars and contact: one term, a row of gap elements that each measure an opening."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.fem.elements.term import Configuration, Response, Tangent
from platefem.fem.model.load_arrays import LoadArrays
from platefem.fem.model.model import Model, PillarSupports
from platefem.mesh.geometry import node_areas
from platefem.mesh.locate import nearest
from platefem.mesh.topology import patches

UP = np.array([0.0, 0.0, 1.0])


@dataclass(eq=False)
class GapElements:
    """Each opening is `clearance + Σ lever · u` over its `nodes` (elements, n); its force is stiffness × opening.

    A `one_sided` gap element only pushes; a `penalty` stands for a rigid contact.
    For reports it stands `at` (elements, 3) for this `measure` of length or area.
    """

    name: str
    nodes: Indices
    lever: Array
    clearance: Array
    stiffness: Array
    one_sided: bool
    at: Array
    measure: Array
    penalty: bool = False

    def __post_init__(self) -> None:
        # An element joins all its nodes in the matrix, so leave out the directions that it does not act in.
        self.dofs = tuple(np.flatnonzero(self.lever.any(axis=(0, 1))).tolist())

    def as_penalty(self, which: Mask, stiffer: float) -> "GapElements":
        arrays: dict[str, Any] = {
            name: values[which] for name, values in vars(self).items() if isinstance(values, np.ndarray)
        }
        return replace(self, penalty=True, **{**arrays, "stiffness": stiffer * arrays["stiffness"]})

    def joined(self, other: "GapElements") -> "GapElements":
        """These elements and then the other's, which must have as many nodes each."""
        arrays: dict[str, Any] = {
            name: np.concatenate([values, getattr(other, name)])
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        return replace(self, **arrays)

    def opening(self, displacement: Array) -> Array:
        return self.clearance + np.einsum("eai,eai->e", self.lever, displacement[self.nodes])

    def tension(self, displacement: Array) -> Array:
        opening = self.opening(displacement)
        return self.stiffness * (np.minimum(opening, 0) if self.one_sided else opening)

    def respond(self, config: Configuration, load: LoadArrays, history: Any) -> Response:
        penalty_scale = config.penalty_scale if self.penalty else 1.0
        tension = penalty_scale * self.tension(config.displacement)

        def stiffness(wanted: Tangent) -> Array | None:
            active = (self.opening(config.displacement) <= 0) | (not self.one_sided)
            if not (wanted.material and active.any()):
                return None
            lever = self.lever[..., self.dofs].reshape(len(tension), -1)
            return ((penalty_scale * self.stiffness * active)[:, None] * lever)[:, :, None] * lever[:, None]

        work = float(np.sum(tension**2 / self.stiffness))
        return Response((tension[:, None, None] * self.lever)[:, None], stiffness, work)


def pillar_elements(model: Model, pillars: PillarSupports) -> GapElements:
    """One element a pillar, on the mean displacement of its patch. `measure` is its share in the mesh."""
    nodes, weights, at = _patches(model, pillars.group)
    if pillars.to is not None:
        feet, foot_weights, foot_at = _patches(model, pillars.to)
        under = nearest(foot_at, at)
        nodes, weights = np.hstack([nodes, feet[under]]), np.hstack([weights, -foot_weights[under]])
    share = model.share(at)
    return GapElements(
        "pillars", nodes, weights[..., None] * UP, np.zeros(len(at)), pillars.stiffness * share, True, at, share
    )


def _patches(model: Model, group: str) -> tuple[Indices, Array, Array]:
    """Nodes and weights (patches, n) of the mean over each connected patch, padded with no weight; and its centre."""
    mesh = model.mesh
    faces = mesh.surfaces[group]
    real = mesh.faces[faces] >= 0
    keys = (patches(mesh, faces)[:, None] * len(mesh.points) + mesh.faces[faces])[real]
    keys, entry = np.unique(keys, return_inverse=True)
    patch, node = np.divmod(keys, len(mesh.points))
    starts = np.searchsorted(patch, np.arange(patch[-1] + 1))
    rank = np.arange(len(patch)) - starts[patch]
    nodes = np.repeat(node[starts, None], rank.max() + 1, axis=1)
    weights = np.zeros(nodes.shape)
    nodes[patch, rank], weights[patch, rank] = node, np.bincount(entry, node_areas(mesh)[faces][real])
    weights /= weights.sum(axis=1, keepdims=True)
    centres = np.einsum("pa,pai->pi", weights, mesh.points[nodes])
    for axis in model.mirrors:
        centres[np.isin(nodes, model.on_mirror(axis)).any(axis=1), "xyz".index(axis)] = 0.0
    return nodes, weights, centres
