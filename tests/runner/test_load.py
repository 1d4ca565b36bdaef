import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from study_cases import DISC, GLAZING, RIG, write

import platefem as pf
from platefem.inputs.dotted import find

PLATE = "design.clamp_plate"


@pytest.fixture
def rig(tmp_path):
    return write(tmp_path, RIG)


def test_file_dict_and_case_give_the_same(rig):
    assert pf.load(rig) == pf.load(tomllib.loads(RIG)) == pf.load(pf.load(rig))


@pytest.mark.parametrize("value", ["30 mm", "3cm", 0.03, np.float64(0.03)])
def test_a_setting_is_text_with_a_unit_or_a_float_in_si(rig, value):
    assert pf.load(rig, {"design.width": value}).design.width == 0.03


def test_a_bare_number_is_refused_in_a_file_even_beside_a_float_setting(tmp_path):
    file = write(tmp_path, RIG.replace('"200 mm"', "200"))
    with pytest.raises(pf.InputError, match=r"case\.toml: design\.width: 200 has no unit"):
        pf.load(file, {"design.length": 0.5})


def test_a_setting_may_supply_what_the_file_lacks(tmp_path):
    file = write(tmp_path, RIG.replace('width = "200 mm"', ""))
    assert pf.load(file, {"design.width": "1 dm"}).design.width == 0.1


def test_a_setting_below_a_named_material_keeps_the_name_as_base(rig):
    material = pf.load(rig, {f"{PLATE}.material.E": "190 GPa"}).design.clamp_plate.material
    assert material == pf.Material(base="S355", E=190e9)


def test_a_new_base_brings_its_own_values_and_keeps_those_given(rig):
    stiff = pf.load(rig, {f"{PLATE}.material.E": 190e9})
    copper = pf.load(stiff, {f"{PLATE}.material.base": "copper"})
    assert copper.design.clamp_plate.material == pf.Material(base="copper", E=190e9)
    assert stiff.design.clamp_plate.material.base == "S355"


def test_the_callers_dict_is_not_changed():
    tables = tomllib.loads(RIG)
    pf.load(tables, {f"{PLATE}.material.nu": 0.2, "analysis.refine": 2, "states.*.pressure": 1e6})
    assert tables == tomllib.loads(RIG)


def test_a_case_built_from_classes_takes_settings():
    design = pf.Rig(width=0.2, length=0.4, clamp_plate={"thickness": 0.05, "material": "S355"})
    case = pf.Case(design=design, states={"forming": pf.RigState(pressure=1e7)})
    assert pf.load(case, {"design.width": 0.1}) == pf.load(tomllib.loads(RIG), {"design.width": 0.1})


def test_paths_take_any_case_indices_wildcards_and_names_with_dots():
    changes = {
        "Design.Panes.*.thickness": "5 mm",
        "design.panes[1].thickness": "6 mm",
        "states.Hot, 1.5 h.Gas-Temperature": "300 K",
        "analysis.refine": 2,
    }
    case = pf.load(tomllib.loads(GLAZING), changes)
    assert [pane.thickness for pane in case.design.panes] == [0.005, 0.006]
    assert (case.states["hot, 1.5 h"].gas_temperature, case.analysis.refine) == (300, 2)


def test_a_new_state_is_given_whole(rig):
    assert pf.load(rig, {"states.proof": {"pressure": "2 MPa"}}).states["proof"].pressure == 2e6


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("design.widht", 'Did you mean "width"'),
        ("states.formin.pressure", 'Did you mean "forming"'),
        (f"{PLATE}.material.yeild_strength", 'Did you mean "yield_strength"'),
        ("design.width.x", "design.width is one value"),
        ("", "is not a path"),
    ],
)
def test_an_unknown_path_names_the_file_and_the_nearest(rig, path, message):
    with pytest.raises(pf.InputError, match=rf"case\.toml: .*{message}"):
        pf.load(rig, {path: "1 mm"})


def test_an_index_past_the_end_is_refused():
    with pytest.raises(pf.InputError, match="from 0 to 1"):
        pf.load(tomllib.loads(GLAZING), {"design.panes.2.thickness": "5 mm"})


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("thickness = 2 mm", 'in quotes: "2 mm"'),
        ("gaps = [12mm]", 'in quotes: "12mm"'),
        ("edges = clamped", 'in quotes: "clamped"'),
        ("thickness = “2 mm”", "straight quotes"),
        ('thickness = "2 mm', "Close the quotes"),
        ("nu = 0,3", "decimal point"),
        ("weight = True", "small letters"),
        ('kind = "rig"', "given twice"),
        (r'file = "C:\Users\a.geo"', "with /"),
        ("[states.hot day]", "in quotes"),
    ],
)
def test_a_toml_fault_has_its_line_and_its_cure(tmp_path, line, cure):
    with pytest.raises(pf.InputError, match=f"line 3: .*{cure}"):
        pf.load(write(tmp_path, f'[design]\nkind = "plate"\n{line}\n'))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_give_the_clean_case(tmp_path, encoding):
    (tmp_path / "é case.toml").write_bytes(RIG.replace("50 mm", "50000 µm").replace("\n", "\r\n").encode(encoding))
    assert pf.load(tmp_path / "é case.toml") == pf.load(tomllib.loads(RIG))


def test_find_reads_wildcards_and_gives_none_below_none():
    tree = {"states": {"a.b": {"x": [1, 2], "y": None}, "c": {"x": [3], "y": {"z": 4}}}}
    assert find(tree, "states.*.x.1") == {"states.a.b.x.1": 2}
    assert find(tree, "STATES.A.B.y.z") == {"states.a.b.y.z": None}


WORDS = [
    "design",
    "kind",
    "material",
    "base",
    "E",
    "hardening",
    "states",
    "loaded",
    "temperatures",
    "analysis",
    "*",
    "0",
    "",
]
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from(["2 mm", "copper", "rig", "", "\0"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=2),
    max_leaves=3,
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.dictionaries(st.lists(st.sampled_from(WORDS), min_size=1, max_size=4).map(".".join), VALUES, max_size=3))
def test_any_setting_gives_a_case_or_an_input_error(changes):
    try:
        assert isinstance(pf.load(tomllib.loads(DISC), changes), pf.Case)
    except pf.InputError as error:
        assert str(error)


def test_keys_take_any_letter_case_and_names_of_states_keep_theirs(tmp_path, rig):
    clean = pf.load(rig, {"design.width": "3 dm"})
    (name,) = clean.states
    typed = RIG.replace("[design]", "[Design]").replace('kind = "rig"', 'Kind = "Rig"').replace("width", "WIDTH")
    typed = typed.replace("clamp_plate", "Clamp-Plate").replace(f"states.{name}", "States.Pressure")
    case = pf.load(write(tmp_path, typed), {"design.width": "3 dm"})
    assert (case.design, case.states) == (clean.design, {"Pressure": clean.states[name]})


def test_non_breaking_spaces_are_spaces(tmp_path, rig):
    clean = pf.load(rig)
    assert pf.load(write(tmp_path, RIG.replace(" = ", "\u00a0=\u202f\u200b"))) == clean


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "The case is empty"),
        (RIG.replace("kind", "knid"), 'Did you mean "kind"'),
        (RIG.replace("[design]", "[desing]").replace("[design.", "[desing."), 'Did you mean "design"'),
        (RIG.replace("width", 'Width = "1 m"\nwidth'), "design.Width: is not a known key"),
        ('[design]\nkind = "rig"\n[states]\npressure = "1 bar"', "each state needs a name"),
        ("[design]\nwidth = 2 mm\nkind = rig", '(?s)line 2.*"2 mm".*line 3.*"rig"'),
        (RIG + "".join(f"x{n} = 1\n" for n in range(103)), "And 3 more"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_case_says_why(tmp_path, text, message):
    with pytest.raises(pf.InputError, match=message):
        pf.load(write(tmp_path, text))


def test_a_setting_without_its_table_gets_it(rig):
    with pytest.raises(pf.InputError, match=r'Did you mean "design\.width"'):
        pf.load(rig, {"width": "1 m"})


def test_changing_a_case_in_place_names_the_way(rig):
    with pytest.raises(AttributeError, match=r"platefem\.load\(case"):
        pf.load(rig).design.width = 1


def test_a_file_may_be_named_from_the_home_folder(rig, monkeypatch):
    monkeypatch.setenv("HOME", str(rig.parent))
    assert pf.load(f"~/{rig.name}") == pf.load(rig)
