"""Sze, Liu and Lo's benchmarks (2004) and Levy's plate (1942)."""

import numpy as np
import pytest
from shells import marked, model, node, sheet

from platefem.fem.model.loads import Loads
from platefem.fem.model.model import DOFS, PINNED
from platefem.fem.solver.instability import Unstable
from platefem.fem.solver.solver import Solver

FRACTIONS = [0.1, 0.25, 0.5, 0.75, 1.0]


def followed(structure, loads_at, fractions=FRACTIONS):
    solver, solution = Solver(structure), None
    for fraction in fractions:
        solution = solver.solve(loads_at(fraction), solution)
        yield solution


@pytest.mark.parametrize("cut", ["quad", "triangle"])
def test_cantilever_under_end_shear(cut, record_figure):
    mesh = sheet((0, 10), (0, 1), (8, 1), cut=cut)
    states = followed(
        model(mesh, 0.1, 1.2e6, 0, {"s.west": DOFS}), lambda f: Loads(line_forces={"s.east": (0, 0, 4 * f)})
    )
    tips = np.array([state.displacement[node(mesh, 10, 0.5, 0)] for state in states])
    record_figure(f"Sze, end shear, {cut}", tips[-1, 2], 6.698)
    assert -tips[:, 0] == pytest.approx([0.103, 0.563, 1.604, 2.541, 3.286], rel=0.01)
    assert tips[:, 2] == pytest.approx([1.309, 3.015, 4.933, 6.031, 6.698], rel=0.01)


@pytest.mark.parametrize("fraction", [0.25, 0.6, 1.0])
def test_end_moment_rolls_a_strip_into_a_circle(fraction, record_figure):
    mesh = sheet((0, 12), (0, 0.5), (16, 1))
    loads = Loads(line_moments={"s.east": (0, -fraction * 50 * np.pi / 3, 0)})
    tip = (
        Solver(model(mesh, 0.1, 1.2e6, 0, {"s.west": DOFS, "s.south": "y"}))
        .solve(loads)
        .displacement[node(mesh, 12, 0.5, 0)]
    )
    radius = 12 / (2 * np.pi * fraction)
    exact = [radius * np.sin(12 / radius) - 12, 0, radius * (1 - np.cos(12 / radius))]
    record_figure(f"Sze, end moment at {fraction}", tip[0], exact[0])
    assert np.linalg.norm(tip - exact) < 0.005 * np.linalg.norm(exact)


def test_slit_annulus(record_figure):
    mesh = sheet((6, 10), (0, 2 * np.pi), (3, 30), lambda r, a: (r * np.cos(a), r * np.sin(a), 0))
    lip = mesh.nodes("s.north")
    structure = model(mesh, 0.03, 21e6, 0, {"s.south": DOFS})
    lifts = np.array(
        [
            state.displacement[lip[[0, -1]], 2]
            for state in followed(structure, lambda f: Loads(line_forces={"s.north": (0, 0, 0.8 * f)}))
        ]
    )
    record_figure("Sze, slit annulus", lifts[-1, 1], 17.528)
    assert lifts[:, 0] == pytest.approx([4.277, 7.602, 10.468, 12.310, 13.891], rel=0.01)
    assert lifts[:, 1] == pytest.approx([5.876, 10.288, 13.768, 15.842, 17.528], rel=0.01)


def test_hemisphere_with_a_hole(record_figure):
    def sphere(around, up):
        return 10 * np.cos(around) * np.cos(up), 10 * np.sin(around) * np.cos(up), 10 * np.sin(up)

    mesh = marked(sheet((0, np.pi / 2), (0, np.radians(72)), (16, 16), sphere), A=(10, 0, 0), B=(0, 10, 0))
    structure = model(mesh, 0.04, 6.825e7, 0.3, {"s.west": "y", "s.east": "x"})
    states = list(followed(structure, lambda f: Loads(point_forces={"A": (200 * f, 0, 0), "B": (0, -200 * f, 0)})))
    out = [state.displacement[node(mesh, 10, 0, 0), 0] for state in states]
    inward = [-state.displacement[node(mesh, 0, 10, 0), 1] for state in states]
    record_figure("Sze, hemisphere", inward[-1], 8.178)
    assert out == pytest.approx([1.499, 2.596, 3.406, 3.816, 4.067], rel=0.01)
    assert inward == pytest.approx([1.840, 3.833, 5.902, 7.234, 8.178], rel=0.01)


def test_pulled_cylinder_comes_out_right_after_its_jump(record_figure):
    radius, half = 4.953, 10.35 / 2
    mesh = sheet((0, np.pi / 2), (0, half), (12, 8), lambda a, y: (radius * np.sin(a), y, radius * np.cos(a)))
    mesh = marked(mesh, A=(0, 0, radius))
    structure = model(mesh, 0.094, 10.5e6, 0.3125, {"s.west": "x", "s.east": "z", "s.south": "y"})
    states = list(followed(structure, lambda f: Loads(point_forces={"A": (0, 0, 10_000 * f)}), [0.4, 1.0]))
    record_figure("Sze, pulled cylinder", states[-1].displacement[node(mesh, 0, 0, radius), 2], 2.768)
    for state, (lift, middle, end) in zip(states, [(2.376, 3.443, 3.632), (2.768, 4.551, 3.269)], strict=True):
        assert state.displacement[node(mesh, 0, 0, radius), 2] == pytest.approx(lift, rel=0.02)
        assert -state.displacement[node(mesh, radius, 0, 0), 0] == pytest.approx(middle, rel=0.02)
        assert -state.displacement[node(mesh, radius, half, 0), 0] == pytest.approx(end, rel=0.02)


def hinged_roof():
    mesh = sheet((0, 0.1), (0, 254), (6, 6), lambda a, y: (2540 * np.sin(a), y, 2540 * np.cos(a)))
    return model(marked(mesh, A=(0, 0, 2540)), 12.7, 3102.75, 0.3, {"s.west": "x", "s.south": "y", "s.east": PINNED})


@pytest.mark.parametrize("load", [3000, 30_000])
def test_hinged_roof_has_its_limit_load_of_2226(load, record_figure):
    with pytest.raises(Unstable, match="snaps through") as error:
        Solver(hinged_roof(), post_buckling=False).solve(Loads(point_forces={"A": (0, 0, -load / 4)}))
    record_figure(f"Sze, hinged roof, aiming at {load}", error.value.instability.fraction * load, 0.7421 * 3000)
    assert error.value.instability.fraction * load == pytest.approx(0.7421 * 3000, rel=0.02)


def test_hinged_roof_snaps_to_the_far_branch():
    solution = Solver(hinged_roof()).solve(Loads(point_forces={"A": (0, 0, -750)}))
    assert solution.instability.fraction == pytest.approx(0.7421, rel=0.02)
    rise = 2540 * (1 - np.cos(0.1))
    assert -solution.displacement[0, 2] > 2 * rise


def test_levys_clamped_square_plate(record_figure):
    mesh = sheet((0, 0.5), (0, 0.5), (6, 6))
    structure = model(mesh, 0.005, 2e11, 0.316, {"s.east": DOFS, "s.north": DOFS}, mirrors=("x", "y"))
    loads = [17.79, 38.3, 63.4, 95.0, 134.9, 184.0, 245.0, 318.0, 402.0]
    states = followed(structure, lambda q: Loads(pressures={"s": q * 2e11 * 0.005**4}), loads)
    found = [state.displacement[0, 2] / 0.005 for state in states]
    record_figure("Levy, at the highest load", found[-1], 1.902)
    assert found == pytest.approx([0.237, 0.471, 0.695, 0.912, 1.121, 1.323, 1.521, 1.714, 1.902], rel=0.03)
