import numpy as np
import pytest

from platefem.checks.haigh import FatigueStrength, haigh_factor, tensile_mean, working_point

COPPER = FatigueStrength(yield_strength=180, ultimate_strength=240, endurance_limit=80)


@pytest.mark.parametrize(
    ("mean", "amplitude", "factor"),
    [
        (0, 40, 2),  # fully reversed
        (60, 20, 2),  # on Goodman's line: 40/80 + 120/240 = 1
        (85, 5, 2),  # on the yield line
        (-30, 40, 2),  # a compressive mean earns no credit
        (-80, 10, 2),  # but yields all the same
    ],
)
def test_a_point_in_each_segment_of_the_diagram(mean, amplitude, factor):
    assert haigh_factor(mean, amplitude, COPPER) == pytest.approx(factor)


def test_no_stress_is_infinitely_safe():
    assert haigh_factor(np.zeros(2), np.zeros(2), COPPER).tolist() == [np.inf, np.inf]


def test_reversed_shear_has_an_amplitude_though_its_von_mises_stress_is_constant():
    shear = np.array([0, 0, 10.0])
    assert working_point(shear, -shear) == pytest.approx((0, 10 * np.sqrt(3)))


def test_mean_takes_the_sign_of_its_trace():
    mean, amplitude = working_point(np.array([[-30.0, 0, 0], [30, 30, 0]]), np.array([[-10.0, 0, 0], [10, 10, 0]]))
    assert mean == pytest.approx([-20, 20])
    assert amplitude == pytest.approx([10, 10])


def test_the_mean_that_counts_is_continuous_from_tension_through_shear_to_compression():
    angle = np.linspace(0, 2 * np.pi, 2001)
    mean = tensile_mean(np.column_stack([np.cos(angle), np.sin(angle), 0 * angle]))
    assert np.abs(np.diff(mean)).max() < 0.01
    assert tensile_mean(np.array([[1.0, 0, 0], [1, 1, 0], [0, 0, 1], [-1, 0, 0]])) == pytest.approx([1, 1, 3**0.5, 0])
