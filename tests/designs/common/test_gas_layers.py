"""A user's thermal function and the gas layers of glazing, through the finite-element model."""

import numpy as np
import pytest
from sunlit_cases import glazing, solved

import platefem as pf

WINTER = {"gas_temperature": "0 degC", "temperatures": {"pane_1": "-5 degC", "pane_2": "5 degC"}}
ARGON = 0.01635  # W/(m K) at 0 °C, by ISO 15099


def test_the_result_is_the_fixed_point_of_the_users_function():
    def model(gaps):
        return [250 + 3000 * gaps[0].harmonic_mean, 320 - 2000 * gaps[1].min]

    state = solved(glazing({}, panes=3), thermal=model)
    assert state.thermal.gas_temperatures == pytest.approx(model([cavity.gap for cavity in state.cavities]), abs=0.01)
    plain = solved(glazing({"gas_temperature": state.thermal.gas_temperatures}, panes=3))
    for ours, theirs in zip(state.cavities, plain.cavities, strict=True):
        assert ours.gauge_pressure == pytest.approx(theirs.gauge_pressure, rel=1e-4)


def test_temperatures_from_a_function_last_as_long_as_given_ones():
    wind = {"wind_pressure": 300}
    coupled = pf.run(glazing(wind), thermal=lambda gaps: "60 degC")
    assert coupled.safety.factor == pytest.approx(pf.run(glazing(wind | {"gas_temperature": "60 degC"})).safety.factor)


@pytest.mark.parametrize(
    ("model", "error", "message"),
    [
        (lambda gaps: np.nan, pf.InputError, "nan"),
        (lambda gaps: 60, pf.InputError, "°C"),
        (lambda gaps: [300, 300], pf.InputError, "each cavity"),
        (lambda gaps: gaps[1], pf.InputError, "IndexError"),
        (lambda gaps: pf.heat.Temperatures((300,), {"frame": 300}), pf.InputError, "frame"),
        (lambda gaps: 280 if gaps[0].mean > 0.0101 else 320, pf.SolutionError, "do not agree"),
    ],
)
def test_nonsense_or_disagreement_gets_no_result(model, error, message):
    with pytest.raises(error, match=f'State "s": .*{message}'):
        pf.run(glazing({}), thermal=model)


def test_still_gas_conducts_over_the_harmonic_mean_gap():
    cavity = solved(glazing(WINTER, settings={"design.emittances": {"inner": 0.03}})).cavities[0]
    assert cavity.layer.flat_conductance == pytest.approx(ARGON / 0.01, rel=0.01)
    assert cavity.layer.conductance == pytest.approx(ARGON / cavity.gap.harmonic_mean, rel=0.01)
    assert cavity.layer.conductance > 1.05 * cavity.layer.flat_conductance
    grey = 4 * 5.67e-8 * 273.15**3 / (1 / 0.84 + 1 / 0.03 - 1)
    assert cavity.layer.radiative_conductance == pytest.approx(grey, rel=1e-3)


def test_a_function_that_gives_both_walls_gets_the_layer():
    walls = {"pane_1": 268.15, "pane_2": 278.15}
    state = solved(glazing({}), thermal=lambda gaps: pf.heat.Temperatures((273.15,), walls))
    assert state.thermal.temperatures == walls
    assert state.cavities[0].layer.conductance == pytest.approx(solved(glazing(WINTER)).cavities[0].layer.conductance)


def test_gas_that_is_not_between_its_walls_is_a_warning():
    warnings = pf.run(glazing({"temperatures": WINTER["temperatures"]})).warnings
    assert any("not between" in warning for warning in warnings)
