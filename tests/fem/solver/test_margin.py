"""The margin on the path from rest, and which instabilities are a collapse."""

import numpy as np
import pytest
from shells import model, sheet

from platefem.fem.model.loads import Loads
from platefem.fem.model.model import DOFS, PINNED
from platefem.fem.solver.solver import Solver

E, NU, T = 2e11, 0.3, 0.002
RIGIDITY = E * T**3 / (12 * (1 - NU**2))


def arch(rise=2 * T):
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
