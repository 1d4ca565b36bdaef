"""Vestlund's thesis, section 4.1, on the deformed gap. The inputs that he leaves out are in sunlit_cases."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from sunlit_cases import GAPS, SUN, collector, solved

RATED = SUN | {"fluid_temperature": "25 degC"}
# He leaves out the glass, the wind and the flow, which move every η0 alike: the level is known to about a point.
# The step from one gas to the next does not depend on them, and he prints it to a tenth of a point.
LEVEL, STEP = 0.01, 0.0015
WHOLE = {"tubes": 10, "length": 2.0}


def test_the_argon_collector_matches_table_4_2():
    assert solved(collector(RATED, **WHOLE)).thermal.efficiency == pytest.approx(0.863, abs=LEVEL)


@pytest.mark.slow
def test_optical_efficiencies_match_table_4_2():
    found = [solved(collector(RATED, gas, **WHOLE)).thermal.efficiency for gas in GAPS]
    published = [0.855, 0.863, 0.866, 0.869]
    assert found == pytest.approx(published, abs=LEVEL)
    assert np.diff(found) == pytest.approx(np.diff(published), abs=STEP)


@pytest.mark.slow
def test_lean_collectors_match_table_4_3_over_the_range_of_his_figure_2_2():
    state = RATED | {"efficiency_curve": True, "curve_range": 200}
    curves = [solved(collector(state, gas, 0.1e-3, 0.103, **WHOLE)).thermal.curve for gas in list(GAPS)[1:]]
    found, published = [curve.eta0 for curve in curves], [0.847, 0.852, 0.856]
    assert found == pytest.approx(published, abs=0.015)  # a fitted η0 also takes the error of the fit
    assert np.diff(found) == pytest.approx(np.diff(published), abs=STEP)
    assert [curve.a for curve in curves] == pytest.approx([3.01, 2.76, 2.56], rel=0.15)
    assert curves[0].a > curves[1].a > curves[2].a


@pytest.mark.slow
def test_best_gaps_stand_in_the_ratios_of_figure_4_2():
    def best(gas):
        def loss(gap):
            return -solved(collector(RATED, gas, settings={"design.gap": gap}, **WHOLE)).thermal.efficiency

        # Every gas gets the same wide range, in which convection starts.
        gaps = np.geomspace(3e-3, 20e-3, 14)
        losses = [loss(gaps[0])]
        while len(losses) < 2 or losses[-1] < losses[-2]:
            losses.append(loss(gaps[len(losses)]))
        return minimize_scalar(loss, bounds=gaps[[len(losses) - 3, len(losses) - 1]], options={"xatol": 1e-4}).x

    air, *noble = map(best, GAPS)
    assert np.divide(noble, air) == pytest.approx([0.925, 0.613, 0.419], rel=0.1)
