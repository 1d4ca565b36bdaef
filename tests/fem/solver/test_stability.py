"""Buckling loads against closed forms, and what the solver does past them."""

import numpy as np
import pytest
from shells import model, sheet

from platefem.errors import InputError
from platefem.fem.model.loads import Held, Loads, Sealed
from platefem.fem.model.model import DOFS, PINNED, Cavity, GasFill, Wall
from platefem.fem.solver.imperfection import imperfect
from platefem.fem.solver.instability import NotSymmetric, Unstable
from platefem.fem.solver.solver import Solver

E, NU, T = 2e11, 0.3, 0.002
RIGIDITY = E * T**3 / (12 * (1 - NU**2))
CRITICAL = 4 * np.pi**2 * RIGIDITY  # N/m, on a plate 1 m wide


def compressed_plate(length):
    mesh = sheet((0, length / 2), (0, 0.5), (4 * length, 4))
    return model(mesh, T, E, NU, {"s.east": ("uz", "rx"), "s.north": ("uz", "ry")}, mirrors=("x", "y"))


def squeezed(factor):
    return Loads(line_forces={"s.east": (-factor * CRITICAL, 0, 0)})


def buckling(structure, loads, large=True):
    return Solver(structure, large_deflection=large).solve(loads, buckling=True).buckling


@pytest.mark.parametrize(("large", "load"), [(False, 1e-6), (False, 3), (True, 0.01), (True, 0.9)])
def test_supported_square_plate_buckles_at_k_4(large, load, record_figure):
    found = buckling(compressed_plate(1), squeezed(load), large)
    record_figure(f"square plate: k, {'large' if large else 'linear'}, from {load:g} of it", 4 * found.factor * load, 4)
    assert found.factor * load == pytest.approx(1, rel=0.005)
    assert found.parity == ()


def test_quarter_model_finds_the_antisymmetric_mode_of_a_plate_twice_as_long():
    found = buckling(compressed_plate(2), squeezed(0.5))
    assert (found.factor, found.parity) == (pytest.approx(2, rel=0.005), ("x",))


@pytest.mark.parametrize("load", [1.05, 3])
def test_a_state_unstable_only_to_an_antisymmetric_mode_is_refused(load):
    with pytest.raises(Unstable, match="wrinkles or buckles") as error:
        Solver(compressed_plate(2), post_buckling=False).solve(squeezed(load))
    assert error.value.instability.fraction * load == pytest.approx(1, rel=0.01)


def test_an_antisymmetric_buckle_asks_for_the_whole_part():
    with pytest.raises(NotSymmetric):
        Solver(compressed_plate(2)).solve(squeezed(1.05))


def test_tension_has_no_buckling_factor():
    assert buckling(compressed_plate(1), Loads(line_forces={"s.east": (1e4, 0, 0), "s.north": (0, 1e4, 0)})) is None


def test_long_tube_buckles_under_follower_pressure_as_bresse_found(record_figure):
    radius = 0.1
    mesh = sheet((0, np.pi / 2), (0, 0.02), (8, 1), lambda a, y: (radius * np.sin(a), y, radius * np.cos(a)))
    tube = model(mesh, T, E, NU, {"s.west": "x", "s.east": "z", "s.south": "y", "s.north": "y"})
    exact = E * T**3 / (4 * (1 - NU**2) * radius**3)
    found = buckling(tube, Loads(pressures={"s": -exact / 2})).factor * exact / 2
    record_figure("long tube: pressure", found, exact)
    assert found == pytest.approx(exact, rel=0.01)


def column():
    mesh = sheet((0, 1), (0, 0.02), (10, 1))
    return model(mesh, T, E, 0, {"s.west": DOFS, "s.south": "y"}), np.pi**2 * E * T**3 / 12 / 4


def test_buckled_column_follows_eulers_elastica():
    """At 1.152 times the critical load the tip has turned by 60° and moved 0.593 lengths aside (Timoshenko)."""
    structure, critical = column()
    solution = Solver(structure).solve(Loads(line_forces={"s.east": (-1.152 * critical, 0, 0)}))
    assert solution.instability.fraction == pytest.approx(1 / 1.152, rel=0.01)
    assert abs(solution.displacement[-1, 2]) == pytest.approx(0.593, rel=0.01)


def test_imperfection_grows_as_southwell_says():
    structure, critical = column()
    loads = Loads(line_forces={"s.east": (-0.6 * critical, 0, 0)})
    solution = Solver(imperfect(structure, [loads], 1e-3)[0]).solve(loads)
    assert abs(solution.displacement[-1, 2]) == pytest.approx(1e-3 * 0.6 / 0.4, rel=0.01)


def shallow_dome():
    def cap(u, v):
        return u, v, 0.005 * np.cos(np.pi * u) * np.cos(np.pi * v)

    gas = Cavity("gas", (Wall("s", 1),), 0.004, GasFill(1e5, 300))
    mesh = sheet((0, 0.5), (0, 0.5), (4, 4), cap)
    return model(mesh, T, E, NU, {"s.east": PINNED, "s.north": PINNED, "s.west": "x", "s.south": "y"}, cavities=(gas,))


def test_sealed_gas_leads_a_dome_down_the_branch_that_a_pump_would_snap_through():
    with pytest.raises(Unstable, match="snaps") as error:
        Solver(shallow_dome(), post_buckling=False).solve(Loads((Held(-5e3),), 1e5))
    limit = error.value.instability.pressure[0]
    solution = Solver(shallow_dome(), post_buckling=False).solve(Loads((Sealed(255),), 1e5))
    assert limit < solution.pressure[0] - 0.1 * abs(limit)
    assert solution.displacement[0, 2] < -0.003


@pytest.mark.parametrize(
    ("supports", "motion"), [({}, "move along z"), ({"s.west": PINNED}, "rotate about y through x = 0 mm")]
)
def test_a_loaded_mechanism_is_named(supports, motion):
    with pytest.raises(InputError, match=motion):
        Solver(model(sheet((0, 1), (0, 1), (2, 2)), T, E, NU, supports)).solve(Loads(pressures={"s": 1}))


def test_whole_part_settles_from_the_quarter_into_the_shape_that_it_finds_alone():
    mesh = sheet((0, 1), (0, 0.5), (6, 3))
    supports = {"s.east": ("ux", "uz", "rx"), "s.north": ("uz", "ry")}
    plate = model(mesh, T, E, NU, supports, material={"expansion": 1e-5}, mirrors=("x", "y"))
    heat = Loads(heating={"s": 1.1 * CRITICAL / (E * T * 1e-5)})
    quarter = Solver(plate)
    with pytest.raises(NotSymmetric):
        quarter.solve(heat)
    helped, alone = quarter.unfolded().solve(heat), Solver(plate.unfolded()).solve(heat)
    assert np.abs(helped.displacement[:, 2]) == pytest.approx(np.abs(alone.displacement[:, 2]), abs=1e-7)
    assert np.abs(helped.displacement[:, 2]).max() > 0.2 * T
    assert helped.instability.fraction == pytest.approx(alone.instability.fraction, rel=0.01)
