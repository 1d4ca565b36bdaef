"""Scripts and STEP files. The scripts that must be refused could only write a marker in the test's own folder."""

import numpy as np
import pytest

from platefem.errors import InputError
from platefem.mesh.generate.session import gmsh_session
from platefem.mesh.geometry import node_areas
from platefem.mesh.io.cad import Meshing
from platefem.mesh.io.drawing import read_drawing
from platefem.mesh.io.script import PERMISSION
from platefem.mesh.topology import sides

SQUARE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface("sheet") = {1};\n'
LAYERS = (
    "Point(1) = {0, 0, 0}; Extrude {1, 0, 0} {Point{1}; Layers{2};} Extrude {0, 1, 0} {Curve{1}; Layers{3}; Recombine;}"
)


@pytest.fixture(autouse=True)
def no_permission(monkeypatch):
    monkeypatch.delenv(PERMISSION, raising=False)


def read(folder, text, **meshing):
    (folder / "part.geo").write_text(text)
    return read_drawing(folder / "part.geo", 1.0, Meshing(**meshing))


@pytest.mark.parametrize(
    "line",
    [
        'SystemCall "touch MARKER";',
        'System "touch MARKER";',
        'NonBlockingSystemCall "touch MARKER";',
        'S2N[StrCat("System", "Call")] "touch MARKER";',
        'OnelabRun("a", "touch MARKER");',
        'Field[1] = ExternalProcess; Field[1].CommandLine = "touch MARKER";',
        'Solver.Executable0 = "touch MARKER";',
        'Printf("%g", (1 > 0)) /* */ >> "MARKER";',
        'Mesh 2; Save "MARKER.msh";',
        'Print "MARKER.msh";',
        'Printf("%g %g %g %g", Boundary{ Surface{1}; }) > "MARKER";',
        'a = GetEnv("HOME");',
        'CreateDir "MARKER";',
        'General.LogFileName = "MARKER";',
        'a = "//"; SystemCall "touch MARKER";',
        """a = '"'; SystemCall "touch MARKER"; b = '"';""",
        """If (0) a = "EndIf SystemCall 'touch MARKER'; //";""",
        """If (0) a = "EndIf b = "; c = "; SystemCall 'touch MARKER'; //";""",
        pytest.param(f'''a = "{"x" * 1024}; SystemCall 'touch MARKER'; //";''', id="long string"),
        'Include StrCat("other", ".geo");',
        'Include "other.geo";',
        'Merge "other.msh";',
    ],
)
def test_a_script_may_not_run_commands_or_write_files(tmp_path, line):
    for name in ("other.geo", "other.msh"):
        (tmp_path / name).write_text(f'\nSystemCall "touch {tmp_path}/marker";\n')
    with pytest.raises(InputError, match=rf"line 2: .*{PERMISSION}"):
        read(tmp_path, SQUARE + line.replace("MARKER", f"{tmp_path}/marker"))
    assert not list(tmp_path.glob("marker*"))


def test_the_person_who_runs_it_can_allow_commands(tmp_path, monkeypatch):
    monkeypatch.setenv(PERMISSION, "1")
    read(tmp_path, SQUARE + 'Printf("allowed") > "marker";')
    assert (tmp_path / "marker").read_text().strip() == "allowed"


def test_harmless_words_and_includes_pass_and_options_beside_them_do_not_run(tmp_path):
    (tmp_path / "square.geo").write_text(SQUARE.replace("sheet", "Solver's Return"))
    for name in ("part.geo.opt", "square.geo.opt"):
        (tmp_path / name).write_text(f'Printf("ran") > "{tmp_path}/marker";\n')
    text = '// Save it; no SystemCall here\nMerge "square.geo";\nCoordSystem = 1; Mesh.SaveAll = 1; Printf("%g", 2>1);'
    assert list(read(tmp_path, text).mesh.surfaces) == ["Solver's Return"]
    assert not (tmp_path / "marker").exists()


@pytest.mark.parametrize(
    ("text", "meshing", "count"),
    [
        (SQUARE, {"size": 0.05}, 400),
        (SQUARE, {"size": 0.1, "refine": 3}, 900),
        (SQUARE + "Mesh.MeshSizeMax = 0.05;", {"refine": 0.5}, 100),
        (LAYERS, {"refine": 2}, 24),
        (LAYERS + "Mesh 2;", {"refine": 2}, 24),
    ],
)
def test_refine_divides_every_element_size(tmp_path, text, meshing, count):
    assert len(read(tmp_path, text, **meshing).mesh.faces) == pytest.approx(count, rel=0.35)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE + "Mesh.MeshSizeMax = 1e-7;", "PLATEFEM_MAX_UNKNOWNS"),
        (SQUARE + "Transfinite Curve{:} = 20000;", "PLATEFEM_MAX_UNKNOWNS"),
        (SQUARE + "Pointt(9) = {0, 0, 0};", r"part.geo: .*'part.geo', line 2"),
        ("Point(1) = {0, 0, 0};", "no surfaces"),
        ('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume(1) = {1};', "solids"),
    ],
)
def test_a_script_that_cannot_be_used_says_why(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_shallow_dome_of_gmshs_own_kernel_gets_a_twentieth_of_its_own_size(tmp_path, monkeypatch):
    monkeypatch.setenv("PLATEFEM_MAX_MESHING_SECONDS", "60")
    text = """h = 0.05; Point(1) = {0, 0, h - (1 + h^2) / (2 * h)}; Point(2) = {0, 0, 0}; Point(3) = {0, 0, h};
    Point(4) = {1, 0, 0}; Point(5) = {0, 1, 0}; Circle(1) = {3, 1, 4}; Circle(2) = {4, 2, 5}; Circle(3) = {5, 1, 3};
    Curve Loop(1) = {1, 2, 3}; Surface(1) = {1} In Sphere {1};"""
    assert len(read(tmp_path, text).mesh.faces) == len(read(tmp_path, text, size=(2 + 0.05**2) ** 0.5 / 20).mesh.faces)


def test_surfaces_outside_the_groups_are_left_out_with_a_warning(tmp_path):
    drawing = read(tmp_path, SQUARE + "Rectangle(2) = {2, 0, 0, 1, 1};", size=0.5)
    assert node_areas(drawing.mesh).sum() == pytest.approx(1)
    assert "in no Physical Surface" in drawing.warnings[0]


def test_step_faces_are_joined_and_measured_in_the_files_unit(tmp_path):
    with gmsh_session() as gmsh:
        gmsh.model.occ.addRectangle(0, 0, 0, 100, 100)
        fin = gmsh.model.occ.addRectangle(0, 50, 0, 100, 20)
        gmsh.model.occ.rotate([(2, fin)], 0, 50, 0, 1, 0, 0, np.pi / 2)
        gmsh.model.occ.synchronize()
        gmsh.write(str(tmp_path / "tee.step"))
    point = (0.031, 0.017, 0.0)
    drawing = read_drawing(tmp_path / "tee.step", None, Meshing(size=0.02, points=(point,)))
    assert node_areas(drawing.mesh).sum() == pytest.approx(0.012)
    assert sides(drawing.mesh).sharing.max() == 3
    assert np.linalg.norm(drawing.mesh.points[drawing.mesh.faces[:, :3]] - point, axis=-1).min() < 1e-12
    assert drawing.warnings == ()

    (tmp_path / "metres.stp").write_text((tmp_path / "tee.step").read_text().replace(".MILLI.", "$"))
    assert node_areas(read_drawing(tmp_path / "metres.stp", None, Meshing(size=20)).mesh).sum() == pytest.approx(12e3)
    assert "100 m long" in read_drawing(tmp_path / "tee.step", 1.0, Meshing(size=20)).warnings[0]
