"""Flat regions of any outline, filled by Gmsh so that they fit the patches round them node for node."""

from collections.abc import Sequence

import numpy as np

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.mesh.generate.from_gmsh import surface_mesh
from platefem.mesh.generate.session import gmsh_session
from platefem.mesh.geometry import node_normals
from platefem.mesh.locate import nearest
from platefem.mesh.mirror import flipped
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import sides


def polyline(x: Array | float, y: Array | float) -> Array:
    """Straight edges between points, as a stretch of a loop: each edge's start, then its middle. (2 edges, 2)"""
    ends = np.column_stack(np.broadcast_arrays(x, y)).astype(float)
    return np.stack([ends[:-1], (ends[:-1] + ends[1:]) / 2], axis=1).reshape(-1, 2)


def arc(centre: Array, radius: float, angles: Array) -> Array:
    """Curved edges between angles on a circle, as a stretch of a loop."""
    angle = polyline(angles, 0.0)[:, 0]
    return np.column_stack([centre[0] + radius * np.cos(angle), centre[1] + radius * np.sin(angle)])


def mesh_region(
    name: str, loops: Sequence[Array], size: float, growth: float, z: float = 0.0, through: Sequence[Array] = ()
) -> SurfaceMesh:
    """The surface group `name` inside the first loop and outside the others, at height z, its normals up.

    A loop (2 edges, 2) lists each edge's start and middle, and every edge becomes one element's side. Away from the
    edges, elements grow by `growth` times their distance, up to `size`. Each point of `through` gets a node.
    """
    # Gmsh sees straight edges. Where curving them folds an element over, smaller ones and triangles get round that.
    for quads, rate in ((True, growth), (False, growth), (False, growth / 2)):
        mesh = _filled(name, loops, size, rate, z, through, quads)
        if all((node_normals(shape, mesh.points[nodes])[..., 2] > 0).all() for shape, _, nodes in mesh.blocks()):
            return mesh
    raise InputError(f'"{name}" cannot be meshed: two of its edges come too close for the mesh. Raise analysis.refine.')


def _filled(
    name: str, loops: Sequence[Array], size: float, growth: float, z: float, through: Sequence[Array], quads: bool
) -> SurfaceMesh:
    middles = np.concatenate([loop[1::2] for loop in loops])
    chords = np.concatenate([np.roll(loop[::2], -1, axis=0) - loop[::2] for loop in loops])
    centres = np.concatenate([loop[::2] for loop in loops]) + chords / 2
    lengths, spots = np.linalg.norm(chords, axis=1) / size, centres @ [1, 1j] / size
    with gmsh_session() as gmsh:
        geo = gmsh.model.geo
        outlines = []
        for loop in loops:
            # In units of the element size, so that the mesh does not depend on the scale.
            corners = [geo.addPoint(x, y, 0) for x, y in np.round(loop[::2] / size, 11)]
            lines = [geo.addLine(start, end) for start, end in zip(corners, [*corners[1:], corners[0]], strict=True)]
            for line in lines:
                geo.mesh.setTransfiniteCurve(line, 2)
            outlines.append(geo.addCurveLoop(lines))
        surface = geo.addPlaneSurface(outlines)
        inner = [geo.addPoint(*np.round(point / size, 11), 0) for point in through]
        geo.synchronize()
        gmsh.model.mesh.embed(0, inner, 2, surface)
        gmsh.model.mesh.setSizeCallback(
            lambda _dim, _tag, x, y, _z, _size: min(1.0, (lengths + growth * np.abs(spots - complex(x, y))).min())
        )
        options = {
            "RecombineAll": int(quads),
            "RecombinationAlgorithm": 0,
            "MeshSizeExtendFromBoundary": 0,
            "Smoothing": 3,
        }
        for option, value in {**options, "RecombineMinimumQuality": 0.4, "ElementOrder": 2}.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        gmsh.model.mesh.generate(2)
        mesh = surface_mesh(gmsh, size)

    points, faces = mesh.points.copy(), mesh.faces
    points[:, 2] = z
    edges = sides(mesh)
    rim = edges.sharing == 1
    corners, given = edges.nodes[rim, 0], np.concatenate([loop[::2] for loop in loops])
    points[corners, :2] = given[nearest(given, points[corners, :2])]
    edge = nearest(centres, points[edges.nodes[rim, 2], :2])
    bulge = middles[edge] - points[edges.nodes[rim, 2], :2]
    points[edges.nodes[rim, 2], :2] += bulge
    quads = faces[edges.face[rim], -1] >= 0
    np.add.at(points[:, :2], faces[edges.face[rim][quads], -1], bulge[quads] / 2)
    first, second = (points[faces[:, k], :2] - points[faces[:, 0], :2] for k in (1, 2))
    down = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
    return SurfaceMesh(points, np.where(down[:, None], flipped(faces), faces), {name: np.arange(len(faces))})
