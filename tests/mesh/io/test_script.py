"""The guard against Gmsh itself. The worst that these scripts could do is to write a marker in the test's folder."""

import os
import random
import signal
from contextlib import suppress

import pytest

from platefem.errors import InputError
from platefem.mesh.generate.session import gmsh_session
from platefem.mesh.io import script
from platefem.mesh.io.cad import Meshing
from platefem.mesh.io.drawing import read_drawing

SQUARE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};\n'
DEEDS = [
    "SystemCall 'touch MARKER';",
    "System = 1; System 'touch MARKER';",
    "Printf('a') > 'MARKER';",
    "Printf('%g %g %g %g', Boundary{ Surface{1}; }) > 'MARKER';",
    "Printf['a'] >> 'MARKER';",
    "CreateDir 'MARKER';",
    "Save 'MARKER.geo_unrolled';",
    "f = 'MARKER'; General.LogFileName = f;",
    "f = 'MARKER'; General[0].LogFileName = f;",
    "f = 'MARKER';\nMacro Q\n= f;\nReturn\nCall Q; General.LogFileName\n;",
    "f = 'System'; S2N[f] 'touch MARKER';",
]
DISGUISES = [
    "@",
    "If (1) @ EndIf",
    "If (0)\nElse @\nEndIf",
    "Macro M\n@\nReturn\nCall M;",
    'For i In {1:2} a = "\n@ //";\nEndFor',
    'Macro N a = "\n@ //";\nReturn\nCall N;',
    'If (0) a = "EndIf @ //";\nEndIf',
    'For i In {1:2} PADa = "@ //";\nEndFor',
    "For i In {1:2} If (0) Mesh.\n@ EndIf\nEndFor",
    "Macro P Using\n@\nReturn\nCall P;",
    'If (0) a = "EéndIf @ //";\nEndIf',
    "Translate {0, 0, 1} { Surface{1}; } @",
    "/* * /*/ @",
    "// \r@",
]
NOISE = [*"\"';{}()[]\n\r\\.~1 ", "//", "/*", "*/", "Else", "EndIf", "Using ", "Mesh.", "Color ", "Return", "é"]


def scripts(count, marker):
    rng = random.Random(0)
    for _ in range(count):
        text = rng.choice(DEEDS)
        for disguise in rng.choices(DISGUISES, k=rng.randint(1, 2)):
            text = disguise.replace("@", text)
        for _ in range(rng.randint(0, 2)):
            at = rng.randrange(len(text))
            text = text if at in protected(text) else text[:at] + rng.choice(NOISE) + text[at:]
        yield SQUARE + text.replace("PAD", " " * rng.randint(8160, 8180)).replace("MARKER", marker) + "\n"


def protected(text):
    """Noise stays out of the command, so that it can only ever be the marker's."""
    start = text.find("touch MARKER") if "touch MARKER" in text else text.find("MARKER")
    return range(start, text.find("MARKER") + 7)


def leaves_marker(path):
    """In a process of its own, since a mangled script can loop for ever or crash Gmsh."""
    if not (child := os.fork()):
        try:
            with gmsh_session() as gmsh:
                signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
                signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
                gmsh.option.setNumber("General.AbortOnError", 0)  # read on past errors, which is the harder test
                gmsh.merge(str(path))
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    markers = list(path.parent.glob("marker*"))
    for marker in markers:
        marker.rmdir() if marker.is_dir() else marker.unlink()
    return bool(markers)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
def test_no_disguise_gets_a_command_past_the_guard(tmp_path, monkeypatch, count):
    """With its refusals of commands off as well, since the rewriting alone has to be enough."""
    monkeypatch.chdir(tmp_path)
    pytest.importorskip("gmsh")  # loaded once, before the forks
    live = passed = 0
    for number, text in enumerate(scripts(count, "marker")):
        if number < 60:
            (tmp_path / "raw.geo").write_text(text, encoding="utf-8")
            live += leaves_marker(tmp_path / "raw.geo")
        for blind in (False, True):
            with monkeypatch.context() as patch, suppress(InputError):
                if blind:
                    patch.setattr(script._Script, "_starts_statement", lambda *_: False)
                staged = script.stage(text, "part.geo", tmp_path, tmp_path)
                assert not leaves_marker(staged), text
                staged.unlink()
                passed += 1
    assert live > 10 and passed > count / 4


def test_a_script_with_loops_macros_and_display_options_draws_what_gmsh_draws(tmp_path):
    text = """SetFactory("OpenCASCADE");
    DefineConstant[ Width = {2, Name "Size/Width", Min 1, Highlight "Blue"} ];
    General.Trackball = 0; Mesh.Color.Points = Orange; Mesh.MeshSizeMax = .5e0;
    Macro Tile
      System~{i} = news; Rectangle(System~{i}) = {i * Width, 0, 0, Width, 1};
    Return
    For i In {0:2}
      If (i != 1 && !Exists(Missing))
        Call Tile;
      EndIf
    EndFor
    Color Grey50 { Surface{System_0}; }
    Transfinite Curve{1} = 3 Using Progression 1.1;
    Field[1] = MathEval; Field[1].F = "1 +
      x"; Background Field = 1;
    Printf("%g %g %g %g", Boundary{ Surface{System_0}; });
    Physical Surface(Sprintf("tile %g", General.MaxX * 0 + Mesh.MeshSizeMax)) = {System_0, System_2};
    """
    (tmp_path / "raw.geo").write_text(text)
    found = []
    for path in (tmp_path / "raw.geo", script.stage(text, "part.geo", tmp_path, tmp_path)):
        with gmsh_session() as gmsh:
            gmsh.merge(str(path))
            found.append(
                (gmsh.model.getEntities(), gmsh.model.getBoundingBox(-1, -1), gmsh.model.getPhysicalName(2, 1))
            )
    assert found[0] == found[1] and found[0][2] == "tile 0.5"


@pytest.mark.parametrize(
    ("line", "limit", "value"),
    [("For i In {1:1e15}\nEndFor", "SECONDS", "2"), ("a[] = {1:1e9};", "MEMORY", "6e8")],
)
def test_a_script_gets_only_so_much_time_and_memory(tmp_path, monkeypatch, line, limit, value):
    monkeypatch.setenv(f"PLATEFEM_MAX_MESHING_{limit}", value)
    with pytest.raises(InputError, match=f"PLATEFEM_MAX_MESHING_{limit}"):
        read_drawing(tmp_path / "part.geo", 1.0, Meshing(), script=SQUARE + line)
