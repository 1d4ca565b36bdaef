import json
import math
import tomllib

import pytest
from study_cases import DISC, GLAZING, RIG, YIELD, disc_deflection, disc_stress

import platefem as pf

PLATE = "design.clamp_plate.thickness"
CASE = tomllib.loads(RIG)


def test_a_supported_disc_gets_the_closed_form():
    require = ["safety.factor >= 2", "states.*.parts.*.max_deflection <= 20 mm"]
    sizing = pf.size(tomllib.loads(DISC), {"design.thickness": "0.8 mm..4 mm"}, require, scan=4, jobs=1)
    assert sizing.value == pytest.approx(math.sqrt(2 * disc_stress(1) / YIELD), rel=0.01)
    assert disc_deflection(sizing.value) < 0.02
    assert (sizing.governing, sizing.feasible) == (require[0], [(sizing.value, 0.004)])
    assert sizing.result.case["design"]["thickness"] == sizing.value and sizing.result.safety.factor >= 2


def test_a_downward_deflection_does_not_pass_by_its_sign():
    stock = ["3 mm", "1 mm", "2 mm", "9 mm"]
    assert disc_deflection(0.002) > 0.003 > disc_deflection(0.003)
    require = "states.loaded.parts.plate.max_deflection <= 3 mm"
    sizing = pf.size(tomllib.loads(DISC), {"design.thickness": (0.001, 0.005)}, require, stock=stock, jobs=1)
    assert (sizing.value, sizing.feasible, len(sizing.trials)) == (0.003, [(0.003, 0.003)], 3)


def test_a_sealed_units_feasible_range_ends_at_both_sides():
    """Thin panes bulge too far, and thick ones hold the pressure in."""
    require = ["states.*.parts.*.max_deflection <= 2.2 mm", "states.*.cavities.0.gauge_pressure <= 6 kPa"]
    case = pf.load(tomllib.loads(GLAZING), {"analysis.refine": 0.5, "analysis.large_deflection": False})
    sizing = pf.size(case, {"design.panes.*.thickness": "3 mm..12 mm"}, require, scan=4, jobs=1)
    ((low, high),) = sizing.feasible
    assert 0.003 < low < high < 0.012 and sizing.governing == "abs(states.*.parts.*.max_deflection) <= 2.2 mm"
    thickest = pf.run(pf.load(case, {"design.panes.*.thickness": high})).states["hot, 1.5 h"]
    assert thickest.cavities[0].gauge_pressure == pytest.approx(6e3, rel=0.01)


def test_the_lightest_of_two_inputs_is_saved(tmp_path):
    stock = {"design.thickness": ["1 mm", "1.5 mm", "2 mm"], "design.diameter": [0.5, 0.4]}
    assert disc_stress(0.001) > 150e6 > disc_stress(0.0015)
    require = "states.*.parts.*.centre_von_mises <= 150 MPa"
    sizing = pf.size(tomllib.loads(DISC), list(stock), require, stock=stock, out=tmp_path, jobs=1)
    assert sizing.values == {"design.thickness": 0.0015, "design.diameter": 0.4}
    assert sizing.mass == pytest.approx(7800 * math.pi * 0.2**2 * 0.0015, rel=1e-3)
    assert any("design.diameter passes at the smallest value" in warning for warning in sizing.warnings)
    assert json.loads((tmp_path / "sizing.json").read_text())["feasible"] == [[0.0015, 0.002]]
    assert len((tmp_path / "trials.csv").read_text().splitlines()) == 7


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({PLATE: "5 mm..1 mm"}, {}, "must rise"),
        ({PLATE: [0.01, 0.02, 0.03]}, {}, "as the stock"),
        (PLATE, {}, "has no range"),
        ({PLATE: "1 mm..5 mm"}, {"stock": ["6 mm"]}, "no stock size is within"),
        ({PLATE: "1 mm..5 mm"}, {"stock": {"design.width": [0.1]}}, "is not varied"),
        ({"design.clamp_plate.material": ("S355", "316L")}, {}, "cannot be sized"),
        ({PLATE: "-5 mm..-1 mm"}, {}, "No value gave a result"),
    ],
)
def test_faults(vary, options, message):
    with pytest.raises(pf.InputError, match=message):
        pf.size(CASE, vary, "safety.factor >= 1", **options)


def test_a_sizing_prints_its_answer():
    require = "states.loaded.parts.plate.max_deflection <= 3 mm"
    stock = ["2 mm", "3 mm"]
    sizing = pf.size(tomllib.loads(DISC), {"design.thickness": (0.001, 0.005)}, require, stock=stock, jobs=1)
    lines = str(sizing.replace(warnings=["Mind the gap."])).splitlines()
    assert (lines[0], lines[-1]) == ("Smallest that passes: design.thickness = 3 mm", "Warning: Mind the gap.")
    assert "Governed by: abs(states.loaded.parts.plate.max_deflection) <= 3 mm" in lines
