from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from platefem.errors import InputError
from platefem.fluids.gases import Gas, gas_amount
from platefem.mesh.gap_field import GapField
from platefem.thermal.convection import nusselt, rayleigh
from platefem.thermal.layer import GasLayer, radiative_conductance

AIR = Gas("air")


def wedge(thin, thick, tilt=45):
    """A layer at one atmosphere when its mean temperature is 300 K."""
    gap = replace(GapField.uniform(1, 1, 1), values=[thin, thick, thick, thin])
    return GasLayer(gap, AIR, amount=gas_amount(gap.volume, 300, 101_325), tilt=np.radians(tilt))


@pytest.mark.parametrize(
    ("ra", "aspect", "expected"),
    [
        (3638.21667, 83.3333, [1.404743, 1.080057, 1.057030, 1.026918, 1.019363]),
        (4633340.887, 10, [10.268098, 11.597550, 11.439853, 11.233633, 8.361460]),
    ],
)
def test_nusselt_numbers_match_windows_calcengine(ra, aspect, expected):
    found = [nusselt(ra, np.radians(tilt), aspect) for tilt in (30, 60, 73, 90, 134)]
    assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("bar", "expected"), [(1, 2313), (2, 9253), (4, 37_013), (7, 113_351)])
def test_rayleigh_numbers_match_leibbrandt(bar, expected):
    assert rayleigh(AIR, 0.0127, 299.82, 288.71, bar * 1e5) == pytest.approx(expected, rel=0.04)


def test_a_thin_wedge_conducts_as_its_logarithmic_mean():
    layer, k = wedge(1e-3, 5e-3), AIR.properties(300).conductivity
    assert layer.conductance(295, 305).convective == pytest.approx(k * np.log(5) / 4e-3)
    assert layer.flat(3e-3).conductance(295, 305).convective == pytest.approx(k / 3e-3)


def test_a_thick_wedge_convects_as_the_integral_of_its_strips():
    def local(gap):
        return nusselt(rayleigh(AIR, gap, 290, 310), np.pi / 4, 1 / gap) * AIR.properties(300).conductivity / gap

    expected = quad(local, 0.005, 0.025, epsrel=1e-6)[0] / 0.02
    assert wedge(0.005, 0.025).conductance(290, 310).convective == pytest.approx(expected, rel=1e-4)


def test_a_level_layer_heated_from_above_only_conducts():
    layer = wedge(0.03, 0.03, tilt=0)
    assert layer.conductance(310, 290).nusselt == pytest.approx(1)
    assert layer.conductance(290, 310).nusselt > 3


def test_grey_walls_radiate_as_stefan_and_boltzmann_say():
    assert 100 * radiative_conductance(400, 300, (0.5, 0.5)) == pytest.approx(5.670374e-8 * (400**4 - 300**4) / 3)
    assert radiative_conductance(400, 300, (0, 0)) == 0


def test_leaving_the_range_is_a_warning():
    assert wedge(0.016, 0.016, tilt=90).conductance(290, 310).warnings == ()
    assert "Rayleigh" in wedge(0.045, 0.045).conductance(290, 310).warnings[0]
    touching = wedge(0, 0.01).conductance(290, 310)
    assert "touch" in touching.warnings[0]
    assert np.isfinite(touching.total)


def test_a_tilt_in_degrees_is_refused():
    with pytest.raises(InputError, match="tilt"):
        nusselt(3000, 45, 50)
