"""From elements of any order to the nine-node quadrilaterals and six-node triangles of a SurfaceMesh."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.errors import InputError
from platefem.mesh.geometry import place
from platefem.mesh.io.curving import bulges
from platefem.mesh.io.raw import RawMesh, cell_sides, edge_keys
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import distinct


@dataclass(frozen=True, eq=False)
class Promoted:
    """The file's nodes keep their numbers. `labels`: the file's number of each face; `bulge`: the largest, in m."""

    mesh: SurfaceMesh
    labels: Indices
    bulge: float


def promote(raw: RawMesh, fold_angle: float) -> Promoted:
    """Add the nodes that elements lack. Elements on the same corners count once, in all of their groups."""
    _, first, same = np.unique(np.sort(raw.cells[:, :4], axis=1), axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    cells, labels = raw.cells[kept], raw.labels[kept]
    _check_corners(raw.points, cells, labels)

    sides = cell_sides(cells)
    real = sides[..., 0] >= 0
    lines = np.concatenate([sides[real], *raw.curves.values()])
    _, example, edge = np.unique(edge_keys(lines), return_index=True, return_inverse=True)
    ends, middle = lines[example, :2], np.full(len(example), -1)
    given = np.flatnonzero(lines[:, 2] >= 0)[::-1]  # the last to be written, so the first in the file, counts
    middle[edge[given]] = lines[given, 2]
    new = middle < 0
    middle[new] = len(raw.points) + np.arange(new.sum())
    bulge = bulges(raw.points, cells, ends, fold_angle)[new] if new.any() else np.zeros((0, 3))
    points = np.concatenate([raw.points, raw.points[ends[new]].mean(axis=1) + bulge])
    lines[:, 2] = np.where(lines[:, 2] < 0, middle[edge], lines[:, 2])
    side_lines, *curves = np.split(lines, np.cumsum([real.sum(), *map(len, raw.curves.values())])[:-1])
    cells[:, 4:8][real] = side_lines[:, 2]

    hollow = (cells[:, 3] >= 0) & (cells[:, 8] < 0)
    cells[hollow, 8] = len(points) + np.arange(hollow.sum())
    centres = points[cells[hollow, 4:8]].sum(axis=1) / 2 - points[cells[hollow, :4]].sum(axis=1) / 4  # serendipity
    face = np.searchsorted(kept, first[same.ravel()])
    mesh = SurfaceMesh(
        np.concatenate([points, centres]),
        np.where(cells[:, 3:4] < 0, cells[:, [0, 1, 2, 4, 5, 6, 3, 3, 3]], cells),
        {name: np.unique(face[members]) for name, members in raw.surfaces.items()},
        {name: distinct(e) for name, e in zip(raw.curves, curves, strict=True)},
        {name: np.unique(nodes) for name, nodes in raw.vertices.items()},
    )
    return Promoted(mesh, labels, float(np.linalg.norm(bulge, axis=1).max(initial=0)))


def _check_corners(points: Array, cells: Indices, labels: Indices) -> None:
    sides = cell_sides(cells)
    real = sides[..., 0] >= 0

    def refuse(faulty: Mask | np.bool_, fault: str) -> None:
        if faulty.any():
            face = faulty.argmax()
            where = place(points[cells[face, :4][real[face]]].mean(axis=0))
            raise InputError(f"element {labels[face]}, near {where}, {fault}")

    if not (np.abs(points[cells[cells >= 0]]) < 1e9).all():
        raise InputError("a node has a coordinate that is not a number, or is vast.")
    lengths = np.linalg.norm(points[sides[..., 0]] - points[sides[..., 1]], axis=-1)
    collapsed = (real & (lengths <= 1e-9 * lengths.max(axis=1, keepdims=True) + 1e-15)).any(axis=1)
    cure = "Mesh it again, as a triangle if it is one. For a script or a STEP file, try another design.element_size."
    refuse(collapsed, f"is degenerate: two of its corners coincide. {cure}")
    inner = cells[:, 4:]
    refuse(
        (np.isin(inner, cells[:, :4]) & (inner >= 0)).any(axis=1),
        "has a mid-side node that is another's corner. Make neighbours share whole sides.",
    )
