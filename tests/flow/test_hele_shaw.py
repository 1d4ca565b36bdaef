from dataclasses import replace

import numpy as np
import pytest
from skfem import MeshTri

from platefem.errors import InputError, SolutionError
from platefem.flow.hele_shaw import Port, gap_flow
from platefem.fluids.liquids import Liquid
from platefem.mesh.gap_field import GapField

WATER = Liquid().properties(293.15)
FLOW, GAP = 0.02, 0.002
SLIT = GapField.uniform(1, 2, GAP)
ENDS = Port((-0.5, -1), (0.5, -1)), Port((-0.5, 1), (0.5, 1))
# The pressure drop over a square of the slit.
SQUARE = 12 * WATER.viscosity * FLOW / WATER.density / GAP**3


def quarter(gap=lambda x, y: GAP + 0 * x, keep=lambda x, y: x > 0):
    mesh = MeshTri.init_tensor(np.linspace(0, 0.5, 11), np.linspace(0, 1, 21))
    return GapField(mesh.p.T, mesh.t.T[keep(*mesh.p[:, mesh.t].mean(axis=1))], gap(*mesh.p), ("x", "y"))


def test_a_plain_slit_follows_the_cubic_law():
    flow = gap_flow(SLIT, WATER, FLOW, *ENDS)
    assert flow.pressure_drop == pytest.approx(2 * SQUARE)
    assert flow.speed == pytest.approx(FLOW / WATER.density / GAP)
    assert (flow.uniformity, flow.warnings) == (pytest.approx(1), ())


def test_a_wedge_across_the_flow_carries_the_mean_of_its_cubes():
    flow = gap_flow(replace(SLIT, values=GAP * np.array([1, 2, 2, 1])), WATER, FLOW, *ENDS)
    assert flow.pressure_drop == pytest.approx(2 * SQUARE / 3.75, rel=1e-4)
    # Speed goes with gap², and volume with gap: ū is 5/2 and the index 1 - 9/8 / (2 · 15/4).
    assert flow.uniformity == pytest.approx(0.85, abs=1e-3)


def test_narrow_ports_add_the_constriction_of_the_conformal_map():
    flow = gap_flow(SLIT, WATER, FLOW, Port((-0.025, -1), (0.025, -1)), Port((-0.025, 1), (0.025, 1)))
    assert flow.pressure_drop / SQUARE == pytest.approx(2 - 2 / np.pi * np.log(np.sin(np.pi * 0.025)), rel=0.005)
    assert "inertia" in flow.warnings[0]


def test_mass_is_conserved_round_holes():
    flow = gap_flow(quarter(keep=lambda x, y: (abs(x - 0.25) > 0.1) | (abs(y - 0.5) > 0.1)), WATER, FLOW, *ENDS)
    assert flow.outflow == pytest.approx(FLOW)
    corners = flow.gap.points[flow.gap.triangles]
    areas, y = abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2, corners[..., 1].mean(axis=1)
    beside_holes = abs(y - 0.5) < 0.1
    assert WATER.density * GAP * (areas * flow.velocity[:, 1])[beside_holes].sum() / 0.2 == pytest.approx(FLOW)
    assert flow.pressure_drop > 2.2 * SQUARE


def test_a_gap_closed_from_side_to_side_passes_nothing():
    with pytest.raises(SolutionError, match="closed"):
        gap_flow(quarter(gap=lambda x, y: GAP * y), WATER, FLOW, *ENDS)


@pytest.mark.parametrize("outlet", [Port((0, 0), (0.1, 0)), Port((0, 1), (2, 1)), ENDS[0], []])
def test_a_misplaced_outlet_is_refused(outlet):
    with pytest.raises(InputError, match="outlet"):
        gap_flow(SLIT, WATER, FLOW, ENDS[0], outlet)
