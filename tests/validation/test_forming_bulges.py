"""The forming model against bulges that have a closed form, and against Moss's trial."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq

from platefem.errors import SolutionError
from platefem.forming.mould import Mould
from platefem.forming.press import cell_radius, form_over_island, press
from platefem.materials import Material

STRAIN = np.array([0, 0.01, 0.05, 0.1, 0.2, 0.35, 0.9])
STRESS = np.array([255, 310, 400, 490, 650, 850, 1250]) * 1e6
STEEL = Material(base="316L", E=193e9, hardening=list(zip(STRESS, STRAIN, strict=True)))
PLANE = 2 / np.sqrt(3)  # Von Mises in plane strain: σ1 = 2σ̄/√3 and ε̄ = 2ε1/√3.
SPAN, EDGE, LIP, THICKNESS = 0.02, 0.005, 0.002, 0.3e-3


def strip(angle, depth=None):
    """(pressure, radius, rise, thickness) of a frictionless strip: two tangent arcs, stretched uniformly."""
    arcs = (SPAN - EDGE) / np.sin(angle) if depth is None else depth / (1 - np.cos(angle))
    stretch = 1 + arcs * (angle - np.sin(angle)) / SPAN
    stress = PLANE * np.interp(PLANE * np.log(stretch), STRAIN + STRESS / STEEL.E, STRESS)
    return stress * THICKNESS / stretch / (arcs - LIP), arcs - LIP, arcs * (1 - np.cos(angle)), THICKNESS / stretch


@pytest.mark.parametrize(("angle", "depth"), [(0.3, None), (1.0, None), (0.6, 0.002), (1.0, 0.002)])
def test_frictionless_channel_is_two_tangent_arcs(angle, depth):
    pressure, radius, rise, thickness = strip(angle, depth)
    formed = press(Mould("channel", SPAN, EDGE, LIP, depth or 1, friction=0), THICKNESS, STEEL, pressure).final
    assert formed.radius == pytest.approx(radius, rel=2e-3)
    assert formed.depth == pytest.approx(rise, rel=5e-3)
    assert 1 - formed.thickness.mean() / THICKNESS == pytest.approx(1 - thickness / THICKNESS, rel=1e-2)
    assert formed.thickness == pytest.approx(thickness, rel=1e-3)
    assert formed.reaches_floor == (depth is not None)


def test_free_channel_bursts_where_considere_says():
    """Its tension peaks where dσ̄/dε̄ falls below σ̄ √3/2: on this curve, at the corner at 0.35."""
    stretch = np.exp((0.35 + 850e6 / STEEL.E) / PLANE)
    greatest = strip(brentq(lambda angle: THICKNESS / strip(angle)[3] - stretch, 0.5, np.pi / 2))[0]
    with pytest.raises(SolutionError, match="bursts") as burst:
        press(Mould("channel", SPAN, EDGE, LIP, 1, friction=0), THICKNESS, STEEL, 2 * greatest)
    assert float(re.search(r"bursts at ([\d.]+) MPa", str(burst.value))[1]) * 1e6 == pytest.approx(greatest, rel=5e-3)


@pytest.mark.parametrize("rise", [0.2, pytest.param(0.5, marks=pytest.mark.slow)])
def test_hills_bulge_is_a_sphere(rise):
    """Hill: if σ = σ0 exp(ε), a clamped disc bulges to a sphere, with t = t0/(1 + h²/a²)² at the pole."""
    strain, a, t, initial = np.linspace(0, 1.2, 121), 0.05, 0.1e-3, 200e6
    rigid_plastic = Material(E=2e12, nu=0.5, hardening=list(zip(initial * np.exp(strain), strain, strict=True)))
    radius = a * (1 + rise**2) / (2 * rise)
    formed = press(Mould("pocket", a, a, 1e-4, 1, friction=0), t, rigid_plastic, 2 * initial * t / radius).final
    assert formed.depth == pytest.approx(rise * a, rel=1e-2)
    assert formed.radius == pytest.approx(radius, rel=5e-3)
    assert 1 - formed.thickness[0] / t == pytest.approx(1 - 1 / (1 + rise**2) ** 2, rel=2e-2)


def test_island_carries_the_pressure_on_its_free_span():
    """Statics of a ring: the sheet's pull along z at a radius r balances the pressure out to the cell's edge."""
    span, pressure = cell_radius(0.06), 4e6
    formed = press(Mould("island", span, 0.011, LIP, 1, friction=0), THICKNESS, STEEL, pressure).final
    i = np.searchsorted(formed.x, 0.028)  # Near the cell's edge the strain is plane, so σ1 follows from ε̄.
    slope = np.arctan(np.gradient(formed.z, formed.x)[i])
    tension = PLANE * np.interp(formed.plastic_strain[i], STRAIN, STRESS) * formed.thickness[i]
    assert 2 * formed.x[i] * tension * np.sin(slope) == pytest.approx(pressure * (span**2 - formed.x[i] ** 2), rel=1e-2)


def test_coulomb_friction_takes_mu_p_from_the_tension_along_the_land():
    pressure, friction = 25e6, 0.08
    formed = press(Mould("channel", 0.02, 0.012, LIP, 0.003, friction), THICKNESS, STEEL, pressure).final
    tension = PLANE * np.interp(formed.plastic_strain, STRAIN, STRESS) * formed.thickness
    land = (formed.x > 0.008) & (formed.x < 0.012)  # The middle of the land sticks.
    assert np.polyfit(formed.x[land], tension[land], 1)[0] == pytest.approx(friction * pressure, rel=2e-2)


def test_moss_forms_an_inner_radius_near_6_5_mm():
    """0.3 mm of 316L at 19.3 MPa. He does not give the recess: this one is 20 mm wide and as deep as his absorber's."""
    formed = press(Mould("channel", 0.02, 0.01, 0.00115, 0.002), 0.3e-3, STEEL, 19.3e6).final
    assert formed.radius - formed.thickness.min() / 2 == pytest.approx(6.5e-3, rel=0.1)


def test_island_keeps_its_volume_and_does_not_depend_on_the_mesh():
    island = {"pitch": 0.06, "island_diameter": 0.022, "lip_radius": 0.002, "depth": 0.002, "thickness": 0.7e-3}
    coarse, fine = (form_over_island(**island, material=STEEL, pressure=25e6, refine=n).final for n in (1, 2))
    assert fine.radius == pytest.approx(coarse.radius, rel=1e-2)
    assert fine.plastic_strain.max() == pytest.approx(coarse.plastic_strain.max(), rel=2e-2)
    x, z, t = np.r_[0, fine.x, cell_radius(0.06)], np.r_[0, fine.z, 0.002], np.pad(fine.thickness, 1, "edge")
    arc = np.r_[0, np.cumsum(np.hypot(np.diff(x), np.diff(z)))]
    assert np.trapezoid(2 * np.pi * x * t, arc) == pytest.approx(0.06**2 * 0.7e-3, rel=2e-4)


def test_elastic_strip_rises_as_the_cube_root_of_the_pressure():
    pressure = 2e4
    half = brentq(lambda a: 4 / 3 * STEEL.E * THICKNESS * (a / np.sin(a) - 1) * np.sin(a) / SPAN - pressure, 1e-4, 1)
    formed = press(Mould("channel", SPAN, 0, 1e-4, 1, friction=0), THICKNESS, STEEL, pressure).final
    assert formed.depth == pytest.approx(SPAN * np.tan(half / 2), abs=THICKNESS / 100)  # The mould's springs give.
    assert formed.plastic_strain.max() == 0
