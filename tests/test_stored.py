"""The second promise: stored data keeps opening. Never write a file of tests/stored again: users have such files."""

import json
import shutil
from pathlib import Path

import pytest

import platefem as pf
from platefem.designs.kinds import KINDS
from platefem.study.pool import store

STORED = Path(__file__).parent / "stored"
CASES = sorted(STORED.glob("cases-*/*.toml"))


def test_every_kind_has_a_stored_case():
    assert set(KINDS) <= {file.stem for file in CASES}


@pytest.mark.parametrize("file", CASES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_a_stored_case_keeps_loading(file):
    assert pf.load(file).design.kind == file.stem.partition("-")[0]


def test_the_points_of_a_stored_sweep_keep_opening(monkeypatch):
    files = sorted(STORED.glob("sweep-1/points/*.json"))
    assert len(files) == 2
    for file in files:
        point = json.loads(file.read_bytes())
        monkeypatch.setattr(store, "__version__", point["version"])
        result = pf.Result.model_validate(store.Store(STORED / "sweep-1").get(file.stem).result)
        (name, state), *_ = pf.run(pf.load(point["case"])).states.items()
        assert result.states[name].rig.plate_stress == pytest.approx(state.rig.plate_stress)


def test_a_stored_sweep_takes_new_points_and_keeps_its_own(tmp_path):
    folder = shutil.copytree(STORED / "sweep-1", tmp_path / "sweep")
    table = pf.sweep(STORED / "cases-1/rig.toml", {"design.width": ["250 mm"]}, out=folder, jobs=1)
    assert list(table["status"]) == ["ok"]
    assert len(list((folder / "points").iterdir())) == 3
