import pytest

from platefem.errors import InputError
from platefem.fluids.gases import Gas, ambient_pressure, gas_amount, gas_pressure


def test_four_gas_mixture_matches_windows_calcengine():
    mixture = Gas({"air": 0.1, "argon": 0.3, "krypton": 0.3, "xenon": 0.3}).properties(300, 101_325)
    found = (mixture.conductivity, mixture.viscosity, mixture.specific_heat, mixture.density)
    assert found == pytest.approx((1.108977555e-2, 2.412413749e-5, 272.5637141, 3.225849103), rel=1e-5)


def test_a_monatomic_gas_has_a_prandtl_number_of_two_thirds():
    for name in ("argon", "krypton", "xenon"):
        assert Gas(name).properties(300).prandtl == pytest.approx(2 / 3, rel=0.02)


def test_an_absent_gas_changes_nothing():
    assert Gas({"argon": 1, "air": 0}) == Gas("argon")


def test_a_mole_is_24_79_litres_at_25_celsius_and_one_bar():
    assert 1 / gas_amount(1e-3) == pytest.approx(24.7896, rel=1e-5)
    assert gas_pressure(gas_amount(1e-3), 2 * 298.15, 1e-3) == pytest.approx(200e3)


@pytest.mark.parametrize(("altitude", "pressure"), [(0, 101_325), (1000, 89_875), (11_000, 22_632)])
def test_standard_atmosphere(altitude, pressure):
    assert ambient_pressure(altitude) == pytest.approx(pressure, abs=1)


@pytest.mark.parametrize("composition", ["neon", None, {}, {"argon": 0.9}, {"argon": 90, "air": 10}, {"air": "1"}])
def test_a_bad_composition_is_refused(composition):
    with pytest.raises(InputError):
        Gas(composition)
