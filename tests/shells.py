"""Small models for the solver's tests."""

from dataclasses import replace

import numpy as np

from platefem.fem.model.loads import Loads
from platefem.fem.model.model import SYMMETRY, Model, Section, Support
from platefem.fem.solver.solver import Solver
from platefem.materials import Material
from platefem.mesh.generate.grid import patch
from platefem.mesh.locate import nearest


def sheet(u, v, counts, place=0.0, *, cut="quad", distortion=0.0, name="s"):
    """A patch over the ranges u and v. `cut` is "quad", "triangle" or "mixed"; `distortion` skews the grid smoothly."""
    mesh = patch(name, np.linspace(0, 1, counts[0] + 1), np.linspace(0, 1, counts[1] + 1))
    a, b = mesh.points[:, 0].copy(), mesh.points[:, 1].copy()
    a, b = a + distortion * a * (1 - a) * (2 * b - 1), b - distortion * b * (1 - b) * (2 * a - 1)
    a, b = u[0] + a * (u[1] - u[0]), v[0] + b * (v[1] - v[0])
    xyz = place(a, b) if callable(place) else (a, b, place)
    mesh = replace(mesh, points=np.column_stack(np.broadcast_arrays(*xyz)).astype(float))
    return triangulated(mesh, cut)


def triangulated(mesh, cut):
    """Cut no quadrilateral, all, or every other one into two triangles."""
    split = {"quad": slice(0), "triangle": slice(None), "mixed": slice(None, None, 2)}[cut]
    padded = np.pad(mesh.faces[split], ((0, 0), (0, 1)), constant_values=-1)
    halves = [padded[:, [0, 1, 2, 4, 5, 8, 9, 9, 9]], padded[:, [0, 2, 3, 8, 6, 7, 9, 9, 9]]]
    faces = np.concatenate([np.delete(mesh.faces, split, axis=0), *halves])
    return replace(mesh, faces=faces, surfaces={name: np.arange(len(faces)) for name in mesh.surfaces})


def node(mesh, *point):
    return int(nearest(mesh.points, np.array([point], float))[0])


def marked(mesh, **points):
    """The mesh with a vertex group at each of these points."""
    return replace(mesh, vertices={**mesh.vertices, **{k: np.array([node(mesh, *p)]) for k, p in points.items()}})


def model(mesh, thickness, E, nu, supports, material=None, **more):
    """One section; `supports` maps groups to dofs, or to "x", "y" or "z" for a plane of symmetry."""
    held = tuple(Support(group, SYMMETRY[dofs] if isinstance(dofs, str) else dofs) for group, dofs in supports.items())
    material = Material(E=E, nu=nu, **(material or {}))
    return Model(mesh, tuple(Section(name, name, thickness, material) for name in mesh.surfaces), supports=held, **more)


def solve(model, large=False, **loads):
    return Solver(model, large_deflection=large).solve(Loads(**loads))


def stress_at(solution, *point):
    """(2, 3, 3) the stress tensor in global axes on the upper and the lower face, averaged over a node's stations."""
    stresses = solution.stresses
    at = stresses.stress_points.node == node(solution.model.mesh, *point)
    local = stresses.shell[at][..., [[0, 2], [2, 1]]]
    axes = stresses.stress_points.axes[at]
    return np.einsum("sai,sfab,sbj->fij", axes, local, axes) / at.sum()
