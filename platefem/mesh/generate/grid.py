"""Structured patches on graded lines, and joining patches into one mesh."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from platefem.arrays import Array, Indices
from platefem.mesh.surface import SurfaceMesh

GROWTH = 0.55  # an element may be longer than the finest by this fraction of its distance from it


def graded(
    stations: Sequence[float], size: float, fine: Mapping[float, float] | None = None, refine: float = 1.0
) -> Array:
    """Element ends along a line through all `stations`: `size` apart at most, and down to fine[x] at each x."""
    ends = np.unique(stations)
    ends = ends[np.append(True, np.diff(ends) > 1e-7 * np.ptp(ends))]
    spots, sizes = np.array([*(fine or {}).items()]).reshape(-1, 2).T
    clustered = (1 - np.cos(np.linspace(0, np.pi, 400))) / 2
    lines = [ends[:1]]
    for start, stop in pairwise(ends):
        x = start + (stop - start) * clustered
        density = 1 / (sizes + GROWTH * np.abs(x[:, None] - spots)).min(axis=1, initial=size)
        count = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(x)))
        elements = max(1, round(np.ceil(count[-1] - 1e-3) * refine))
        lines.append(np.interp(np.linspace(0, count[-1], elements + 1)[1:], count, x))
    return np.concatenate(lines)


def patch(
    name: str, u: Array, v: Array, place: Callable[[Array, Array], Sequence[Array | float]] | float = 0.0
) -> SurfaceMesh:
    """Quadrilaterals between the lines u and v, as the surface group `name`, its normals along ∂/∂u × ∂/∂v.

    `place` maps (u, v) to (x, y, z); a number gives the plane at that height. The sides are the curve groups
    `name.west`, `.east` (first and last u), `.south` and `.north` (first and last v).
    """
    fine_u, fine_v = (np.interp(np.arange(2 * len(line) - 1) / 2, np.arange(len(line)), line) for line in (u, v))
    uu, vv = np.meshgrid(fine_u, fine_v, indexing="ij")
    xyz = place(uu, vv) if callable(place) else (uu, vv, place)
    number = np.arange(uu.size).reshape(uu.shape)
    offsets = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    faces = number[:-1:2, :-1:2].reshape(-1, 1) + np.array([i * len(fine_v) + j for i, j in offsets])
    sides = {"west": number[0], "east": number[-1], "south": number[:, 0], "north": number[:, -1]}
    return SurfaceMesh(
        np.stack([np.broadcast_to(coordinate, uu.shape).ravel() for coordinate in xyz], axis=1).astype(float),
        faces,
        {name: np.arange(len(faces))},
        {f"{name}.{side}": np.column_stack([n[:-1:2], n[2::2], n[1::2]]) for side, n in sides.items()},
    )


def together(meshes: Iterable[SurfaceMesh]) -> SurfaceMesh:
    """One mesh of several, none joined to another. Groups of the same name unite."""
    points, faces = [], []
    groups: tuple[dict[str, list[Indices]], ...] = ({}, {}, {})
    node_count = face_count = 0
    for mesh in meshes:
        points.append(mesh.points)
        faces.append(np.where(mesh.faces >= 0, mesh.faces + node_count, -1))
        shifts = (face_count, node_count, node_count)
        for united, own, shift in zip(groups, (mesh.surfaces, mesh.curves, mesh.vertices), shifts, strict=True):
            for name, members in own.items():
                united.setdefault(name, []).append(members + shift)
        node_count, face_count = node_count + len(mesh.points), face_count + len(mesh.faces)
    surfaces, curves, vertices = ({name: np.concatenate(parts) for name, parts in kind.items()} for kind in groups)
    return SurfaceMesh(np.concatenate(points), np.concatenate(faces), surfaces, curves, vertices)


def joined(meshes: Iterable[SurfaceMesh]) -> SurfaceMesh:
    """One mesh of several, which share the nodes that coincide."""
    mesh = together(meshes)
    kept, number = coincident(mesh.points)
    number = np.append(number, -1)
    return replace(
        mesh,
        points=mesh.points[kept],
        faces=number[mesh.faces],
        curves={name: number[edges] for name, edges in mesh.curves.items()},
        vertices={name: np.unique(number[nodes]) for name, nodes in mesh.vertices.items()},
    )


def coincident(points: Array) -> tuple[Indices, Indices]:
    """One point of each set that coincides, and for every point the number of its set."""
    # Rank each coordinate by the gaps between its sorted values: rounding could split two that nearly agree.
    order = np.argsort(points, axis=0)
    steps = np.diff(np.take_along_axis(points, order, axis=0), axis=0) > 1e-9 * np.ptp(points, axis=0).max()
    ranks = np.zeros_like(order)
    np.put_along_axis(ranks, order[1:], np.cumsum(steps, axis=0), axis=0)
    key = np.ravel_multi_index(tuple(ranks.T), tuple(ranks.max(axis=0) + 1))
    return np.unique(key, return_index=True, return_inverse=True)[1:]


def grouped(mesh: SurfaceMesh, *surfaces: str, **sides: str) -> SurfaceMesh:
    """The mesh as each of these surface groups and no other, with only the curves that `sides` gives new names."""
    everything = np.arange(len(mesh.faces))
    curves = {new: mesh.curves[old] for new, old in sides.items()}
    return SurfaceMesh(mesh.points, mesh.faces, dict.fromkeys(surfaces, everything), curves)
