"""What a case leaves out is named, and glass is checked for each of its loads' durations."""

import pytest
from examples import example, solved
from sunlit_cases import SUN, collector

import platefem as pf

COARSE = {"analysis__refine": 0.5, "analysis__large_deflection": False}


def glazing(**state):
    return solved("glazing", states={"s": state}, **COARSE)


def stress(result):
    return max(part.max_principal for part in result.states["s"].parts.values())


def test_a_gust_does_not_shorten_the_altitude():
    alone = glazing(altitude=1500)
    assert alone.safety.factor == pytest.approx(0.29 * 25e6 / stress(alone))
    for more in ({"wind_pressure": 10}, {"gas_temperature": 294}, {"load_duration": "gust"}):
        combined = glazing(altitude=1500, **more).safety
        assert combined.factor == pytest.approx(alone.safety.factor)
        assert "alone" in combined.checks[0].source


def test_snow_alone_is_checked_when_suction_lifts_it():
    assert glazing(snow_pressure=800, wind_pressure=-800).safety.factor == pytest.approx(
        glazing(snow_pressure=800).safety.factor
    )


def test_air_far_from_that_at_filling_is_no_weather():
    weather, height = glazing(ambient_pressure=99e3), glazing(ambient_pressure=90e3)
    assert [x.safety.factor * stress(x) for x in (weather, height)] == pytest.approx([14.5e6, 7.25e6])


def test_a_fill_that_is_no_atmosphere_is_named_once_for_all_states():
    states = {name: {"gas_temperature": 300} for name in "ab"}
    (warning,) = solved("glazing", design__fill__pressure=5e4, states=states, **COARSE).warnings[-1:]
    assert warning.startswith('States "a", "b": no ambient pressure')


@pytest.mark.parametrize("state", [SUN | {"fluid_temperature": "50 degC"}, {"gas_temperature": "40 degC"}])
def test_expansion_that_is_left_out_is_named(state):
    assert any("expansion is left out" in warning for warning in pf.run(collector(state, tubes=2, length=0.3)).warnings)


def test_wind_on_a_design_without_it_is_not_taken_for_the_ambient_pressure():
    with pytest.raises(pf.InputError, match="Only glazing and collector take wind"):
        example("absorber", states={"s": {"wind_pressure": 100}})
