"""Cavities, each found from a point in its gas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from platefem.arrays import Array, Indices
from platefem.designs.mesh.builder import MeshBuilder, wetted
from platefem.designs.mesh.tables import MeshCavity
from platefem.errors import InputError
from platefem.fem.model.model import Cavity, Wall
from platefem.mesh.enclosure import Cut, Enclosure, enclose
from platefem.mesh.geometry import area_vectors, face_vectors, node_areas, unit
from platefem.mesh.io.source import naming
from platefem.mesh.joining import renumbered
from platefem.mesh.skins import facing_point
from platefem.mesh.surface import SurfaceMesh

UNIT_GAP = 1.0  # a gap matters only to a fill by amount, which is not offered here
COVERED = 1e-3  # the share of their plan by which the floor and the roof of an open cavity may differ


def cavities_of(
    builder: MeshBuilder, chambers: Mapping[str, MeshCavity], seams: Indices, cuts: Sequence[Cut], thickness: Array
) -> Iterator[Cavity]:
    """`seams` (nodes,) numbers the nodes so that tied duplicates are one; `thickness` is that of each face."""
    mesh = renumbered(builder.mesh, seams)
    cuts = [replace(cut, nodes=seams[cut.nodes]) for cut in cuts]
    half_wall = node_areas(mesh).sum(axis=1) * thickness / 2
    upright = np.abs(unit(face_vectors(mesh))[:, 2]) < 1e-9
    owners = np.full((2, len(mesh.faces)), -1)
    for number, (name, chamber) in enumerate(chambers.items()):
        key = f"design.cavities.{number}"
        walls = np.unique(
            np.concatenate([builder.names.members("faces", wall, f"{key}.walls") for wall in chamber.walls])
        )
        with naming(key):
            inside = np.array(chamber.inside)
            found = between(builder.mesh, walls, inside) if chamber.open_rim else enclose(mesh, walls, inside, cuts)
        if (other := max(owners[0, found.front].max(initial=-1), owners[1, found.back].max(initial=-1))) >= 0:
            raise InputError(f"{key}: its gas is also that of design.cavities.{other}. Check `inside` and `walls`.")
        owners[0, found.front] = owners[1, found.back] = number
        # An upright wall of an open cavity counts as its rim, and so takes no room.
        taken = np.where(chamber.open_rim & upright, 0.0, half_wall)
        volume = float(found.volume - taken[found.front].sum() - taken[found.back].sum())
        if not chamber.fill and abs(volume) < 1e-9 * found.volume:
            volume = 0.0  # sheets that lie face to face, to be inflated
        elif volume <= 0:
            raise InputError(f"{key}: the walls are so thick that they fill it. The mesh must be their mid-surface.")
        # A baffle is wetted on both faces, and so carries nothing.
        loaded = np.setdiff1d(found.front, found.back), np.setdiff1d(found.back, found.front)
        groups = wetted(f"cavity {name}")
        builder.groups["faces"].update(zip(groups, loaded, strict=True))
        sides = (Wall(group, side) for group, side, faces in zip(groups, (-1, 1), loaded, strict=True) if len(faces))
        yield Cavity(name, tuple(sides), volume, chamber.fill.sealed(UNIT_GAP) if chamber.fill else None)


def between(mesh: SurfaceMesh, walls: Indices, inside: Array) -> Enclosure:
    """The space between walls whose rim is closed along z: V = ∮ z n_z dA, to which that rim adds nothing."""
    signs = facing_point(mesh, walls, inside)
    volume, plans = 0.0, []
    for shape, faces, nodes in mesh.blocks(walls):
        plan = -signs[np.searchsorted(walls, faces), None] * area_vectors(shape, mesh.points[nodes])[..., 2]
        volume += float(np.sum(plan * ((mesh.points[nodes, 2] - inside[2]) @ shape.at_quadrature[0].T)))
        plans.append(plan.ravel())
    areas = np.concatenate(plans)
    roof, floor = areas[areas > 0].sum(), -areas[areas < 0].sum()
    if abs(roof - floor) >= COVERED * max(roof, floor):
        raise InputError(
            f"with an open rim the walls must cover one another, but {1e6 * roof:.6g} mm² lie over the gas and "
            f"{1e6 * floor:.6g} mm² under it. Put `inside` between them, and list only the wetted faces as `walls`."
        )
    return Enclosure(walls[signs > 0], walls[signs < 0], volume)
