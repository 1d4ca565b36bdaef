import csv
import json
import signal
import subprocess
import sys
import time
import tomllib

import pandas as pd
import psutil
import pytest
from study_cases import RIG, command, write

import platefem as pf
from platefem.study.columns import write_csv
from platefem.study.pool import inputs, worker

CASE = tomllib.loads(RIG)
PRESSURE, STRESS = "states.forming.pressure", "states.forming.rig.plate_stress"
VARY = {PRESSURE: ["1 MPa", 2e6, "3 MPa"], "design.clamp_plate.material": ["S355", "unobtainium"]}


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    monkeypatch.setattr(
        "platefem.study.sweep.save_sweep", lambda table, _, folder: write_csv(table, folder / "results.csv")
    )


def misbehave(monkeypatch, action):
    """Make each worker do this at a pressure of 2 MPa."""
    patch = (
        "import os, time, pathlib; from platefem.designs.rig.design import Rig; evaluate = Rig.evaluate; "
        f"Rig.evaluate = lambda d, s, a: [s['forming'].pressure == 2e6 and ({action}), evaluate(d, s, a)][1]; serve()"
    )
    monkeypatch.setattr(worker, "PROGRAM", worker.PROGRAM.replace("serve()", patch))


@pytest.fixture(scope="module")
def serial():
    return pf.sweep(CASE, VARY, jobs=1)


def test_a_row_holds_its_inputs_in_si_and_what_a_single_run_gives(serial):
    assert list(serial[PRESSURE]) == [1e6, 1e6, 2e6, 2e6, 3e6, 3e6]
    assert serial[STRESS][2] == pf.run(pf.load(CASE, {PRESSURE: 2e6})).states["forming"].rig.plate_stress


def test_an_invalid_point_is_a_row_with_its_reason(serial):
    assert list(serial["status"][::2]) == ["ok"] * 3
    assert serial["status"][1::2].str.match('invalid: .*"unobtainium" is not in the material library').all()
    assert serial[STRESS][1::2].isna().all()


def test_a_plain_script_without_a_main_guard_gives_the_serial_table(serial, tmp_path):
    script = f"import platefem as pf\nprint('once')\npf.sweep({CASE!r}, {VARY!r}, jobs=2).to_pickle('table')"
    done = subprocess.run(
        [sys.executable, write(tmp_path, script, "script.py")], cwd=tmp_path, capture_output=True, timeout=60
    )
    assert done.stdout.split() == [b"once"], done.stderr
    pd.testing.assert_frame_equal(pd.read_pickle(tmp_path / "table"), serial, check_exact=True)


def test_a_fault_of_the_case_itself_is_no_row():
    with pytest.raises(pf.InputError, match=r"analysis\.refin"):
        pf.sweep(CASE | {"analysis": {"refin": 2}}, VARY)


def test_a_listed_point_that_leaves_an_input_out_shows_the_cases_value():
    table = pf.sweep(CASE, points=[{PRESSURE: "1 MPa"}, {"design.width": "100 mm"}], jobs=1)
    assert table[[PRESSURE, "design.width"]].to_numpy().tolist() == [[1e6, 0.2], [1e7, 0.1]]


def test_only_missing_and_damaged_points_are_solved_again(serial, tmp_path, monkeypatch):
    pf.sweep(CASE, {PRESSURE: ["10 bar", "20 bar"]}, out=tmp_path, jobs=1)
    min((tmp_path / "points").iterdir()).write_text('{"format": 1, "res')
    table = pf.sweep(CASE, VARY, out=tmp_path, jobs=1)
    assert table.attrs["reused"] == 1
    pd.testing.assert_frame_equal(table, serial, check_exact=True)
    monkeypatch.setattr(worker, "Worker", None)
    assert pf.sweep(CASE, VARY, out=tmp_path).attrs["reused"] == 3
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    assert [float(row[STRESS]) for row in rows[::2]] == list(serial[STRESS][::2])


def test_a_store_of_another_format_is_refused(tmp_path):
    (tmp_path / "store.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(pf.InputError, match="format 99"):
        pf.sweep(CASE, VARY, out=tmp_path)


def test_identity_follows_inputs_included_files_and_version_but_not_the_folder(tmp_path, monkeypatch):
    def identity(folder, size, **changes):
        (tmp_path / folder / "parts").mkdir(parents=True, exist_ok=True)
        file = write(tmp_path / folder, 'Include "parts/size.geo";', "sheet.geo")
        write(tmp_path / folder / "parts", f"size = {size};", "size.geo")
        sections = {"sheet": {"thickness": 0.001, "material": "copper"}}
        design = {"kind": "mesh", "file": file, "length_unit": "m", "sections": sections}
        return inputs.identity(pf.load({"design": design, "states": {"still": {}}, "analysis": changes}))

    first = identity("a", 1)
    assert first == identity("b", 1) == identity("a", 1, refine=1)
    assert len({first, identity("a", 20), identity("b", 1, refine=2)}) == 3
    assert inputs._program().startswith(pf.__version__)
    monkeypatch.setattr(inputs, "_program", lambda: "9.9")
    assert identity("b", 1) != first


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("geo", 'Include "parts/outer.geo";'),
        ("a.geo", 'Include /* the user\'s; "sizes" */ "parts/outer.geo";'),
        ("a.geo", 'Merge "parts/it\'s.step";'),
        ("a.geo", 'v() = ShapeFromFile("parts/it\'s.step");'),
        ("a.inp", "*Include, input=parts/outer.inp"),
    ],
)
def test_identity_follows_every_file_that_is_loaded(tmp_path, monkeypatch, source, text):
    monkeypatch.chdir(tmp_path)
    (parts := tmp_path / "parts").mkdir()
    write(parts, 'Merge "it\'s.step";', "outer.geo")
    write(parts, "*NODE,\n INPUT=parts/it's.step", "outer.inp")
    given = {"geo": text} if source == "geo" else {"file": write(tmp_path, text, source)}
    design = {"kind": "mesh", "length_unit": "m", "sections": {"all": {"thickness": 0.001, "material": "copper"}}}
    case = pf.load({"design": design | given, "states": {"still": {}}})
    write(parts, "1", "it's.step")
    before = inputs.identity(case)
    write(parts, "22", "it's.step")
    assert inputs.identity(case) != before


@pytest.mark.parametrize(
    ("action", "status"),
    [
        ("os._exit(7)", "crashed: its process ended with status 7"),
        ("1 / 0", "crashed: ZeroDivision"),
        ("time.sleep(99)", "time limit"),
    ],
)
def test_a_crash_or_a_time_limit_costs_only_its_own_point_and_is_not_stored(monkeypatch, tmp_path, action, status):
    misbehave(monkeypatch, action)
    limit = "3 s" if "sleep" in action else None
    table = pf.sweep(CASE, {PRESSURE: [1e6, 2e6, 3e6]}, jobs=1, time_limit=limit, out=tmp_path)
    assert list(table["status"][::2]) == ["ok", "ok"] and table["status"][1].startswith(status)
    assert len(list((tmp_path / "points").iterdir())) == 2


def test_a_sweep_whose_worker_was_killed_equals_an_unbroken_one(serial, monkeypatch, tmp_path):
    mark = f"pathlib.Path({str(tmp_path / 'killed')!r})"
    misbehave(monkeypatch, f"{mark}.exists() or [{mark}.touch(), os.kill(os.getpid(), 9)]")
    pd.testing.assert_frame_equal(pf.sweep(CASE, VARY, jobs=1), serial, check_exact=True)
    assert (tmp_path / "killed").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_sweep_stopped_and_killed_and_resumed_equals_an_unbroken_one(tmp_path):
    values, out = "1 MPa..20 MPa:300", tmp_path / "out"
    words = command("sweep", write(tmp_path, RIG), "--vary", f"{PRESSURE}={values}", "--jobs", 1, "--out", out)
    for stop, stored, status in ((signal.SIGINT, 5, 130), (signal.SIGKILL, 100, -9)):
        deadline = time.monotonic() + 60
        with subprocess.Popen(
            words, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        ) as process:
            while len(list(out.glob("points/[!.]*"))) < stored and time.monotonic() < deadline:
                time.sleep(0.005)
            children = psutil.Process(process.pid).children()
            process.send_signal(stop)
            assert b"Traceback" not in process.stderr.read()
        assert process.returncode == status
        while any(map(is_alive, children)) and time.monotonic() < deadline:
            time.sleep(0.01)
        assert children and not any(map(is_alive, children))
    resumed = pf.sweep(CASE, {PRESSURE: values}, out=out, jobs=1)
    assert 100 <= resumed.attrs["reused"] < 300
    pd.testing.assert_frame_equal(resumed, pf.sweep(CASE, {PRESSURE: values}, jobs=1), check_exact=True)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    write_csv(pd.DataFrame({"=x": [-1.5, 2], "name": ["=1+1", "a;@b"], "mixed": [-2, " +c"]}), tmp_path / "t.csv")
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines())) == [
        ["'=x", "name", "mixed"],
        ["-1.5", "'=1+1", "-2"],
        ["2.0", "a;'@b", "' +c"],
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"jobs": 0},
        {"time_limit": "10"},
        {"time_limit": -1},
        {"samples": 0},
        {"scheduler": 5},
        {"jobs": 2, "scheduler": "x"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(pf.InputError, match=next(iter(options)).replace("_", " ")):
        pf.sweep(CASE, VARY, **options)
