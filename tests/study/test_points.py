import tomllib

import numpy as np
import pandas as pd
import pytest
from study_cases import RIG

from platefem import InputError
from platefem.runner.load import Source
from platefem.study.points import plan

SOURCE = Source(tomllib.loads(RIG))
WIDTH, MATERIAL = "design.width", "design.clamp_plate.material"


def points(vary=None, listed=None, samples=None, seed=0):
    return list(plan(SOURCE, vary, listed, samples, seed))


def test_a_grid_has_every_combination_with_the_last_input_fastest():
    found = points({"Design.Width": "0.1mm..0.7 mm:4", MATERIAL: ["S355", "316L"]})
    assert [tuple(point.values()) for point in found] == [
        (width, name) for width in (0.0001, 0.0003, 0.0005, 0.0007) for name in ("S355", "316L")
    ]
    assert list(found[0]) == [WIDTH, MATERIAL]


def test_a_latin_hypercube_has_one_point_in_each_slice_of_each_input():
    vary = {WIDTH: "100 mm..300 mm", "design.length": (0.4, 0.6), MATERIAL: ["S355", "316L"], "analysis.bands": "1..4"}
    table = pd.DataFrame(points(vary, samples=20, seed=3))
    for path, low in ((WIDTH, 0.1), ("design.length", 0.4)):
        assert sorted(np.floor((table[path] - low) / 0.01)) == list(range(20))
    assert set(table[MATERIAL].value_counts()) == {10}
    assert table["analysis.bands"].value_counts().to_dict() == {1: 5, 2: 5, 3: 5, 4: 5}
    assert points(vary, samples=20, seed=3) == table.to_dict("records") != points(vary, samples=20, seed=4)


def test_a_csv_as_a_spreadsheet_writes_it(tmp_path):
    text = f"My points\n\n{WIDTH};{MATERIAL}\nmm;\n150,5;316L\n\n200;S355\n"
    (tmp_path / "points.csv").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert points(listed=tmp_path / "points.csv") == [
        {WIDTH: "150.5 mm", MATERIAL: "316L"},
        {WIDTH: "200 mm", MATERIAL: "S355"},
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{WIDTH}\n150\n", "line 2.*has no unit"),
        (f"{WIDTH} [mm],design.length [mm]\n150,400\n160,\n170,400\n", "line 3.*is empty"),
        ("design.widt [mm]\n150\n", 'points.csv.*Did you mean "width"'),
    ],
)
def test_faults_of_a_csv(tmp_path, text, message):
    (tmp_path / "points.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        points(listed=tmp_path / "points.csv")


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "Nothing is varied"),
        ({WIDTH: []}, "no values"),
        ({WIDTH: "1..2 mm:3"}, "has no unit"),
        ({WIDTH: "1 mm..2 mm"}, "no count"),
        ({WIDTH: "1 mm..2 mm:1"}, "2 or more"),
        ({MATERIAL: "1..2:3"}, "not a number"),
        ({"analysis.bands": "1..2:3"}, "whole number"),
        ({WIDTH: [1], "Design.width": [2]}, "Keep one"),
        ({f"{MATERIAL}.E": [1e11], MATERIAL: ["S355"]}, "first"),
        ({WIDTH: "1 mm..2 mm:1000000000000"}, "PLATEFEM_MAX_SWEEP_POINTS"),
        ({WIDTH: "1 mm..2 mm:1000", "design.length": "1 mm..2 mm:1000"}, "1,000,000 points"),
    ],
)
def test_faults_of_a_plan(vary, message):
    with pytest.raises(InputError, match=message):
        points(vary)
