"""What must not change a result, and what every result must obey."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from shells import model, sheet, solve

from platefem.fem.elements.batches import element_terms
from platefem.fem.elements.springs import spring_elements
from platefem.fem.elements.stress import von_mises
from platefem.fem.elements.term import Tangent
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.load_arrays import assemble_loads
from platefem.fem.model.loads import Loads, Sealed
from platefem.fem.model.model import DOFS, PINNED, Beam, Cavity, GasFill, Section, Spring, Tie, Wall
from platefem.fem.model.profiles import bar
from platefem.fem.model.rotations import rotation_change
from platefem.fem.solver.newton import Newton
from platefem.fem.solver.solver import Solver
from platefem.fem.solver.system import System
from platefem.materials import Material
from platefem.mesh.generate.grid import together
from platefem.mesh.mirror import flipped

SEEDS = range(3)


def cushion(scale=1.0, stiffer=1.0, **more):
    """A dome over a plate with gas between them, held all round, with a rib."""
    dome = sheet(
        (0, 1), (0, 1), (3, 3), lambda u, v: (u, v, 0.05 + u * (1 - u) * v * (1 - v)), cut="mixed", distortion=0.3
    )
    mesh = together([dome, sheet((0, 1), (0, 1), (3, 3), name="floor")])
    mesh = replace(mesh, points=scale * mesh.points, curves={**mesh.curves, "rib": mesh.faces[-3:][:, [0, 3, 7]]})
    supports = {f"{name}.{side}": PINNED for name in ("s", "floor") for side in ("west", "east", "south", "north")}
    rib = Beam("rib", "rib", bar(0.01 * scale, 0.02 * scale), Material(E=7e10 * stiffer, nu=0.3), (0, 0, -0.01 * scale))
    gas = Cavity("gas", (Wall("s", 1), Wall("floor", -1)), 0.07 * scale**3, GasFill(1e5 * stiffer, 293))
    return model(mesh, 0.004 * scale, 7e10 * stiffer, 0.3, supports, beams=(rib,), cavities=(gas,), **more)


def heated(structure, ambient=1e5):
    return solve(structure, True, cavities=(Sealed(350),), ambient_pressure=ambient)


def digest(solution):
    return [
        solution.pressure[0],
        von_mises(solution.stresses.shell).max(),
        np.linalg.norm(solution.displacement, axis=1).max(),
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_turning_and_moving_the_model_changes_nothing(seed):
    random, plain = np.random.default_rng(seed), cushion()
    rotation = np.eye(3) + rotation_change(random.normal(size=3))
    rib = replace(plain.beams[0], offset=tuple(rotation @ plain.beams[0].offset), up=tuple(rotation[:, 2]))
    turned = replace(
        plain, mesh=replace(plain.mesh, points=plain.mesh.points @ rotation.T + random.normal(size=3)), beams=(rib,)
    )
    assert digest(heated(turned)) == pytest.approx(digest(heated(plain)), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_renumbering_and_flipping_change_nothing(seed):
    random, plain = np.random.default_rng(seed), cushion()
    mesh = plain.mesh
    number = np.append(random.permutation(len(mesh.points)), -1)
    flip = random.random(len(mesh.faces)) < 0.5
    surfaces, walls = dict(mesh.surfaces), []
    for wall in plain.cavities[0].walls:
        for sign in (1, -1):
            faces = mesh.surfaces[wall.group]
            surfaces[f"{wall.group}{sign}"] = faces[flip[faces] == (sign < 0)]
            walls.append(Wall(f"{wall.group}{sign}", wall.side * sign))
    shuffled = replace(
        mesh,
        points=mesh.points[np.argsort(number[:-1])],
        faces=number[np.where(flip[:, None], flipped(mesh.faces), mesh.faces)],
        surfaces=surfaces,
        curves={name: number[edges] for name, edges in mesh.curves.items()},
    )
    changed = replace(plain, mesh=shuffled, cavities=(replace(plain.cavities[0], walls=tuple(walls)),))
    assert digest(heated(changed)) == pytest.approx(digest(heated(plain)), rel=1e-6)


def test_units_change_nothing():
    """The same numbers as in mm and MPa."""
    scaled = np.array(digest(heated(cushion(1e3, 1e-6), 0.1))) / [1e-6, 1e-6, 1e3]
    assert scaled == pytest.approx(digest(heated(cushion())), rel=1e-6)


def test_gas_law_holds_to_one_in_a_hundred_million():
    solution = heated(cushion(), 9e4)
    assert (9e4 + solution.pressure[0]) * solution.volume[0] / 350 == pytest.approx(1e5 * 0.07 / 293, rel=1e-8)


def test_supports_carry_the_load():
    structure = replace(cushion(), cavities=())
    solution = solve(structure, True, pressures={"s": 2e4}, surface_forces={"floor": (300, 0, -5e3)})
    assert solution.force[:, :3].sum(axis=0) == pytest.approx([-300, 0, 5e3 - 2e4], abs=1e-3)


@pytest.mark.parametrize("plastic", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_tangent_is_derivative_of_residual(seed, plastic):
    """Shells, a beam, follower pressure, heat, a rigid tie and a spring, at large rotations."""
    random = np.random.default_rng(seed)
    structure = cushion(springs=(Spring("bed", "rib", 1e7),), ties=(Tie("a", "b"),))
    mesh = structure.mesh
    metal = Material(E=7e10, nu=0.3, expansion=2e-5, hardening=[[1e8, 0], [3e8, 0.01], [9e8, 1]])
    structure = replace(
        structure,
        mesh=replace(mesh, vertices={"a": np.array([17, 24]), "b": np.array([49 + 24])}),
        sections=tuple(Section(s.group, s.part, s.thickness, metal) for s in structure.sections),
    )
    system = System(
        DofMap(structure),
        element_terms(DofMap(structure), plastic),
        [spring_elements(structure, structure.springs[0])],
        True,
    )
    load = assemble_loads(structure, Loads((Sealed(300),), pressures={"s": 3e6}, heating={"s": 50}))
    offset, count = system.dof_map.offset[system.dof_map.dependents], system.dof_map.count
    start = system.dof_map.spread(random.normal(size=count), offset) * np.repeat([0.005, 0.3], 3)
    residual = system.residual(system.moved(system.at_rest(), start, np.array([1e6]), load), load, {})
    direction, other = random.normal(size=(2, count))

    def moved(along, size):
        step = system.dof_map.spread(size * along, residual.offsets)
        return system.residual(system.moved(residual.config, step, np.zeros(1), load), load, {})

    def slope(along):
        return (moved(along, 1e-7).vector - moved(along, -1e-7).vector) / 2e-7

    # Away from equilibrium, turning the axes of the moments adds a skew part that is no stiffness.
    differences = (other @ slope(direction) + direction @ slope(other)) / 2
    tangent = system.tangent(residual, Tangent())
    assert other @ (tangent @ direction) == pytest.approx(differences, rel=1e-6)
    swept = (moved(direction, 1e-6).volume - moved(direction, -1e-6).volume) / 2e-6
    assert residual.gas.G @ direction == pytest.approx(swept, rel=1e-6)


def test_newton_converges_quadratically_with_a_cavity():
    structure = cushion()
    system = Solver(structure).system
    load = assemble_loads(structure, Loads((Sealed(400),), 1e5))
    start = system.residual(system.at_rest(), load, {})
    errors = (
        Newton(system, reuse=False).solve(start, (np.zeros(system.dof_map.count), np.zeros(1)), load, {}, 1e-11).errors
    )
    pairs = [(before, after) for before, after in pairwise(errors) if 1e-7 < before < 0.1]
    assert len(pairs) >= 2
    assert all(after < 30 * before**2 for before, after in pairs)


def test_quarter_model_equals_whole():
    mesh = together([sheet((0, 0.5), (0, 0.8), (3, 4), 0.02), sheet((0, 0.5), (0, 0.8), (3, 4), name="floor")])
    rib = Beam("floor.west", "rib", bar(0.01, 0.02), Material(E=7e10, nu=0.3, density=2700), (0, 0, -0.01))
    quarter = model(
        mesh, 0.003, 7e10, 0.3, {"s.east": ("uz",), "s.north": ("uz",), "floor.east": DOFS, "floor.north": DOFS},
        material={"density": 2700},
        beams=(rib,),
        springs=(Spring("web", "s.west", 1e4, "floor.west"),),
        cavities=(Cavity("gas", (Wall("s", 1), Wall("floor", -1)), 0.4 * 0.017, GasFill(1e5, 293)),),
        mirrors=("x", "y"),
    )  # fmt: skip
    part, whole = (
        solve(m, True, cavities=(Sealed(380),), gravity=(0, 0, -9.81)) for m in (quarter, quarter.unfolded())
    )
    assert whole.volume == pytest.approx(part.volume, rel=1e-8)
    assert whole.pressure == pytest.approx(part.pressure, rel=1e-6)
    assert np.allclose(whole.motion[: len(part.motion)], part.motion, atol=1e-6 * np.abs(part.motion).max())
