"""Cavities, each found from a point in its gas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from platefem.arrays import Array, Indices
from platefem.designs.mesh.builder import MeshBuilder, wetted
from platefem.designs.mesh.tables import MeshCavity
from platefem.errors import InputError
from platefem.fem.model.model import Cavity, Wall
from platefem.mesh.enclosure import Cut, enclose
from platefem.mesh.geometry import node_areas
from platefem.mesh.io.source import naming
from platefem.mesh.joining import renumbered

UNIT_GAP = 1.0  # a gap matters only to a fill by amount, which is not offered here


def cavities_of(
    builder: MeshBuilder, chambers: Mapping[str, MeshCavity], seams: Indices, cuts: Sequence[Cut], thickness: Array
) -> Iterator[Cavity]:
    """`seams` (nodes,) numbers the nodes so that tied duplicates are one; `thickness` is that of each face."""
    mesh = renumbered(builder.mesh, seams)
    cuts = [replace(cut, nodes=seams[cut.nodes]) for cut in cuts]
    half_wall = node_areas(mesh).sum(axis=1) * thickness / 2
    owners = np.full((2, len(mesh.faces)), -1)
    for number, (name, chamber) in enumerate(chambers.items()):
        key = f"design.cavities.{number}"
        walls = np.unique(
            np.concatenate([builder.names.members("faces", wall, f"{key}.walls") for wall in chamber.walls])
        )
        with naming(key):
            found = enclose(mesh, walls, np.array(chamber.inside), cuts)
        if (other := max(owners[0, found.front].max(initial=-1), owners[1, found.back].max(initial=-1))) >= 0:
            raise InputError(f"{key}: its gas is also that of design.cavities.{other}. Check `inside` and `walls`.")
        owners[0, found.front] = owners[1, found.back] = number
        volume = float(found.volume - half_wall[found.front].sum() - half_wall[found.back].sum())
        if volume <= 0:
            raise InputError(f"{key}: the walls are so thick that they fill it. The mesh must be their mid-surface.")
        # A baffle is wetted on both faces, and so carries nothing.
        loaded = np.setdiff1d(found.front, found.back), np.setdiff1d(found.back, found.front)
        groups = wetted(f"cavity {name}")
        builder.groups["faces"].update(zip(groups, loaded, strict=True))
        sides = (Wall(group, side) for group, side, faces in zip(groups, (-1, 1), loaded, strict=True) if len(faces))
        yield Cavity(name, tuple(sides), volume, chamber.fill.sealed(UNIT_GAP) if chamber.fill else None)
