"""A shell has no strain that a moment about its normal could work on, so such a load is refused."""

from collections.abc import Mapping

import numpy as np

from platefem.designs.mesh.tables import MeshState
from platefem.errors import InputError
from platefem.fem.model.model import Model
from platefem.mesh.geometry import node_normals, place

_DRILLING = 0.1  # of a moment may lie along the normal: facets and rounding give that much
_FOLD = np.cos(np.radians(10))


def check_moments(model: Model, states: Mapping[str, MeshState]) -> None:
    """A fold, a beam or a rigid tie takes such a moment up."""
    mesh = model.mesh
    if not any(state.moment or state.line_moment for state in states.values()):
        return
    spread = np.zeros((len(mesh.points), 3, 3))
    for shape, _, nodes in mesh.blocks():
        normals = node_normals(shape, mesh.points[nodes])
        np.add.at(spread, nodes, normals[..., None] * normals[..., None, :])
    strengths, axes = np.linalg.eigh(spread)
    smooth = strengths[:, 2] > _FOLD * strengths.sum(axis=1)
    for group in [beam.group for beam in model.beams] + [tie.to for tie in model.ties if tie.dofs is None]:
        smooth[mesh.nodes(group)] = False
    for state_name, state in states.items():
        for key, groups in (("moment", mesh.vertices), ("line_moment", mesh.curves)):
            for name, moment in getattr(state, key).items():
                nodes = groups[name].ravel()
                drilling = smooth[nodes] & (np.abs(axes[nodes, :, 2] @ moment) > _DRILLING * np.linalg.norm(moment))
                if drilling.any():
                    raise InputError(
                        f"states.{state_name}.{key}.{name}: at {place(mesh.points[nodes[drilling][0]])} it turns about "
                        "the normal of the sheet, which a shell cannot take at a node. Apply it as a pair of forces, "
                        "or through a beam."
                    )
