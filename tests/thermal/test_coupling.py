import itertools

import numpy as np
import pytest

from platefem.errors import InputError, SolutionError
from platefem.mesh.gap_field import GapField
from platefem.thermal.coupling import Temperatures, couple

FLAT = GapField.uniform(1, 1, 0.01)


def swell(temperatures):
    """Limp walls: each gap follows Charles's law from 10 mm at 300 K."""
    return [GapField.uniform(1, 1, 0.01 * kelvin / 300) for kelvin in temperatures.gas]


@pytest.mark.parametrize("slope", [-3, -0.2, 0.1, 0.8])
def test_a_linear_model_takes_three_solves_even_where_plain_iteration_diverges(slope):
    solved = []

    def gaps_at(temperatures):
        solved.append(temperatures)
        return swell(temperatures)

    temperatures, iterations = couple(gaps_at, lambda gaps: 305 + slope * (gaps[0].mean * 3e4 - 300), [FLAT])
    assert temperatures.gas == pytest.approx([300 + 5 / (1 - slope)])
    assert iterations == len(solved) == 3
    assert solved[-1] is temperatures


def test_a_constant_model_takes_one_solve():
    assert couple(swell, lambda gaps: np.array([350.0]), [FLAT]) == (Temperatures((350.0,)), 1)


def test_two_cavities_and_a_part_converge_together():
    def model(gaps):
        first, second = (gap.mean * 3e4 for gap in gaps)
        return Temperatures((200 + second / 3, 270 + first / 4), {"glass": (first + second) / 2})

    found = couple(swell, model, [FLAT, FLAT], parts=["glass"]).temperatures
    assert found.gas == pytest.approx(np.linalg.solve([[1, -1 / 3], [-1 / 4, 1]], [200, 270]), abs=0.02)
    assert found.parts["glass"] == pytest.approx(np.mean(found.gas), abs=0.02)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "None"),
        (float("nan"), "nan"),
        (float("inf"), "inf"),
        (True, "True"),
        (60, "273.15"),
        (-5.0, "273.15"),
        ([300, 310], "1, not 2"),
        ({"gas": 300}, "kelvin"),
        ("warm", "warm"),
        ("3 mm", "3 mm"),
        (Temperatures((300,), {"glas": 300}), "The parts are glass"),
        (Temperatures((300,), {"glass": 25}), "part 'glass'"),
    ],
)
def test_nonsense_from_the_model_is_refused(answer, message):
    with pytest.raises(InputError, match=message):
        couple(swell, lambda gaps: answer, [FLAT], parts=["glass"])


def test_an_exception_in_the_model_is_named():
    with pytest.raises(InputError, match="ZeroDivisionError"):
        couple(swell, lambda gaps: 1 / 0, [FLAT])


def test_a_model_without_a_fixed_point_gets_no_result():
    drift = itertools.count(300, 10)
    for model in (lambda gaps: 350 if gaps[0].mean < 0.011 else 310, lambda gaps: next(drift)):
        with pytest.raises(SolutionError, match="do not agree"):
            couple(swell, model, [FLAT])


def test_a_temperature_may_carry_its_unit():
    assert couple(swell, lambda gaps: ["60 degC", "180 K"], [FLAT, FLAT]).temperatures.gas == (333.15, 180)
