import numpy as np
import pytest
from user_meshes import grid, joined, write

from platefem.errors import InputError
from platefem.mesh.enclosure import Cut, enclose
from platefem.mesh.geometry import face_vectors
from platefem.mesh.io.cad import Meshing
from platefem.mesh.io.drawing import read_drawing
from platefem.mesh.skins import face_centres, facing_direction, facing_point


def rectangle(corner, first, second, size=4):
    return grid(
        lambda u, v: np.moveaxis(np.add(corner, u[..., None] * first + v[..., None] * second), -1, 0), size, 4, 4
    )


def box(low=(0, 0, 0), edge=1.0, prefix=""):
    """The sides x0, x1, y0, ... of a cube."""
    axes = edge * np.eye(3)
    return {
        f"{prefix}{'xyz'[i]}{end}": rectangle(low + end * axes[i], axes[i - 1], axes[i - 2], size=3 + end)
        for i in range(3)
        for end in (0, 1)
    }


def mesh_of(folder, pieces, rotation=None):
    whole = joined(**pieces).scrambled()
    return read_drawing(write(whole if rotation is None else whole.turned(rotation), folder), 1.0, Meshing()).mesh


def gas(mesh, point, cuts=()):
    return enclose(mesh, np.arange(len(mesh.faces)), np.array(point, dtype=float), cuts)


def cut(mesh, axis, position):
    return Cut(np.eye(3)[axis], position, np.flatnonzero(np.isclose(mesh.points[:, axis], position)))


def test_two_cavities_wet_the_two_skins_of_the_wall_between_them(tmp_path):
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    wall = rectangle((0.25, 0, 0), (0, 1, 0), (0, 0, 1))
    fin = rectangle((1, 0, 0), (0.5, 0, 0), (0, 1, 0))
    mesh = mesh_of(tmp_path, {**box(), "wall": wall, "fin": fin}, rotation)
    small, large = (gas(mesh, rotation @ [x, 0.5, 0.5]) for x in (0.125, 0.5))
    assert (small.volume, large.volume) == pytest.approx((0.25, 0.75))
    shared = np.union1d(np.intersect1d(small.front, large.back), np.intersect1d(small.back, large.front))
    assert np.array_equal(shared, mesh.surfaces["wall"])
    assert not np.isin(mesh.surfaces["fin"], [*large.front, *large.back]).any()


def test_bodies_within_the_gas_take_up_its_room_and_a_baffle_takes_none(tmp_path):
    baffle = rectangle((0, 0, 0.25), (0.25, 0, 0), (0, 0.25, 0))
    mesh = mesh_of(
        tmp_path, box() | box((0.3, 0.3, 0.3), 0.4, "a") | box((0.8, 0.8, 0.8), 0.1, "b") | {"baffle": baffle}
    )
    assert gas(mesh, [0.1, 0.1, 0.1]).volume == pytest.approx(1 - 0.4**3 - 0.1**3)
    assert gas(mesh, [0.5, 0.5, 0.5]).volume == pytest.approx(0.4**3)


@pytest.mark.parametrize("planes", [["x0"], ["x0", "y0", "z0"], ["x0", "x1", "y0", "y1"]])
def test_planes_of_symmetry_close_a_cavity(tmp_path, planes):
    mesh = mesh_of(tmp_path, {name: side for name, side in box((1, 1, 1)).items() if name not in planes})
    cuts = [cut(mesh, "xyz".index(name[0]), 1 + int(name[1])) for name in planes]
    for point in ([1.5, 1.5, 1.5], [1, 1.5, 1.5], [0.5, 1.5, 1.5]):
        assert gas(mesh, point, cuts).volume == pytest.approx(1)
    with pytest.raises(InputError, match=r"leaks past the edge at x = 1000 mm"):
        gas(mesh, [1.5, 1.5, 1.5], [c for c in cuts if (c.normal.argmax(), c.position) != (0, 1)])


def test_the_leak_is_the_hole_and_not_the_edge_of_a_flange(tmp_path):
    pieces = {"flange": rectangle((0, 0, 0), (-1, 0, 0), (0, 1, 0))} | box()
    del pieces["z1"].surfaces["sheet"][10]  # from 500 to 750 mm in x and y
    with pytest.raises(InputError, match=r"x = (500|625|750) mm, y = (500|625|750) mm, z = 1000 mm"):
        gas(mesh_of(tmp_path, pieces), [0.1, 0.1, 0.1])


def test_a_point_outside_is_refused(tmp_path):
    with pytest.raises(InputError, match="do not close round the point"):
        gas(mesh_of(tmp_path, box()), [2, 0.5, 0.5])
    floor = mesh_of(tmp_path, {"floor": box()["z0"]})
    with pytest.raises(InputError, match="do not close round the point"):
        gas(floor, [0.5, 0.5, 1], [cut(floor, axis, end) for axis in (0, 1) for end in (0, 1)])


def test_a_side_is_found_whichever_way_the_elements_turn(tmp_path):
    mesh = mesh_of(tmp_path, box())
    faces = np.arange(len(mesh.faces))
    outward = np.sign(np.einsum("fi,fi->f", face_vectors(mesh), face_centres(mesh) - 0.5))
    assert np.array_equal(facing_point(mesh, faces, np.array([2.0, 2.0, 2.0])), outward)
    assert np.array_equal(facing_point(mesh, faces, np.array([0.5, 0.5, 0.5])), -outward)
    hood = np.setdiff1d(faces, mesh.surfaces["z0"])
    assert np.array_equal(facing_direction(mesh, hood, np.array([0, 0, 1.0])), outward[hood])
    with pytest.raises(InputError, match="no such side"):
        facing_direction(mesh, faces, np.array([0, 0, 1.0]))
