"""The mesh of a region within an outline, by Gmsh."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.mesh.generate.from_gmsh import surface_mesh
from platefem.mesh.generate.session import gmsh_session
from platefem.mesh.geometry import cross, dot, face_vectors, tangents, unit
from platefem.mesh.mirror import flipped
from platefem.mesh.outline import Loop, Outline
from platefem.mesh.surface import SurfaceMesh

Spots = tuple[np.ndarray, Array]  # points of the plane, and the element size at each
# Quadrilaterals only, then only the good ones, then none: on a curved edge one can fold over or lose a corner.
RECOMBINATIONS: tuple[dict[str, float], ...] = (
    {"RecombineAll": 1, "Algorithm": 8},
    {"RecombineAll": 1, "RecombinationAlgorithm": 0, "RecombineMinimumQuality": 0.4},
    {},
)
FLATTEST = np.cos(np.radians(160))  # of a quadrilateral's corners


def mesh_outline(
    outline: Outline,
    size: float,
    spots: Spots,
    growth: float,
    mirrors: Sequence[str] = (),
    lines: Sequence[tuple[complex, complex]] = (),
    points: Sequence[complex] = (),
) -> SurfaceMesh:
    """Faces at z = 0 with their normals up, on the positive side of the `mirrors`.

    From the `spots`, elements grow by `growth` times their distance, up to `size`. They follow the `lines`, and each
    of the `points` gets a node.
    """
    for recombination in RECOMBINATIONS:
        with gmsh_session() as gmsh:
            _draw(gmsh, outline, size, mirrors, lines, points)
            at, fine = spots[0] / size, spots[1] / size
            gmsh.model.mesh.setSizeCallback(
                lambda _dim, _tag, x, y, _z, _size: (fine + growth * np.abs(at - complex(x, y))).min(initial=1.0)  # noqa: B023
            )
            options = {**recombination, "MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0}
            options |= {"Smoothing": 5, "ElementOrder": 2, "MinimumCirclePoints": 3}
            for option, value in {**options, "LcIntegrationPrecision": 1e-3}.items():
                gmsh.option.setNumber(f"Mesh.{option}", value)
            gmsh.model.mesh.generate(2)
            mesh = surface_mesh(gmsh, size)
        nodes = np.where(np.abs(mesh.points) < 1e-7 * size, 0.0, mesh.points)
        mesh = SurfaceMesh(nodes, np.where(face_vectors(mesh)[:, 2:] < 0, flipped(mesh.faces), mesh.faces))
        if _is_sound(mesh):
            return mesh
    raise InputError("design.outline cannot be meshed: two of its edges come too close. Raise analysis.refine.")


def _is_sound(mesh: SurfaceMesh) -> bool:
    for shape, _, nodes in mesh.blocks():
        along, across = np.moveaxis(unit(tangents(shape.at_nodes[1], mesh.points[nodes])), 2, 0)
        flat = shape.corners == 4 and (dot(along, across)[:, :4] * [1, -1, 1, -1] < FLATTEST).any()
        if flat or (cross(along, across)[..., 2] <= 0).any():
            return False
    return True


def _draw(
    gmsh: Any,
    outline: Outline,
    size: float,
    mirrors: Sequence[str],
    lines: Sequence[tuple[complex, complex]],
    points: Sequence[complex],
) -> None:
    """In units of the element size, so that the mesh does not depend on the scale."""
    occ = gmsh.model.occ

    def point(at: complex) -> int:
        return occ.addPoint(round(at.real / size, 10), round(at.imag / size, 10), 0)

    def wire(loop: Loop) -> int:
        corners = [point(corner) for corner in loop.corners]
        sides = zip(corners, [*corners[1:], corners[0]], loop.along(np.array([0.5]))[:, 0], loop.bulges, strict=True)
        return occ.addCurveLoop(
            [
                occ.addCircleArc(start, point(middle), end, center=False) if bulge else occ.addLine(start, end)
                for start, end, middle, bulge in sides
            ]
        )

    region, *holes = ([(2, occ.addPlaneSurface([wire(loop)]))] for loop in outline.loops)
    for hole in holes:
        region = occ.cut(region, hole)[0]
    far = 2 * np.abs(outline.pieces[0]).max() / size
    for axis in mirrors:
        half = occ.addRectangle(-far, -far, 0, *((far, 2 * far) if axis == "x" else (2 * far, far)))
        region = occ.cut(region, [(2, half)])[0]
    marks = [(1, occ.addLine(point(start), point(end))) for start, end in lines] + [(0, point(at)) for at in points]
    if marks:
        occ.fragment(region, marks)
    occ.synchronize()
