"""Contact against the closed form of a strip that is pressed flat."""

import numpy as np
import pytest
from shells import model, sheet

from platefem.fem.model.loads import Held, Loads
from platefem.fem.model.model import DOFS, Cavity, Contact, Plane, Spring, Wall
from platefem.fem.solver.solver import Solver
from platefem.mesh.generate.grid import together

E, T, GAP, WIDTH, PRESSURE = 7e10, 0.002, 0.001, 0.01, 5e3
# A clamped strip lands, with no slope and no moment, at this distance from its edge.
FREE = (72 * E * T**3 / 12 * GAP / PRESSURE) ** 0.25


def assert_matches_strip(solution, record_figure=None):
    gap_elements, tension = solution.contacts[0]
    force, exact = -tension.sum() / WIDTH, PRESSURE * (0.5 - 2 * FREE / 3)
    assert force == pytest.approx(exact, rel=0.005)
    assert 0.5 - gap_elements.at[(tension / gap_elements.measure).argmin(), 0] == pytest.approx(FREE, rel=0.06)
    assert np.abs(solution.stresses.shell).max() == pytest.approx(PRESSURE * FREE**2 / T**2, rel=0.01)
    if record_figure:
        record_figure("strip on a plane: contact force", force, exact)


def strip(name="s", z=0.0, count=50):
    return sheet((0, 0.5), (0, WIDTH), (count, 1), z, name=name)


def test_strip_pressed_on_a_rigid_plane(record_figure):
    floor = Contact("floor", "s", Plane((0, 0, -GAP - T / 2), (0, 0, 1)))
    structure = model(strip(), T, E, 0, {"s.east": DOFS}, contacts=(floor,), mirrors=("x",))
    assert_matches_strip(
        Solver(structure, large_deflection=False).solve(Loads(pressures={"s": -PRESSURE})), record_figure
    )


def test_walls_of_a_cavity_meet_and_do_not_pass_through():
    mesh = together([strip("s", 2 * GAP + T, 45), strip("floor")])
    cavity = Cavity("gap", (Wall("s", 1), Wall("floor", -1)), 0.5 * WIDTH * 2 * GAP)
    structure = model(mesh, T, E, 0, {"s.east": DOFS, "floor.east": DOFS}, cavities=(cavity,), mirrors=("x",))
    solution = Solver(structure, large_deflection=False).solve(Loads((Held(-PRESSURE),)))
    assert_matches_strip(solution)
    assert solution.gaps[0][1].min() == 0
    assert solution.displacement[0, 2] == pytest.approx(-GAP, rel=0.01)


def test_a_plane_never_pulls():
    floor = Contact("floor", "s", Plane((0, 0, -T / 2), (0, 0, 1)))
    structure = model(strip(count=10), T, E, 0, {"s.east": DOFS}, contacts=(floor,), mirrors=("x",))
    solution = Solver(structure, large_deflection=False).solve(Loads(pressures={"s": 10}))
    assert solution.displacement[0, 2] == pytest.approx(10 / (384 * E * T**3 / 12), rel=1e-3)


def test_strip_on_an_elastic_edge_sinks_by_its_reaction_over_the_stiffness():
    structure = model(strip(count=4), T, E, 0, {}, springs=(Spring("seal", "s.east", 2e5),), mirrors=("x", "y"))
    solution = Solver(structure, large_deflection=False).solve(Loads(pressures={"s": -100}))
    assert solution.displacement[-1, 2] == pytest.approx(-100 * 0.5 / 2e5, rel=1e-6)
