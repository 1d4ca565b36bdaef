import fatpack
import numpy as np
import pytest

from platefem.checks.life import equivalent_amplitude, sn_curve
from platefem.checks.welds import weld_curve
from platefem.materials import Material

STEEL = Material(base="316L")


def test_a_welds_life_and_miners_sum_equal_fatpacks():
    theirs = fatpack.BiLinearEnduranceCurve(90.0)
    theirs.Nc, theirs.Nd, theirs.m1, theirs.m2 = 2e6, 1e7, 3, 22
    curve, ranges = weld_curve(STEEL, 1e-3, 90e6), np.array([300.0, 120, 90, 60, 50, 45])
    assert curve.life(1e6 * ranges) == pytest.approx(theirs.get_endurance(ranges))
    counts = np.array([100, 5e3, 2e4, 1e6])
    miner = theirs.find_miner_sum(np.column_stack([ranges[:4], counts]))
    assert curve.damage(1e6 * ranges[:4], counts).sum() == pytest.approx(miner)


def test_goodmans_amplitude_equals_fatpacks_until_the_mean_relaxes():
    amplitude, mean = np.array([50.0, 80, 150]), np.array([100.0, 20, 140])
    ours = equivalent_amplitude(amplitude, mean, np.array(180.0), np.array(240.0))
    assert 2 * ours == pytest.approx(
        fatpack.find_goodman_equivalent_stress(2 * amplitude, np.array([100.0, 20, 30]), 240)
    )


def test_small_cycles_do_damage_only_beside_one_above_the_limit():
    curve = sn_curve(Material(E=1e11, nu=0.3, endurance_limit=60e6, sn_curve=[(160e6, 1e4), (60e6, 1e8)]))
    counts = np.array([1e8, 1.0])
    assert curve.damage(np.array([59e6, 59e6]), counts).sum() == 0
    assert curve.damage(np.array([59e6, 160e6]), counts) == pytest.approx([(59 / 60) ** 9.3906, 1e-4], rel=1e-4)


@pytest.mark.parametrize(("cycles", "strain"), [(1e3, 1.10e-2), (1e4, 0.41e-2), (1e5, 0.20e-2), (1e6, 0.139e-2)])
def test_the_estimate_for_316l_is_below_the_mean_curve_of_nureg_cr_6909(cycles, strain, record_figure):
    elastic = sn_curve(STEEL).strength(cycles)
    ours = elastic * max(elastic / STEEL.yield_strength, 1) / STEEL.E
    record_figure(f"316L: strain amplitude at {cycles:g} cycles", ours, strain)
    assert 0.5 * strain < ours < strain


@pytest.mark.parametrize("cycles", [1e3, 1e4, 1e5, 1e6])
def test_the_estimate_for_3003_is_below_the_uniform_material_law(cycles, record_figure):
    metal = Material(base="3003-H14")
    strain = 1.67 * metal.ultimate_strength / metal.E * (2 * cycles) ** -0.095 + 0.35 * (2 * cycles) ** -0.69
    elastic = sn_curve(metal).strength(cycles)
    ours = elastic * max(elastic / metal.yield_strength, 1) / metal.E
    record_figure(f"3003-H14: strain amplitude at {cycles:g} cycles", ours, strain)
    assert 0.5 * strain < ours < strain
