"""Contact against the closed form of a strip that is pressed flat."""

from contextlib import nullcontext

import numpy as np
import pytest
from shells import model, sheet

from platefem.errors import SolutionError
from platefem.fem.model import profiles
from platefem.fem.model.loads import Held, Loads, Sealed
from platefem.fem.model.model import DOFS, Beam, Cavity, Contact, GasFill, Plane, Spring, Wall
from platefem.fem.solver.solver import Solver
from platefem.materials import Material
from platefem.mesh.generate.grid import joined, together
from platefem.postprocess.cavities import gap_fields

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


SAG = PRESSURE / (384 * E * T**3 / 12)  # of the free strip


def strip_over(other, contacts, rise=0.0):
    mesh = together([strip(count=4, z=GAP + T + rise), other])
    return model(mesh, T, E, 0, {"s.east": DOFS, "s.west": "x", "rib": DOFS}, contacts=contacts)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("upright", [False, True])
def test_a_rib_between_the_nodes_of_a_strip_holds_it_whichever_is_named_first(order, upright):
    place = (lambda u, y: (0.03 + 0 * u, y, T / 2 + (u - 0.031) * 5)) if upright else 0.0
    rib = sheet((0.029, 0.031), (0, WIDTH), (1, 1), place, name="rib")
    structure = strip_over(rib, (Contact("rib", *("s", "rib")[::order]),))
    solution = Solver(structure, large_deflection=False).solve(Loads(pressures={"s": -PRESSURE}))
    # Two props at x = ±0.03 take back all of the sag there but the gap.
    a, b = 0.47, 0.53
    flexibility = (a**3 * b**3 / 3 + a**4 * (3 * b - a * (3 * b + a)) / 6) / (E * T**3 / 12)
    force = -solution.contacts[0][1].sum() / WIDTH
    assert force == pytest.approx((16 * SAG * a**2 * b**2 - GAP) / flexibility, rel=0.02)


def test_parts_that_pass_through_each_other_are_no_result():
    structure = strip_over(sheet((0, 0.5), (-0.01, 0.02), (3, 1), name="rib"), ())
    solver = Solver(structure, large_deflection=False)
    solver.solve(Loads(pressures={"s": -PRESSURE * GAP / SAG}))
    with pytest.raises(SolutionError, match='passes through "'):
        solver.solve(Loads(pressures={"s": -PRESSURE}))


def tube(radius, name):
    def place(angle, x):
        return x, radius * np.cos(angle), radius * np.sin(angle)

    return joined([sheet((0, 2 * np.pi), (0, 0.3), (8, 6), place, name=name)])


@pytest.mark.parametrize("angle", np.random.default_rng(0).uniform(0, 2 * np.pi, 2))
@pytest.mark.parametrize("as_cavity", [False, True])
def test_a_tube_stays_in_the_tube_round_it_in_any_direction(angle, as_cavity):
    touch = {"contacts": (Contact("ring", "s", "outer"),)}
    if as_cavity:
        touch = {"cavities": (Cavity("ring", (Wall("s", -1), Wall("outer", 1)), 2e-5),)}
    structure = model(
        together([tube(0.01, "s"), tube(0.012, "outer")]), 1e-3, 3e9, 0.3, {"s.south": DOFS, "outer": DOFS}, **touch
    )
    direction = np.array([0, np.cos(angle), np.sin(angle)])
    loads = Loads((Held(0.0),) * as_cavity, surface_forces={"s": tuple(700 * direction)})
    travel = Solver(structure, large_deflection=False).solve(loads).displacement @ direction
    assert travel.max() == pytest.approx(1e-3, rel=0.15)  # it would go 4.8 mm


def test_the_gap_of_curved_panes_is_measured_square_across_and_leaves_out_the_spacer():
    def arc(radius, name):
        return sheet((0, 0.5), (0, 0.2), (6, 1), lambda a, y: (radius * np.sin(a), y, radius * np.cos(a)), name=name)

    spacer = sheet((1, 1.02), (0, 0.2), (2, 1), lambda r, y: (r * np.sin(0.5), y, r * np.cos(0.5)), name="spacer")
    walls = Wall("in", -1), Wall("out", 1), Wall("spacer", -1)
    cavity = Cavity("gap", walls, 1.8e-3, GasFill(1e5, 300))
    mesh = joined([arc(1, "in"), arc(1.02, "out"), spacer])
    unit = model(mesh, T, E, 0.2, {"in.east": DOFS}, cavities=(cavity,), mirrors=("x", "y"))
    field = gap_fields(Solver(unit).solve(Loads((Sealed(300),), 1e5)))[0]
    assert (field.min, field.max) == pytest.approx((0.02 - T, 0.02 - T), rel=1e-3)


@pytest.mark.parametrize("large", [False, True])
def test_a_small_part_that_has_gone_wholly_through_a_sheet_is_no_result(large):
    solver = Solver(strip_over(sheet((0.01, 0.04), (0.003, 0.007), (1, 1), name="rib"), ()), large_deflection=large)
    solver.solve(Loads(pressures={"s": 10 * PRESSURE}))
    with pytest.raises(SolutionError, match='"rib" passes through "s" near x = 10 mm'):
        solver.solve(Loads(pressures={"s": -10 * PRESSURE}))


def with_beam(other, profile, offset):
    """A beam on the edge of a fixed sheet that stands well aside, with its axis at this `offset` from there."""
    beam = Beam("wall.south", "beam", profile, Material(E=E, nu=0.3), offset)
    held = {"s.east": DOFS, "s.west": "x", "wall": DOFS}
    return Solver(model(together([strip(count=4), other]), T, E, 0, held, beams=(beam,)), large_deflection=False)


@pytest.mark.parametrize(("sag", "meets"), [(0.9, False), (2.2, True), (30, True)])
@pytest.mark.parametrize(
    ("profile", "half_height", "upright"),
    [
        (profiles.tube(0.006, 0.001), 0.003, False),
        (profiles.bar(0.002, 0.04), 0.02, False),
        (profiles.tube(0.04, 0.001), 0, True),
    ],
)
def test_a_sheet_that_meets_a_beam_is_no_result(profile, half_height, upright, sag, meets):
    """The beam is 1 mm clear of the strip. It lies under it, or stands on end."""
    wall = sheet((0, 0.1), (0.1, 0.2), (2, 1), (lambda u, y: (0.01, y, -u)) if upright else 0.0, name="wall")
    solver = with_beam(wall, profile, (0, -0.095, -half_height - T / 2 - 0.001))
    with pytest.raises(SolutionError, match='"beam" passes through "s"') if meets else nullcontext():
        solver.solve(Loads(pressures={"s": -PRESSURE * sag * 0.001 / SAG}))


def test_the_edge_of_a_sheet_that_cuts_through_a_beam_is_no_result():
    wall = sheet((-0.013, 0.02), (0.1, 0.2), (1, 1), lambda z, y: (0.03, y, z), name="wall")
    solver = with_beam(wall, profiles.tube(2e-4, 1e-4), (0, -0.1 + WIDTH + 2e-4, 0))
    solver.solve(Loads(line_forces={"s.west": (0, -300, 0)}))
    with pytest.raises(SolutionError, match='"beam" passes through "s"'):
        solver.solve(Loads(line_forces={"s.west": (0, 300, 0)}))


@pytest.mark.parametrize("wide_towards_sheet", [False, True])
def test_an_upright_bar_is_tested_with_the_axes_that_its_stiffness_has(wide_towards_sheet):
    """The bar's width lies along y, so only a wide one comes within 1 mm of a sheet that moves 3 mm along y."""
    upright = sheet((0, 0.5), (0, WIDTH), (4, 1), lambda x, z: (x, 0.0, z))
    wall = sheet((0.002, 0.008), (0.1, 0.2), (1, 1), lambda z, y: (0.03, y, z), name="wall")
    profile = profiles.bar(*(0.02, 0.002)[:: 1 if wide_towards_sheet else -1])
    beam = Beam("wall.south", "beam", profile, Material(E=E, nu=0.3), (0, -0.1 + 0.01 + T / 2 + 0.001, 0))
    structure = model(together([upright, wall]), T, E, 0, {"s.east": DOFS, "s.west": "x", "wall": DOFS}, beams=(beam,))
    force = 0.003 * E * T**3 / 0.5**3
    with pytest.raises(SolutionError, match='"beam" passes through "s"') if wide_towards_sheet else nullcontext():
        Solver(structure, large_deflection=False).solve(Loads(line_forces={"s.west": (0, force, 0)}))
