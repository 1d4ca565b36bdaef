"""Patch tests, rigid modes, locking and rates of convergence."""

from dataclasses import replace

import numpy as np
import pytest
from shells import marked, model, node, sheet, solve, stress_at, triangulated

from platefem.fem.elements.batches import element_terms
from platefem.fem.elements.term import Configuration, Tangent
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.load_arrays import unloaded
from platefem.fem.model.model import DOFS, Beam, Section
from platefem.fem.model.profiles import bar, tube
from platefem.fem.model.rotations import rotation_change
from platefem.fem.solver.system import System
from platefem.materials import Material
from platefem.mesh.generate.grid import joined, patch
from platefem.mesh.topology import edges_where

CUTS = ["quad", "triangle", "mixed"]


def irregular_patch(cut, straight=True):
    """Five quadrilaterals of no special shape in a 0.24 × 0.12 rectangle; their inner sides may be curved."""
    corner = np.array([(0, 0), (24, 0), (24, 12), (0, 12), (5, 3), (17, 2), (15, 9), (7, 7)]) / 100

    def bilinear(a, b, c, d):
        return lambda u, v: (*(np.multiply.outer(a, (1 - u) * (1 - v)) + np.multiply.outer(b, u * (1 - v))
                               + np.multiply.outer(c, u * v) + np.multiply.outer(d, (1 - u) * v)), 0)  # fmt: skip

    quads = [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (4, 5, 6, 7)]
    mesh = triangulated(joined(patch("s", np.arange(2), np.arange(2), bilinear(*corner[list(q)])) for q in quads), cut)
    edges = edges_where(mesh, mesh.surfaces["s"], np.ones(len(mesh.points), bool))
    mesh.points[edges[:, 2]] = mesh.points[edges[:, :2]].mean(axis=1)
    x, y, _ = np.round(mesh.points.T, 9)
    if not straight:
        inner = (x % 0.24 > 0) & (y % 0.12 > 0)
        mesh.points[inner, :2] += np.random.default_rng(0).uniform(-0.0007, 0.0007, (inner.sum(), 2))
    sides = {"west": x == 0, "east": x == 0.24, "south": y == 0, "north": y == 0.12}
    return replace(mesh, curves={name: edges_where(mesh, mesh.surfaces["s"], on) for name, on in sides.items()})


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("straight", [True, False])
def test_membrane_patch(cut, straight):
    xx, yy, xy, t = 3e3, -1e3, 2e3, 1e-3
    pulls = {"east": (xx, xy, 0), "west": (-xx, -xy, 0), "north": (xy, yy, 0), "south": (-xy, -yy, 0)}
    stresses = solve(model(irregular_patch(cut, straight), t, 1e9, 0.25, {}), line_forces=pulls).stresses
    assert np.allclose(stresses.shell * t, [xx, yy, xy], rtol=1e-8)


@pytest.mark.parametrize("cut", CUTS)
def test_bending_patch(cut):
    xx, yy, xy, t = 3.0, -1.0, 2.0, 1e-3
    moments = {"east": (-xy, xx, 0), "west": (xy, -xx, 0), "north": (-yy, xy, 0), "south": (yy, -xy, 0)}
    stress = solve(model(irregular_patch(cut), t, 1e9, 0.25, {}), line_moments=moments).stresses.shell * t**2 / 6
    assert np.allclose(stress, np.outer([1, -1], [xx, yy, xy]), rtol=1e-6)


def curved_with_fold_and_beam(cut):
    dome = sheet((0, 1), (0, 1), (2, 2), lambda u, v: (u, v, 0.3 * u * u - 0.2 * u * v), cut=cut, distortion=0.4)
    fin = sheet((0, 1), (0, 0.5), (2, 1), lambda v, h: (0, v, h), cut=cut, name="fin")
    x = np.linspace(0, 1, 5)
    fin = replace(
        fin,
        points=np.column_stack(
            [fin.points[:, 0], np.interp(fin.points[:, 1], x, dome.points[:5, 1]), fin.points[:, 2]]
        ),
    )
    beam = Beam("s.north", "rib", tube(0.05, 0.01), Material(E=1e9, nu=0.3), offset=(0, 0.02, -0.04))
    return model(joined([dome, fin]), 0.05, 1e9, 0.3, {}, beams=(beam,))


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("angle", [0.0, 2.5])
def test_exactly_six_rigid_modes_at_any_rotation(cut, angle):
    structure = curved_with_fold_and_beam(cut)
    system = System(DofMap(structure), element_terms(DofMap(structure), False), [], large=True)
    rotation = np.tile(angle * np.array([2, -1, 2]) / 3, (len(structure.mesh.points), 1))
    moved = np.einsum("nij,nj->ni", rotation_change(rotation), structure.mesh.points) + np.array([1, 2, 3])
    residual = system.residual(Configuration(np.hstack([moved, rotation]), np.empty(0), True), unloaded(structure), {})
    stiffness = np.linalg.eigvalsh(system.tangent(residual, Tangent()).toarray())
    assert np.abs(residual.vector).max() < 1e-13 * stiffness[-1]
    assert np.abs(stiffness[:6]).max() < 1e-13 * stiffness[-1]
    assert stiffness[6] > 1e-8 * stiffness[-1]


def clamped_square(count, thickness, cut):
    """Errors of the centre's deflection and the edge's moment against Taylor and Govindjee's series."""
    mesh = sheet((0, 0.5), (0, 0.5), (count, count), cut=cut, distortion=0.5)
    solution = solve(
        model(mesh, thickness, 2e11, 0.3, {"s.east": DOFS, "s.north": DOFS}, mirrors=("x", "y")), pressures={"s": 1}
    )
    deflection = solution.displacement[0, 2] * 2e11 * thickness**3 / (12 * 0.91)
    return deflection / 1.265319e-3 - 1, stress_at(solution, 0.5, 0, 0)[0, 0, 0] * thickness**2 / 6 / -5.13338e-2 - 1


@pytest.mark.parametrize("cut", CUTS)
def test_no_locking_at_a_thickness_of_one_in_ten_thousand(cut):
    assert abs(clamped_square(6, 1e-4, cut)[0]) < 0.005


@pytest.mark.parametrize("cut", ["quad", "triangle"])
def test_stress_converges_with_the_square_of_the_size_on_a_distorted_mesh(cut):
    coarse, fine = (abs(clamped_square(count, 1e-4, cut)[1]) for count in (8, 16))
    assert np.log2(coarse / fine) > 1.7


@pytest.mark.parametrize(("cut", "rate"), [("quad", 3), ("triangle", 2)])
def test_deflection_converges_on_a_distorted_mesh_to_naviers_sine(cut, rate):
    """A thick plate, so that shear counts. The triangles' stabilisation costs them one order."""
    t, E, nu = 0.1, 1e9, 0.3
    amplitude = 12 * (1 - nu**2) / (4 * np.pi**4 * E * t**3) + 2 * (1 + nu) / (5 / 6 * E * t * 2 * np.pi**2)

    def error(count):
        mesh = sheet((0, 0.5), (0, 0.5), (count, count), cut=cut, distortion=0.5)
        structure = model(mesh, t, E, nu, {"s.east": ("uz", "rx"), "s.north": ("uz", "ry")}, mirrors=("x", "y"))
        shape = np.cos(np.pi * mesh.points[:, 0]) * np.cos(np.pi * mesh.points[:, 1])
        system = System(DofMap(structure), element_terms(DofMap(structure), False), [], large=False)
        residual = system.residual(system.at_rest(), replace(unloaded(structure), face_pressure=shape[mesh.faces]), {})
        factor = system.stable_factor(system.tangent(residual, Tangent(geometric=False)), residual)
        w = system.dof_map.spread(factor.inverse(-residual.vector[None])[0], residual.offsets)[:, 2]
        return np.sqrt(np.mean((w / amplitude - shape) ** 2))

    assert np.log2(error(8) / error(16)) > rate - 0.25


def test_tube_cantilever_follows_timoshenko():
    mesh = marked(sheet((0, 1), (0, 0.01), (4, 1)), tip=(1, 0, 0))
    profile, E, G = tube(0.05, 0.005), 2e11, 2e11 / 2.6
    beam = Beam("s.south", "tube", profile, Material(E=E, nu=0.3))
    structure = model(mesh, 0.001, 1e3, 0.3, {"s.west": DOFS}, beams=(beam,))
    solution = solve(structure, point_forces={"tip": (0, 30, 40)}, point_moments={"tip": (7, 0, 0)})
    inertia = np.pi / 64 * (0.05**4 - 0.04**4)
    compliance = 1 / (3 * E * inertia) + 1 / (G * profile.shear_area)
    tip = solution.motion[node(mesh, 1, 0, 0)]
    assert tip[1:4] == pytest.approx([30 * compliance, 40 * compliance, 7 / (G * 2 * inertia)], rel=1e-5)
    assert solution.stresses.beams[0][0, 0, :, 0].max() == pytest.approx(50 * 0.025 / inertia, rel=0.01)


def test_offset_rib_and_sheet_bend_as_one_tee():
    width, t, height, rib, E = 0.02, 0.002, 0.02, 0.004, 7e10
    mesh = sheet((0, width / 2), (0, 1), (1, 8))
    beam = Beam("s.west", "rib", bar(rib, height), Material(E=E, nu=0), offset=(0, 0, -(t + height) / 2))
    structure = model(mesh, t, E, 0, {"s.south": DOFS}, beams=(beam,), mirrors=("x",))
    solution = solve(structure, line_moments={"s.north": (1 / width, 0, 0)})
    areas, offset = np.array([width * t, rib * height]), (t + height) / 2
    inertia = width * t**3 / 12 + rib * height**3 / 12 + areas.prod() / areas.sum() * offset**2
    assert solution.motion[node(mesh, 0, 0.5, 0), 3] == pytest.approx(0.5 / (E * inertia), rel=2e-3)


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("cut", CUTS)
def test_even_heating_of_a_free_curved_part_stresses_nothing(cut, large):
    structure = curved_with_fold_and_beam(cut)
    metal = Material(E=1e9, nu=0.3, expansion=2e-5)
    structure = replace(
        structure,
        sections=tuple(Section(s.group, "all", s.thickness, metal) for s in structure.sections),
        beams=(replace(structure.beams[0], part="all", material=metal),),
    )
    solution = solve(structure, large, heating={"all": 100})
    thermal_strain = solution.displacement[-1] - solution.displacement[0]
    span = structure.mesh.points[-1] - structure.mesh.points[0]
    assert np.linalg.norm(thermal_strain) == pytest.approx(2e-3 * np.linalg.norm(span), rel=1e-3)
    assert np.abs(solution.stresses.shell).max() < 1e-6 * 1e9 * 2e-3
