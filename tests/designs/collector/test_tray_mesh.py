import numpy as np
import pytest

from platefem.designs.collector.mesh import Tray
from platefem.mesh.geometry import area_vectors
from platefem.mesh.topology import outline


@pytest.mark.parametrize("seed", range(40))
def test_any_floor_is_whole_and_has_its_bonds_true_area(seed):
    random = np.random.default_rng(seed)
    pitch, count = random.uniform(0.03, 0.2), int(random.integers(1, 6))
    width, length = pitch * (count + random.choice([0, 0.5])), random.uniform(0.25, 1.5)
    bond = random.choice([0.0003, 0.001, 0.003, 0.01, 0.6 * pitch * min(1, length)])
    clearance = random.choice([0.001, 0.005, 0.03, 0.08])
    tubes = [(number - (count - 1) / 2) * pitch for number in range(count)]
    tray = Tray(width, length, 0.01, random.uniform(1e-4, 8e-4), 0.004, tubes, bond, clearance)
    mesh = tray.quarter(random.choice([0.3, 0.5, 1, 1.4]))

    def areas(group):
        blocks = mesh.blocks(mesh.surfaces[group])
        return np.concatenate([area_vectors(shape, mesh.points[nodes])[..., 2].ravel() for shape, _, nodes in blocks])

    assert areas("floor").min() > 0
    assert 4 * areas("floor").sum() == pytest.approx(width * length, rel=1e-9)
    stadium = bond * (length - 2 * clearance - bond) + np.pi * bond**2 / 4
    assert 4 * areas("bond").sum() == pytest.approx(count * stadium, rel=1e-3)
    x, y, z = mesh.points[outline(mesh, mesh.surfaces["tray"])[:, 2]].T
    assert (np.isclose(x, 0) | np.isclose(y, 0) | np.isclose(z, 0.01)).all()
