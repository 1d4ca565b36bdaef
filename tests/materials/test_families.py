"""The typical hardening curve and the limit of local strain, against ASME VIII's rules worked by hand."""

import numpy as np
import pytest

import platefem as pf
from platefem.materials.catalogue import library


@pytest.mark.parametrize("name", [name for name, entry in library().items() if "glass" not in entry.values])
def test_typical_curve_gives_back_both_strengths_in_a_tensile_test(name):
    metal = pf.Material(base=name, hardening="typical")
    strain = np.linspace(0, 1, 5001)
    nominal = np.interp(strain, *metal.curve) * np.exp(-strain)
    assert nominal[0] == metal.yield_strength == pf.Material(base=name).yield_strength
    assert nominal.max() == pytest.approx(metal.ultimate_strength, rel=2e-3)
    assert "KM-620" in metal.sources["hardening"]


@pytest.mark.parametrize(
    ("name", "K", "n"), [("316L", 1219e6, 0.48), ("copper", 353e6, 0.125), ("aluminium", 142e6, 0.089)]
)
def test_typical_curve_nears_the_power_law_of_km_620(name, K, n):
    assert np.interp(0.5, *pf.Material(base=name, hardening="typical").curve) == pytest.approx(K * 0.5**n, rel=0.015)


def test_bend_limit_is_the_local_strain_limit_in_plane_strain_unless_given():
    assert pf.Material(base="316L").bend_limit == pytest.approx(
        3 * np.log(1.35) * np.exp(-0.6 / 1.481 * 0.244), rel=1e-3
    )
    assert pf.Material(base="316L", fracture_strain="30 %").bend_limit == pytest.approx(0.3)
    assert pf.Material(E=2e11, nu=0.3, yield_strength=2e8).bend_limit is None


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"E": 2e11, "nu": 0.3, "hardening": "typical"}, "metal in the library"),
        ({"base": "glass", "hardening": "typical"}, "metal in the library"),
        ({"base": "copper", "yield_strength": "300 MPa", "hardening": "typical"}, "ultimate_strength"),
        ({"base": "copper", "hardening": "usual"}, "typical"),
    ],
)
def test_a_typical_curve_that_cannot_be_drawn_is_refused(given, message):
    with pytest.raises(pf.InputError, match=message):
        pf.Material(**given)
