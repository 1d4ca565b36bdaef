"""Which face of a surface a pressure or an offset means."""

import numpy as np

from platefem.arrays import Indices
from platefem.designs.mesh.tables import PressureSide
from platefem.errors import InputError
from platefem.mesh.geometry import unit
from platefem.mesh.io.source import naming
from platefem.mesh.skins import facing_direction, facing_point
from platefem.mesh.surface import SurfaceMesh


def side_signs(mesh: SurfaceMesh, faces: Indices, side: PressureSide | None, key: str, lack: str, name: str) -> Indices:
    """+1 for those of the sorted `faces` whose normals point to the `side`, by default the upper one; else -1.

    `key` is where the side is stated, and `lack` starts the message if it is needed and is not.
    """
    if side is not None:
        with naming(key):
            if side.normals:
                return np.full(len(faces), 1 if side.normals == "positive" else -1)
            if side.seen_from:
                return facing_point(mesh, faces, np.array(side.seen_from))
            return facing_direction(mesh, faces, unit(np.array(side.facing)))
    try:
        return facing_direction(mesh, faces, np.array([0.0, 0.0, 1.0]))
    except InputError:
        raise InputError(
            f'{lack}, but "{name}" has no upper side. Say which side is meant: '
            f"{key} = {{ facing = [1, 0, 0] }} or {{ seen_from = [x, y, z] }}."
        ) from None
