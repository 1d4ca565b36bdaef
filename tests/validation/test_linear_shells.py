"""The classic linear shell benchmarks, NAFEMS LE1 to LE6, and Roark's table of rectangular plates."""

from dataclasses import replace

import numpy as np
import pytest
from shells import marked, model, node, sheet, solve, stress_at, triangulated

import platefem as pf
from platefem.fem.model.model import DOFS, PINNED
from platefem.mesh.generate.grid import joined, patch
from platefem.mesh.generate.round import quarter_disc
from platefem.mesh.topology import edges_where

CUTS = ["quad", "triangle", "mixed"]
STEEL = (210e9, 0.3)


def sphere(around, up):
    return 10 * np.cos(around) * np.cos(up), 10 * np.sin(around) * np.cos(up), 10 * np.sin(up)


def cylinder(radius):
    return lambda angle, y: (radius * np.sin(angle), y, radius * np.cos(angle))


def roof(cut):
    mesh = sheet((0, np.radians(40)), (0, 25), (8, 8), cylinder(25), cut=cut)
    supports = {"s.west": "x", "s.south": "y", "s.north": ("ux", "uz")}
    solution = solve(model(mesh, 0.25, 4.32e8, 0, supports), surface_forces={"s": (0, 0, -90)})
    return -solution.displacement[node(mesh, 16.07, 0, 19.15), 2]


def pinched_cylinder(cut):
    mesh = marked(sheet((0, np.pi / 2), (0, 300), (16, 16), cylinder(300), cut=cut), A=(0, 0, 300))
    supports = {"s.west": "x", "s.east": "z", "s.south": "y", "s.north": ("ux", "uz", "ry")}
    return -solve(model(mesh, 3, 3e6, 0.3, supports), point_forces={"A": (0, 0, -0.25)}).displacement[
        node(mesh, 0, 0, 300), 2
    ]


def pinched_hemisphere(cut):
    mesh = marked(sheet((0, np.pi / 2), (0, np.radians(72)), (10, 10), sphere, cut=cut), A=(10, 0, 0), B=(0, 10, 0))
    structure = model(mesh, 0.04, 6.825e7, 0.3, {"s.west": "y", "s.east": "x"})
    return solve(structure, point_forces={"A": (1, 0, 0), "B": (0, -1, 0)}).displacement[node(mesh, 10, 0, 0), 0]


def le1(cut):
    def between_ellipses(out, angle):
        return (2 + 1.25 * out) * np.cos(angle), (1 + 1.75 * out) * np.sin(angle), 0

    outward, around = np.linspace(0, 1, 13) ** 1.5, np.pi / 2 * np.linspace(0, 1, 21) ** 1.5
    mesh = triangulated(patch("s", outward, around, between_ellipses), cut)
    # The pull on the curved edge, as consistent forces on its nodes.
    edges = mesh.curves["s.east"]
    forces = np.zeros((len(mesh.points), 3))
    for xi, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
        values, slopes = (
            np.array([xi * (xi - 1) / 2, xi * (xi + 1) / 2, 1 - xi**2]),
            np.array([xi - 0.5, xi + 0.5, -2 * xi]),
        )
        outward = np.cross(slopes @ mesh.points[edges], [0, 0, 1])
        np.add.at(forces, edges, 1e6 * weight * values[:, None] * outward[:, None])
    loaded = {f"n{n}": np.array([n]) for n in np.unique(edges)}
    structure = model(replace(mesh, vertices=loaded), 0.1, *STEEL, {"s.south": "y", "s.north": "x", "s": "z"})
    solution = solve(structure, point_forces={name: forces[nodes[0]] for name, nodes in loaded.items()})
    return stress_at(solution, 2, 0, 0)[0, 1, 1]


def le2(cut):
    mesh = sheet((0, np.pi / 6), (0, 0.5), (6, 4), cylinder(1), cut=cut)
    structure = model(mesh, 0.01, *STEEL, {"s.west": DOFS, "s.south": "y", "s.north": "y"})
    outer = stress_at(solve(structure, line_moments={"s.east": (0, 1000, 0)}), np.sin(0.26), 0.25, np.cos(0.26))[0]
    return outer[0, 0] + outer[2, 2]


def le3(cut):
    flat = quarter_disc("s", np.linspace(0.5, 1, 6), 6)
    polar, around = np.pi / 2 * np.hypot(*flat.points.T[:2]), np.arctan2(flat.points[:, 1], flat.points[:, 0])
    mesh = triangulated(replace(flat, points=np.column_stack(sphere(around, np.pi / 2 - polar))), cut)
    structure = model(marked(mesh, A=(10, 0, 0), B=(0, 10, 0)), 0.04, 68.25e9, 0.3, {}, mirrors=("x", "y"))
    return solve(structure, point_forces={"A": (2000, 0, 0), "B": (0, -2000, 0)}).displacement[node(mesh, 10, 0, 0), 0]


def le5(cut):
    along, across = np.linspace(0, 10, 17), np.linspace(0, 1, 4)
    flanges = [patch("s", along, across, lambda x, z, side=side: (x, side, side * z)) for side in (-1, 1)]
    mesh = triangulated(joined([*flanges, patch("s", along, 2 * across - 1)]), cut)
    x, y, _ = mesh.points.T
    ends = {"root": x == 0, "up": (x == 10) & (y == 1), "down": (x == 10) & (y == -1)}
    mesh = replace(mesh, curves={name: edges_where(mesh, mesh.surfaces["s"], on) for name, on in ends.items()})
    solution = solve(
        model(mesh, 0.1, *STEEL, {"root": PINNED}), line_forces={"up": (0, 0, 0.6e6), "down": (0, 0, -0.6e6)}
    )
    return stress_at(solution, 2.5, 1, 1)[:, 0, 0].mean()


def le6(cut):
    # The obtuse corners are singular, so the lines crowd towards the edges.
    lines = (1 - np.cos(np.pi * (1 - np.cos(np.linspace(0, np.pi, 21))) / 2)) / 2
    lines = (lines + (1 - np.cos(np.linspace(0, np.pi, 21))) / 2) / 2
    mesh = triangulated(patch("s", lines, lines, lambda u, v: (v * np.sqrt(0.75) - u, -v / 2, 0)), cut)
    supports = {f"s.{side}": ("uz",) for side in ("west", "east", "south", "north")}
    centre = stress_at(solve(model(mesh, 0.01, *STEEL, supports), pressures={"s": 700}), *mesh.points.mean(axis=0))
    return np.linalg.eigvalsh(centre).max()


BENCHMARKS = {
    "Scordelis-Lo roof": (roof, 0.3024),
    "pinched cylinder": (pinched_cylinder, 1.8249e-5),
    "pinched hemisphere": (pinched_hemisphere, 0.0935),
    "NAFEMS LE1": (le1, 92.7e6),
    "NAFEMS LE2": (le2, 60e6),
    "NAFEMS LE3": (le3, 0.185),
    # NAFEMS gives -108 MPa and 0.802 MPa, from beam and thin-plate theory. The references here are the converged
    # values of shear-deformable shells, the theory that these elements solve.
    "NAFEMS LE5": (le5, -111.2e6),
    "NAFEMS LE6": (le6, 0.821e6),
}


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("name", BENCHMARKS)
def test_benchmark_within_one_and_a_half_percent(name, cut, record_figure):
    solved, published = BENCHMARKS[name]
    found = solved(cut)
    record_figure(f"{name}, {cut}", found, published)
    assert found == pytest.approx(published, rel=0.015)


def plate(ratio, edges):
    design = {"kind": "plate", "width": 1.0, "length": ratio, "thickness": 0.002, "edges": edges}
    case = {
        "design": {**design, "material": {"E": 200e9, "nu": 0.3}},
        "states": {"q": {"pressure": 1.0}},
        "analysis": {"large_deflection": False},
    }
    part = pf.run(pf.load(case)).states["q"].parts["plate"]
    return -part.centre_deflection * 200e9 * 0.002**3, part.centre_principal * 0.002**2, part.max_principal * 0.002**2


@pytest.mark.parametrize(
    ("ratio", "beta", "alpha"),
    [(1, 0.2874, 0.0444), (1.2, 0.3762, 0.0616), (1.4, 0.4530, 0.0770), (1.6, 0.5172, 0.0906), (1.8, 0.5688, 0.1017),
     (2, 0.6102, 0.1110), (3, 0.7134, 0.1335), (4, 0.7410, 0.1400), (5, 0.7476, 0.1417), (20, 0.75, 0.1421)],
)  # fmt: skip
def test_roarks_supported_rectangle(ratio, beta, alpha, record_figure):
    deflection, centre, _ = plate(ratio, "simply-supported")
    record_figure(f"Roark, supported, {ratio}: stress", centre, beta)
    assert (deflection, centre) == pytest.approx((alpha, beta), rel=0.01)


@pytest.mark.parametrize(
    ("ratio", "edge", "centre", "alpha"),
    [(1, 0.3078, 0.1386, 0.0138), (1.2, 0.3834, 0.1794, 0.0188), (1.4, 0.4356, 0.2094, 0.0226),
     (1.6, 0.4680, 0.2286, 0.0251), (1.8, 0.4872, 0.2406, 0.0267), (2, 0.4974, 0.2472, 0.0277),
     (20, 0.5, 0.25, 0.0284)],
)  # fmt: skip
def test_roarks_fixed_rectangle(ratio, edge, centre, alpha, record_figure):
    found = plate(ratio, "clamped")
    record_figure(f"Roark, fixed, {ratio}: edge stress", found[2], edge)
    assert found == pytest.approx((alpha, centre, edge), rel=0.01)
