import numpy as np
import pytest
from examples import file_of
from report_cases import MARKUP, collector, glazing, glazing_case

import platefem as pf
from platefem.designs.kinds import KINDS
from platefem.report.inputs import input_tables
from platefem.report.page import result_page
from platefem.runner.load import Source


def line(axes, label):
    return next(line for line in axes.lines if line.get_label().startswith(label))


def words(figure):
    return " ".join(text.get_text() for text in figure.axes[0].texts)


def test_haigh_boundary_has_goodmans_corners_and_the_worst_point_scales_onto_it():
    result = collector()
    copper, (axes,) = result.case["design"]["absorber"]["material"], pf.figures.haigh(result).axes
    strength, ultimate, endurance = (
        copper[x] / 1e6 for x in ("yield_strength", "ultimate_strength", "endurance_limit")
    )
    mean, amplitude = axes.lines[0].get_data()
    assert (mean.min(), mean.max(), amplitude.max()) == pytest.approx((-strength, strength, endurance))
    for part in ("absorber", "tubes"):
        ((mean, amplitude),) = line(axes, part).get_xydata() * result.safety.parts[part].factor
        assert max(
            amplitude / endurance + max(mean, 0) / ultimate, (amplitude + abs(mean)) / strength
        ) == pytest.approx(1)


def test_gas_and_structure_cross_at_the_solution():
    cavity, (axes,) = glazing().states["hot"].cavities[0], pf.figures.pressure_volume(glazing(), "hot").axes
    litres, gauge = line(axes, "gas").get_data()
    assert (gauge + 1e5) * litres == pytest.approx(1e5 * 0.6 * 0.9 * 16 * 340 / 300)
    assert np.interp(cavity.volume * 1e3, *axes.lines[0].get_data()) == pytest.approx(cavity.gauge_pressure, rel=1e-4)


def test_without_traced_points_no_structure_is_drawn():
    result = pf.run(glazing_case({"hot": {"gas_temperature": 340.0}, "flat": {"gas_temperature": 300.0}}))
    assert all(not len(line(axes, "structure").get_xdata()) for axes in pf.figures.pressure_volume(result).axes)
    assert pf.figures.gap(result, "flat")._repr_png_()


@pytest.mark.parametrize("name", ["stress", "gap", "deformed", "pressure_volume"])
def test_any_state_name_is_drawn_and_a_wrong_one_is_refused(name):
    assert getattr(pf.figures, name)(glazing(), MARKUP)._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(pf.InputError, match='Did you mean "hot"'):
        getattr(pf.figures, name)(glazing(), "hoot")


@pytest.mark.parametrize("name", ["haigh", "formed", "flow"])
def test_a_figure_that_does_not_apply_says_so(name):
    with pytest.raises(pf.InputError, match=" no "):
        getattr(pf.figures, name)(glazing())


def test_the_sketch_carries_the_inputs():
    found = words(pf.figures.sketch(collector()))
    assert all(x in found for x in ("width 200 mm", "0.25 mm copper", "2 × tube Ø 12 mm", "pitch 100 mm", "300 mm"))


def test_inputs_have_their_units_and_materials_their_sources():
    inputs, (glass,) = input_tables(glazing().case)
    rows = [row for table in inputs for row in table.rows]
    assert all(
        row in rows for row in (["gaps", "16 mm"], ["fill.pressure", "100 kPa"], ["gas_temperature", "66.85 °C"])
    )
    sources = {key: source for key, _, source in glass.rows}
    assert sources == pf.Material(base="soda-lime", E=70e9, nu=0.3).sources


def test_a_result_of_format_1_still_gets_its_report():
    assert "<h2>Haigh diagram</h2>" in result_page(collector())


@pytest.mark.parametrize("kind", [pytest.param(x, marks=[pytest.mark.slow] * (x == "collector")) for x in KINDS])
def test_every_kind_has_a_sketch_and_a_unit_for_every_input(kind):
    result = pf.run(Source.of(file_of(kind)).case({"analysis.refine": 0.5}))
    assert " mm" in words(pf.figures.sketch(result))
    assert not [row for tables in input_tables(result.case) for x in tables for row in x.rows if "(SI)" in row[1]]


@pytest.mark.parametrize(("pressure", "true"), [(20e5, True), (1e4, False)])
def test_an_inflated_plate_is_drawn_to_scale_and_a_barely_loaded_one_is_not(pressure, true):
    sheet = {"thickness": 0.0008, "material": {"base": "316L", "hardening": "typical"}}
    design = {"kind": "absorber", "extent": "ring", "pitch": 0.04, "weld_diameter": 0.0072, "gap": 0.0}
    case = pf.Case(
        design={**design, "top": sheet, "base": sheet},
        states={"s": {"pressure": pressure}},
        analysis={"plasticity": True, "allowable_pressure": False, "refine": 0.5},
    )
    assert ("true to scale" in pf.figures.deformed(pf.run(case)).axes[0].get_title()) == true
