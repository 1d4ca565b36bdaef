"""The tray's mesh."""

import numpy as np
import pytest

from platefem.designs.collector.mesh import Tray
from platefem.mesh.geometry import node_areas


@pytest.mark.parametrize(
    ("thickness", "pitch", "clearance", "refine"),
    [(2.5e-4, 0.103, 0.03, 0.3), (3e-4, 0.144, 0.03, 0.2), (1e-4, 0.103, 0.02, 0.3), (6e-4, 0.132, 0.007, 0.42)],
)
def test_a_coarse_floor_covers_its_plan(thickness, pitch, clearance, refine):
    tubes = list((np.arange(10) - 4.5) * pitch)
    mesh = Tray(10 * pitch, 2, 0.008, thickness, 0.004, tubes, 0.003, clearance).quarter(refine)
    assert node_areas(mesh)[mesh.surfaces["floor"]].sum() == pytest.approx(5 * pitch)
