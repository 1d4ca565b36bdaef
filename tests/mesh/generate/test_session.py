import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from platefem.errors import InputError, InstallationError
from platefem.mesh.generate.from_gmsh import surface_mesh
from platefem.mesh.generate.session import gmsh_session


def disc(order=2):
    with gmsh_session() as gmsh:
        gmsh.model.occ.addDisk(0, 0, 0, 100, 100)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [1], name="disc")
        gmsh.model.addPhysicalGroup(2, [1], name="again")
        gmsh.model.addPhysicalGroup(1, [1], name="rim")
        gmsh.model.addPhysicalGroup(0, [1], tag=7)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(order)
        return surface_mesh(gmsh, scale=1e-3)


def test_groups_overlap_and_lengths_are_scaled():
    mesh = disc()
    assert len(mesh.surfaces["disc"]) == len(mesh.surfaces["again"]) == len(mesh.faces)
    assert np.linalg.norm(mesh.points[mesh.curves["rim"]], axis=-1) == pytest.approx(0.1)
    assert mesh.points[mesh.vertices["7"]].tolist() == [[0.1, 0, 0]]


def test_every_thread_gets_the_same_mesh():
    first = disc()
    with ThreadPoolExecutor(3) as pool:
        for mesh in pool.map(disc, [2] * 4):
            assert np.array_equal(mesh.points, first.points)
            assert np.array_equal(mesh.faces, first.faces)


def test_an_open_session_is_neither_felt_nor_changed(capfd):
    import gmsh

    alone = disc()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", 3)
        models = gmsh.model.list()
        assert np.array_equal(disc().points, alone.points)
        assert (gmsh.model.list(), gmsh.model.getCurrent()) == (models, "theirs")
        assert gmsh.model.getEntities(3) == [(3, 1)]
        assert gmsh.option.getNumber("Mesh.MeshSizeMax") == 3
        assert gmsh.option.getNumber("General.Terminal") == 1
    finally:
        gmsh.finalize()
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
def test_signal_handlers_outlive_a_session():
    script = """
import signal
from platefem.mesh.generate.session import gmsh_session
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
signal.signal(signal.SIGTERM, lambda *_: print("terminate"))
with gmsh_session():
    signal.raise_signal(signal.SIGTERM)
signal.raise_signal(signal.SIGPIPE)
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("interrupt")
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["terminate", "interrupt"]


def test_only_gmshs_errors_become_input_errors():
    with pytest.raises(InputError, match="Unknown"), gmsh_session() as gmsh:
        gmsh.model.occ.addLine(1, 2)
    with pytest.raises(KeyError), gmsh_session():
        raise KeyError
    with pytest.raises(InputError, match="Triangle 3"):
        disc(order=1)


def test_a_missing_system_library_is_named_with_its_package(monkeypatch, tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "gmsh", raising=False)
    with pytest.raises(InstallationError, match=r"(?s)libGLU.so.1.*apt install libglu1-mesa"), gmsh_session():
        pass


def test_linux_on_arm_is_not_sent_to_pip_for_gmsh(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    monkeypatch.setattr("platform.system", lambda: "Linux")
    monkeypatch.setattr("platform.machine", lambda: "aarch64")
    with pytest.raises(InstallationError, match="none for Linux on aarch64"), gmsh_session():
        pass
