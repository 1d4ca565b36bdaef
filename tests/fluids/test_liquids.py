from dataclasses import astuple

import pytest

from platefem.errors import InputError
from platefem.fluids.liquids import Liquid


@pytest.mark.parametrize(
    ("celsius", "expected"),
    [
        (25, (997.0, 8.900e-4, 0.6065, 4182)),
        (80, (971.8, 3.540e-4, 0.6670, 4197)),
        (150, (917.0, 1.826e-4, 0.681, 4307)),
    ],
)
def test_water_matches_iapws(celsius, expected):
    assert astuple(Liquid().properties(273.15 + celsius))[:4] == pytest.approx(expected, rel=1.5e-3)


def test_glycol_matches_secondary_coolant_props():
    glycol = Liquid("propylene-glycol", 0.4)
    assert astuple(glycol.properties(333.15))[:4] == pytest.approx((1006.314, 1.282680e-3, 0.426510, 3833.87), rel=1e-5)
    assert glycol.freezing_point == pytest.approx(273.15 - 20.57, abs=0.01)


def test_leaving_the_data_is_a_warning():
    assert "freezes" in Liquid().properties(268).warnings[0]
    assert "100.0 °C" in Liquid("propylene-glycol", 0.4).properties(400).warnings[0]


@pytest.mark.parametrize("arguments", [("oil",), ("water", 0.3), ("propylene-glycol",), ("propylene-glycol", 40)])
def test_a_bad_liquid_is_refused(arguments):
    with pytest.raises(InputError):
        Liquid(*arguments)
