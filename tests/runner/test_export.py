"""The designs, exported and solved again by CalculiX."""

import tomllib

import pytest
from calculix_runs import difference, needs_ccx
from examples import file_of

import platefem as pf
from platefem.runner.export import export_calculix
from platefem.runner.solve import solve_case

PLATE = {
    "design": {
        "kind": "plate",
        "width": "300 mm",
        "length": "400 mm",
        "thickness": "1 mm",
        "material": "316L",
        "edges": "clamped",
    },
    "states": {"high load": {"pressure": "20 kPa"}, "high/load": {"pressure": "-1 kPa"}},
}


def example(kind):
    return tomllib.loads((file_of(kind)).read_text(encoding="utf-8"))


def test_each_state_gets_a_file_of_its_own_in_the_folder(tmp_path):
    export = export_calculix(PLATE, tmp_path / "decks")
    assert sorted(export.files.values()) == sorted((tmp_path / "decks").iterdir())
    assert [file.name for file in export.files.values()] == ["high_load.inp", "high_load_2.inp"]
    assert "P1, -10000." in export.files["high load"].read_text()


def test_a_design_without_a_model_is_refused(tmp_path):
    with pytest.raises(pf.InputError, match="no model to export"):
        export_calculix(example("rig"), tmp_path)


@needs_ccx
@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plate", "glazing", "absorber", "evacuated", "mesh"])
def test_calculix_agrees_with_each_design_within_2_percent(tmp_path, kind):
    tables = example(kind)
    state = next(iter(tables["states"]))
    case = pf.load(tables | {"states": {state: tables["states"][state]}})
    deck = export_calculix(case, tmp_path).files[state]
    assert difference(deck, solve_case(case, case.design).solutions[state]) < 0.02
