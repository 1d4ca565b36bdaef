"""The margin on the path from rest, and which instabilities are a collapse."""

from dataclasses import replace

import numpy as np
import pytest
from shells import model, sheet

from platefem.errors import SolutionError
from platefem.fem.model.loads import Loads
from platefem.fem.model.model import DOFS, PINNED, Contact, Plane
from platefem.fem.solver.arc_length import ArcLength
from platefem.fem.solver.instability import Unstable
from platefem.fem.solver.solver import Solver
from platefem.materials import Material

E, NU, T = 2e11, 0.3, 0.002
RIGIDITY = E * T**3 / (12 * (1 - NU**2))


def arch(rise):
    """Half of a pinned sinusoidal arch of span 1, and the even pressure at which it snaps (Timoshenko and Gere)."""
    mesh = sheet((0, 0.5), (0, 0.02), (8, 1), lambda x, y: (x, y, rise * np.cos(np.pi * x)))
    m = T**2 / 3 / rise**2
    sag = rise * (1 + np.sqrt(4 * (1 - m) ** 3 / (27 * m**2)))
    return model(mesh, T, E, 0, {"s.east": PINNED, "s.west": "x", "s.south": "y"}), sag * 384 / 5 * E * T**3 / 12


@pytest.mark.parametrize("margin", [0.3, 0.9, 1.08, 1.5, 2, 6])
def test_margin_of_a_shallow_arch_is_its_snap_load_over_its_load(margin):
    structure, snap = arch(T)
    solution = Solver(structure).solve(Loads(pressures={"s": -snap / margin}), buckling=True)
    assert (solution.collapse.factor, solution.collapse.kind) == (pytest.approx(margin, rel=0.02), "snap-through")
    assert solution.buckling.factor == solution.collapse.factor


def test_a_snap_that_was_passed_is_reported_unasked():
    structure, snap = arch(T)
    assert Solver(structure).solve(Loads(pressures={"s": -2 * snap})).collapse.factor == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize(("length", "margin"), [(1, 0.8), (1, 1.5), (2, 1.5)])
def test_a_plate_that_buckles_stably_does_not_collapse(length, margin):
    mesh = sheet((0, length / 2), (0, 0.5), (4 * length, 4))
    plate = model(mesh, T, E, NU, {"s.east": ("uz", "rx"), "s.north": ("uz", "ry")}, mirrors=("x", "y"))
    loads = Loads(line_forces={"s.east": (-4 * np.pi**2 * RIGIDITY / margin, 0, 0)})
    solution = Solver(plate).solve(loads, buckling=True)
    assert (solution.buckling.factor, solution.collapse) == (pytest.approx(margin, rel=0.01), None)


@pytest.mark.parametrize("margin", [0.9, 1.5, 30])
def test_eulers_column_collapses(margin):
    column = model(sheet((0, 1), (0, 0.02), (10, 1)), T, E, 0, {"s.west": DOFS, "s.south": "y"})
    loads = Loads(line_forces={"s.east": (-(np.pi**2) * E * T**3 / 48 / margin, 0, 0)})
    collapse = Solver(column).solve(loads, buckling=True).collapse
    assert (collapse.factor, collapse.kind) == (pytest.approx(margin, rel=0.01), "collapse")


def test_a_pressed_cylinder_collapses_at_von_mises_pressure():
    radius, length = 0.2, 0.4
    mesh = sheet((0, np.pi / 2), (0, length / 2), (14, 4), lambda a, y: (radius * np.sin(a), y, radius * np.cos(a)))
    supports = {"s.west": "x", "s.east": "z", "s.south": "y", "s.north": ("ux", "uz")}
    n, k = 6, (np.pi * radius / length) ** 2
    bending = (T / radius) ** 2 / (12 * (1 - NU**2)) * (n**2 - 1 + (2 * n**2 - 1 - NU) / (1 + n**2 / k))
    exact = E * T / radius * (1 / ((n**2 - 1) * (1 + n**2 / k) ** 2) + bending)
    solution = Solver(model(mesh, T, E, NU, supports)).solve(Loads(pressures={"s": -exact / 1.6}), buckling=True)
    assert (solution.collapse.factor, solution.collapse.kind) == (pytest.approx(1.6, rel=0.05), "collapse")


def test_a_linear_analysis_still_knows_the_collapse():
    structure, snap = arch(T)
    solution = Solver(structure, large_deflection=False).solve(Loads(pressures={"s": -1.2 * snap}), buckling=True)
    assert solution.buckling.factor > 1
    assert solution.collapse.factor == pytest.approx(1 / 1.2, rel=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_no_snap_goes_unreported_with_plasticity_or_contact(seed):
    """The steel stays elastic and the floor is met only after the snap, so the elastic closed form holds."""
    random = np.random.default_rng(seed)
    rise, overload = T * random.uniform(0.75, 1.3), np.exp(random.uniform(0.05, 3.5))
    structure, snap = arch(rise)
    steel = Material(E=E, nu=0, yield_strength=3e8)
    floor = Contact("floor", "s", Plane((0, 0, -T / 2 - rise * random.uniform(0.5, 2)), (0, 0, 1)))
    structure = replace(
        structure, sections=(replace(structure.sections[0], material=steel),), contacts=(floor,) * (seed % 2)
    )
    solution = Solver(structure, plasticity=seed % 3 > 0).solve(Loads(pressures={"s": -overload * snap}))
    assert solution.collapse.factor == pytest.approx(1 / overload, rel=0.03)


def test_a_state_that_follows_another_has_its_margin_from_rest():
    structure, snap = arch(T)
    solver = Solver(structure, plasticity=True)
    before = solver.solve(Loads(pressures={"s": -0.9 * snap}))
    assert solver.solve(Loads(pressures={"s": -2 * snap}), before).collapse.factor == pytest.approx(0.5, rel=0.02)


def test_arc_length_alone_carries_an_arch_through_its_snap(monkeypatch):
    structure, snap = arch(T)
    found, passed = [], ArcLength.passed
    monkeypatch.setattr(ArcLength, "passed", lambda self: found.append(passed(self)) or found[-1])
    solution = Solver(structure).solve(Loads(pressures={"s": -2 * snap}))
    assert found[0].fraction > 0.5
    assert found[0].state.residual.config.displacement[0, 2] < -1.5 * T
    # With one half sine wave of w rises, the load is nearly w + (w - 1)(w - 2) w / m, and m is 1/3.
    w = -solution.displacement[0, 2] / T
    assert w + 3 * w * (w - 1) * (w - 2) == pytest.approx(2 * snap * 5 / 384 / (E * T**4 / 12), rel=0.04)


def test_a_state_that_exhausts_its_effort_says_how_far_it_got_and_where():
    structure, snap = arch(T)
    solver = Solver(structure)
    solver.system.effort.allowed = 5
    with pytest.raises(SolutionError, match=r"stopped at [1-4]\d.* % of the load, after 5 fact.* near x = 0 mm"):
        solver.solve(Loads(pressures={"s": -2 * snap}))


@pytest.mark.parametrize("margin", [0.1, 0.6, 1.5])
def test_half_of_a_higher_arch_collapses_sideways_before_it_would_snap(margin):
    """It does so when the load alone would sag it by 1 + 3 √(1 - 4 m) rises (Timoshenko and Gere)."""
    structure, _ = arch(2 * T)
    half = replace(structure, supports=structure.supports[::2], mirrors=("x",))
    critical = 2 * T * (1 + 3 * np.sqrt(1 - 4 / 12)) * 384 / 5 * E * T**3 / 12
    try:
        collapse = (
            Solver(half, post_buckling=False).solve(Loads(pressures={"s": -critical / margin}), buckling=True).collapse
        )
    except Unstable as error:
        collapse = error.instability.collapse
    assert (collapse.factor, collapse.kind) == (pytest.approx(margin, rel=0.03), "collapse")


def test_a_plate_that_buckles_after_it_has_yielded_collapses():
    """Its elastic buckling stress is three times its yield strength, and it hardly hardens."""
    strength = 4 * np.pi**2 * RIGIDITY * 100 / T / 3
    steel = {"yield_strength": strength, "hardening": ((strength, 0.0), (strength + 1e-3 * E, 0.05))}
    supports = {"s.east": ("uz", "rx"), "s.north": ("uz", "ry")}
    plate = model(sheet((0, 0.5), (0, 0.5), (4, 4)), 10 * T, E, NU, supports, steel, mirrors=("x", "y"))
    loads = Loads(line_forces={"s.east": (-0.9 * strength * 10 * T, 0, 0)})
    collapse = Solver(plate, plasticity=True).solve(loads, buckling=True).collapse
    assert 1 < 0.9 * collapse.factor < 1.2
