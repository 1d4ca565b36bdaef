"""Free edges that all but touch another sheet are tied to it, and those that only come near are named."""

from collections.abc import Iterator

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.designs.mesh.builder import MeshBuilder
from platefem.fem.model.model import Tie
from platefem.inputs import mm
from platefem.mesh.closest import feet_on_edges, feet_on_faces
from platefem.mesh.geometry import node_lengths, place
from platefem.mesh.joining import renumbered
from platefem.mesh.locate import nearest
from platefem.mesh.near_edges import ALONG, free_edges
from platefem.mesh.shapes import LINE
from platefem.mesh.topology import components

JOINING = 0.05  # of the thinnest sheet: above the errors of CAD, and below any cut that a tool can make
_NAMED = 4  # places in one warning
_ASKEW = np.array([0.83, 0.47, 0.3])  # no seam is likely to be square to this


def healed(builder: MeshBuilder, thickness: Array, tolerance: float, meant: Indices) -> list[tuple[Tie, Indices]]:
    """Ties, each with the pairs of nodes that it joins. `meant` are the nodes of the case's own seams."""
    mesh, drawn = builder.mesh, builder.names.drawn_thickness
    reach = drawn.max() / 2 + tolerance
    free = free_edges(renumbered(mesh, builder.same), max(1.001 * thickness.max(), reach))
    edges = mesh.faces[free.face[:, None], free.local]
    # Duplicate nodes have a message and keys of their own.
    open_ = ~np.isin(edges[:, 2], meant) & ~np.isin(edges, builder.twins).all(axis=1)
    # The edge of a solid touches another's face when it is half a thickness from that one's middle.
    skin = drawn[free.other] / 2 * (drawn[free.face, None] > 0)
    gap = np.where(np.abs(free.distance - skin) <= tolerance, np.abs(free.distance - skin), free.distance)
    touching = open_ & (gap.max(axis=1) <= tolerance) & (tolerance > 0)
    open_ &= ~np.isin(free.other[:, 1], free.face[touching])
    near = (
        open_
        & ~touching
        & (free.distance[:, 1] <= 1.001 * np.maximum(thickness[free.face], thickness[free.other[:, 1]]))
    )
    if near.any():
        builder.warnings.append(
            f"A free edge lies within a thickness of another sheet, and carries nothing to it: "
            f"{_places(mesh.points, edges[near], free.distance[near, 1])}. If they are welded, tie them "
            "(design.ties) or raise design.join_tolerance; if not, list the edge in design.slits."
        )
    if not touching.any():
        return []

    # Where two free edges meet, one side of the seam follows the other.
    points = (LINE.basis(ALONG)[0] @ mesh.points[edges]).reshape(-1, 3)
    feet = feet_on_edges(mesh.points, edges, points, tolerance)
    feet = feet.where((feet.element != feet.query // len(ALONG)) & touching[feet.query // len(ALONG)]).nearest()
    opposite = np.full(free.other.shape, -1)
    opposite.flat[feet.query] = feet.element
    butting, facing = (opposite >= 0).all(axis=1), opposite[:, 1]
    ahead = free.sheet[free.face] - free.sheet[free.face[facing]]
    follows = butting & np.where(ahead, ahead > 0, (free.outward - free.outward[facing]) @ _ASKEW > 0)
    standing = touching & ~butting
    builder.warnings.append(
        f"Free edges within {mm(tolerance)} of another sheet are tied to it: "
        f"{_places(mesh.points, edges[follows | standing], gap[follows | standing, 1])}. "
        "To keep one free, list it in design.slits."
    )
    return list(_ties(builder, edges, follows, standing, reach))


def _ties(
    builder: MeshBuilder, edges: Indices, follows: Mask, standing: Mask, reach: float
) -> Iterator[tuple[Tie, Indices]]:
    mesh = builder.mesh
    for name, chosen, kind in (("seam", follows, "edges"), ("foot", standing, "faces")):
        if not chosen.any():
            continue
        nodes = np.unique(edges[chosen])
        points = (LINE.basis(np.linspace(0.02, 0.98, 25)[:, None])[0] @ mesh.points[edges[chosen]]).reshape(-1, 3)
        if kind == "edges":
            others = edges[~chosen]
            masters = others[np.unique(feet_on_edges(mesh.points, others, points, 2 * reach).nearest().element)]
        else:
            others = np.flatnonzero(~np.isin(mesh.faces, edges[chosen, 2]).any(axis=1))
            masters = np.unique(feet_on_faces(mesh, others, points, 2 * reach).nearest().element)
        group, to = f"({name} that follows)", f"({name} that leads)"
        builder.groups["edges"][group], builder.groups[kind][to] = edges[chosen], masters
        leading = np.unique(masters if kind == "edges" else mesh.faces[masters])
        leading = leading[leading >= 0]
        partners = leading[nearest(mesh.points[leading], mesh.points[nodes])]
        yield Tie(group, to, interpolated=True), np.column_stack([nodes, partners])


def _places(points: Array, edges: Indices, distance: Array) -> str:
    """Each run of edges with its length, its place and its distance, the longest first."""
    run = np.unique(components(len(points), edges[:, 0], edges[:, 1])[edges[:, 0]], return_inverse=True)[1]
    lengths = np.bincount(run, node_lengths(points, edges).sum(axis=1))
    said = []
    for number in np.argsort(-lengths, kind="stable")[:_NAMED]:
        middles = points[edges[run == number, 2]]
        middle = middles[nearest(middles, middles.mean(axis=0)[None])[0]]
        said.append(
            f"{mm(lengths[number])} of edge near {place(middle)}, {mm(round(distance[run == number].max(), 9))} away"
        )
    return "; ".join(said) + f"; and {len(lengths) - _NAMED} more" * (len(lengths) > _NAMED)
