"""The collector's heat balance, against Vestlund's thesis and the closed forms of Duffie and Beckman."""

from dataclasses import replace

import numpy as np
import pytest

from platefem.errors import InputError, SolutionError
from platefem.fluids.gases import GASES, Gas, gas_amount
from platefem.mesh.gap_field import GapField
from platefem.thermal.collector import CollectorNetwork, Conditions, TubeBank
from platefem.thermal.efficiency import rate_collector
from platefem.thermal.network import heat_balance

GAPS = {"air": 9.3e-3, "argon": 8.6e-3, "krypton": 5.7e-3, "xenon": 3.9e-3}
RATED = Conditions(irradiance=1000, ambient_temperature=298.15, fluid_temperature=298.15)
WARM = replace(RATED, fluid_temperature=323.15)


def vestlund(gas="argon", gap=None, thickness=0.25e-3, pitch=0.12, conductivity=385, **changes):
    gap = GapField.uniform(10 * pitch, 2, gap or GAPS[gas])
    collector = CollectorNetwork(
        width=10 * pitch,
        length=2,
        tilt=np.pi / 4,
        gas=Gas(gas),
        amount=gas_amount(gap.volume),
        transmittance=0.95,
        absorptance=0.95,
        emittance=0.05,
        absorber_thickness=thickness,
        absorber_conductivity=conductivity,
        tubes=TubeBank(diameter=0.012, wall=0.5e-3, pitch=pitch, conductivity=385),
        back_conductance=1,
        mass_flow=0.04,
    )
    return replace(collector, **changes), gap


def test_heat_flows_follow_vestlunds_table_4_1():
    balance = heat_balance(*vestlund("air", 0.025), WARM)
    flows = balance.heat_flows
    assert flows.useful == pytest.approx(771, rel=0.02)
    assert (flows.gap_convection, flows.gap_radiation, flows.back) == pytest.approx((94, 11, 33), rel=0.15)
    assert balance.absorber_temperature - balance.tube_temperature == pytest.approx(7, abs=0.5)


def test_optical_efficiencies_match_vestlunds_table_4_2():
    found = [heat_balance(*vestlund(gas), RATED).efficiency for gas in GAPS]
    assert found == pytest.approx([0.855, 0.863, 0.866, 0.869], abs=0.02)
    assert found == sorted(found)


def test_lean_collectors_match_vestlunds_table_4_3():
    lean = [vestlund(gas, thickness=0.1e-3, pitch=0.103) for gas in ("argon", "krypton", "xenon")]
    curves = [rate_collector(*pair, RATED).curve for pair in lean]
    assert [curve.eta0 for curve in curves] == pytest.approx([0.847, 0.852, 0.856], abs=0.02)
    assert [curve.a for curve in curves] == pytest.approx([3.01, 2.76, 2.56], rel=0.15)
    assert curves[0].a > curves[1].a > curves[2].a


@pytest.mark.parametrize(("thickness", "expected"), [(0.8e-3, 0.863), (0.45e-3, 0.847)])
def test_aluminium_absorbers_match_vestlunds_table_4_4(thickness, expected):
    pair = vestlund(thickness=thickness, pitch=0.144, conductivity=222)
    assert heat_balance(*pair, RATED).efficiency == pytest.approx(expected, abs=0.02)


def test_best_gaps_stand_in_the_ratios_of_vestlunds_figure_4_2():
    def best(gas):
        gap, efficiency = GAPS[gas], 0
        while (wider := heat_balance(*vestlund(gas, gap * 1.02), RATED).efficiency) > efficiency:
            gap, efficiency = gap * 1.02, wider
        return gap

    air, *noble = map(best, GAPS)
    assert np.divide(noble, air) == pytest.approx([0.925, 0.613, 0.419], rel=0.1)


@pytest.mark.parametrize("seed", range(25))
def test_energy_balances(seed):
    random = np.random.default_rng(seed)
    collector, gap = vestlund(
        str(random.choice(list(GASES))),
        random.uniform(0.002, 0.04),
        tilt=np.radians(random.choice([0, 30, 60, 75, 90])),
        emittance=random.uniform(0.02, 0.95),
        edge_conductance=random.uniform(0, 0.3),
        mass_flow=10 ** random.uniform(-2, 0),
    )
    conditions = Conditions(
        irradiance=random.choice([0, 300, 1100]),
        ambient_temperature=random.uniform(250, 315),
        fluid_temperature=random.uniform(280, 420) if seed % 3 else None,
        wind_speed=random.uniform(0, 8),
    )
    flows = heat_balance(
        collector, replace(gap, values=gap.values * random.uniform(0.3, 1.7, 4)), conditions
    ).heat_flows
    top = flows.gap_convection + flows.gap_radiation
    assert flows.useful + top + flows.back + flows.edge == pytest.approx(flows.absorbed, abs=1e-6)
    assert flows.cover_convection + flows.cover_radiation == pytest.approx(top, abs=1e-6)


@pytest.mark.parametrize("parallel", [1, 10])
def test_the_network_obeys_the_hottel_whillier_equation(parallel):
    collector, gap = vestlund(thickness=0.1e-3)
    collector = replace(collector, tubes=replace(collector.tubes, parallel=parallel, bond_conductance=30))
    perfect = replace(collector, absorber_thickness=1, mass_flow=100, tubes=vestlund()[0].tubes)
    real = heat_balance(collector, gap, WARM)
    at_inlet = replace(WARM, fluid_temperature=real.inlet_temperature)
    for factor, conditions in ((real.efficiency_factor, WARM), (real.heat_removal_factor, at_inlet)):
        assert real.efficiency / heat_balance(perfect, gap, conditions).efficiency == pytest.approx(factor, abs=0.002)


def test_fluid_at_the_stagnation_temperature_gains_nothing():
    stagnant = heat_balance(*vestlund(mass_flow=None, tubes=None), replace(RATED, fluid_temperature=None))
    flowing = heat_balance(*vestlund(), replace(RATED, fluid_temperature=stagnant.absorber_temperature))
    assert flowing.efficiency == pytest.approx(0, abs=1e-9)
    assert flowing.gas_temperature == pytest.approx(stagnant.gas_temperature)


def test_a_swelling_gap_is_rated_at_its_own_temperature():
    collector, gap = vestlund()

    def swell(temperatures):
        return [replace(gap, values=gap.values * temperatures.gas[0] / 298.15)]

    hot = rate_collector(collector, gap, RATED, gaps_at=swell).stagnation
    swollen = replace(gap, values=gap.values * hot.gas_temperature / 298.15)
    again = heat_balance(collector, swollen, replace(RATED, fluid_temperature=None))
    assert again.gas_temperature == pytest.approx(hot.gas_temperature, abs=0.01)


def test_a_trickle_cannot_hold_a_cool_mean_temperature():
    with pytest.raises(SolutionError, match="flow"):
        heat_balance(*vestlund(mass_flow=1e-4), RATED)


@pytest.mark.parametrize("change", [{"mass_flow": None}, {"tilt": 45}, {"transmittance": 95}, {"width": 0.1}])
def test_a_bad_collector_is_refused(change):
    with pytest.raises(InputError):
        heat_balance(*vestlund(**change), RATED)
