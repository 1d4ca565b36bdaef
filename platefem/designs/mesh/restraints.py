"""Supports, ties and contact; and duplicate nodes that nothing joins."""

from collections.abc import Iterable

import numpy as np

from platefem.arrays import Indices
from platefem.designs.mesh.builder import MeshBuilder
from platefem.designs.mesh.tables import MeshContact, MeshTie
from platefem.errors import InputError
from platefem.fem.model.model import DOFS, PINNED, SYMMETRY, Contact, Plane, Support, Tie
from platefem.inputs import mm
from platefem.mesh.enclosure import Cut
from platefem.mesh.geometry import place, unit
from platefem.mesh.locate import nearest

_HOLDS = {"clamped": DOFS, "pinned": PINNED} | {f"symmetry-{axis}": dofs for axis, dofs in SYMMETRY.items()}


def supports_of(builder: MeshBuilder, name: str, given: str | tuple[str, ...]) -> tuple[list[Support], list[Cut]]:
    """The supports of one group, and the planes of symmetry among them."""
    key, holds = f"design.supports.{name}", given if isinstance(given, tuple) else (given,)
    nodes = builder.nodes(name, key)
    group = builder.use_nodes(nodes, name, key)
    named = [_HOLDS[hold] for hold in holds if hold in _HOLDS]
    listed = tuple(dof for dof in DOFS if dof in holds)
    edges, tolerance = builder.names.find(name, key).edges, 10 * builder.names.tolerance
    cuts = []
    for (axis, dofs), coordinate in zip(SYMMETRY.items(), builder.mesh.points.T, strict=True):
        askew = edges[np.ptp(coordinate[edges], axis=1) > tolerance]
        if dofs in named and len(askew) > len(edges) / 2:
            raise InputError(
                f'{key}: "symmetry-{axis}" is for edges in a plane of constant {axis}, and the edge at '
                f"{place(builder.mesh.points[askew[0, 2]])} is in none."
            )
        if dofs in (*named, listed):
            for end in (coordinate[nodes].min(), coordinate[nodes].max()):
                cuts.append(
                    Cut(np.eye(3)["xyz".index(axis)], float(end), nodes[np.abs(coordinate[nodes] - end) <= tolerance])
                )
    return [Support(group, dofs) for dofs in (*named, listed) if dofs], cuts


def tie_of(builder: MeshBuilder, link: MeshTie, key: str) -> tuple[Tie, Indices]:
    """The tie, and the pairs (n, 2) of nodes that it joins."""
    points = builder.mesh.points
    masters, nodes = builder.nodes(link.to, f"{key}.to"), builder.nodes(link.group, f"{key}.group")
    nodes = nodes[~np.isin(builder.same[nodes], builder.same[masters])]
    partners = masters[nearest(points[masters], points[nodes])]
    arms = np.linalg.norm(points[nodes] - points[partners], axis=1)
    near = arms <= (link.within or np.inf)
    if not near.any():
        reason = f"the nearest is {mm(arms.min())} away" if len(arms) else "they share their nodes already"
        raise InputError(f'{key}: no node of "{link.group}" can be tied to "{link.to}": {reason}.')
    if link.within is None and arms.max() > 2 * arms.min() + 0.05 * builder.names.extent:
        builder.warnings.append(
            f'{key} ties every node of "{link.group}", some over {mm(arms.max())}. To tie only a seam, set `within`.'
        )
    group, to = builder.use_nodes(nodes[near], link.group, key), builder.use_nodes(masters, link.to, f"{key}.to")
    if link.name and group not in builder.groups["edges"]:
        builder.warnings.append(f"{key} is not along a curve, so its force is not reported.")
    return Tie(group, to, link.dofs, link.name), np.column_stack([nodes, partners])[near]


def seams_of(builder: MeshBuilder, tied: Iterable[Indices], slits: Iterable[str]) -> Indices:
    """(nodes,) a number that duplicates share if they are merged or tied. Any others must lie in a slit."""
    twins = builder.twins
    apart = np.ptp(builder.joined_by(builder.merges, *tied)[twins], axis=1) > 0
    stray = twins[apart]
    for name in slits:
        stray = stray[~np.isin(stray, builder.nodes(name, "design.slits")).any(axis=1)]
    if len(stray):
        raise InputError(
            f"The mesh has duplicate nodes that are not joined ({len(stray):,} pairs), first at "
            f"{place(builder.mesh.points[stray.min()])}. Merge them (design.join_duplicates = true), tie them "
            "(design.ties), or, if the sheet is cut there, list the edge in design.slits."
        )
    return builder.joined_by(twins[~apart])


def contact_of(builder: MeshBuilder, touch: MeshContact, key: str) -> Contact:
    group = builder.use("faces", touch.group, f"{key}.group")
    if isinstance(touch.against, str):
        against = builder.use("faces", touch.against, f"{key}.against")
        if np.isin(builder.groups["faces"][group], builder.groups["faces"][against]).any():
            raise InputError(f'{key}: "{group}" and "{against}" share elements. Name two separate surfaces.')
        return Contact(touch.name or f"{group} on {against}", group, against)
    plane = Plane(touch.against.point, tuple(unit(np.array(touch.against.normal)).tolist()))
    if ((builder.mesh.points[builder.nodes(group, key)] - plane.point) @ plane.normal).max() < -builder.names.tolerance:
        raise InputError(f'{key}: "{group}" lies behind the plane. `normal` must point from the plane towards it.')
    return Contact(touch.name or f"{group} on plane", group, plane)
