import numpy as np
import pytest
from shells import triangulated

from platefem.mesh.generate.grid import patch
from platefem.mesh.generate.refine import corner_size, refined_at
from platefem.mesh.geometry import node_areas, node_lengths
from platefem.mesh.topology import outline


@pytest.mark.parametrize("seed", range(6))
def test_a_refined_cylinder_is_whole_and_keeps_its_groups(seed):
    random = np.random.default_rng(seed)
    lines = np.linspace(0, 1, 5)
    mesh = triangulated(
        patch("s", lines, lines, lambda u, v: (np.cos(u), np.sin(u), v + 0.2 * u)),
        ["quad", "triangle", "mixed"][seed % 3],
    )
    nodes = random.choice(np.unique(mesh.faces[:, :3]), 8, replace=False).tolist()
    fine = refined_at(mesh, dict.fromkeys(nodes, 3))
    assert (fine.points[: len(mesh.points)] == mesh.points).all()
    assert np.hypot(*fine.points[:, :2].T) == pytest.approx(1, abs=2e-4)
    assert node_areas(fine)[fine.surfaces["s"]].sum() == pytest.approx(1, rel=1e-4)
    rim = outline(fine, fine.surfaces["s"])
    assert set(rim[:, 2]) == {middle for edges in fine.curves.values() for middle in edges[:, 2]}
    assert node_lengths(fine.points, rim).sum() == pytest.approx(2 + 2 * np.hypot(1, 0.2), rel=1e-4)
    assert all(corner_size(fine, node) < 0.13 * corner_size(mesh, node) for node in nodes)
