import numpy as np
import pytest

from platefem.forming.flow_curve import flow_of
from platefem.forming.membrane import Membrane
from platefem.forming.mould import Mould
from platefem.materials import Material


@pytest.mark.parametrize("shape", ["island", "channel"])
def test_tangent_is_derivative_of_residual(shape):
    random = np.random.default_rng(1)
    x = np.linspace(0, 0.03, 9)
    sheet = Membrane(Mould(shape, 0.03, 0.01, 0.002, 1), flow_of(Material(base="316L"))[0], 5e-4, x)
    points = np.column_stack([x + 0.002 * np.sin(x / 0.03 * np.pi), 10 * x**2])
    step = 1e-9 * random.normal(size=points.shape)
    step[[0, -1], 0] = 0

    def assembled(forces):
        return np.pad(forces[:, :2], ((0, 1), (0, 0))) + np.pad(forces[:, 2:], ((1, 0), (0, 0)))

    at, ahead, behind = (sheet.forces(points + s * step, 2e7, sheet.flat().strained) for s in (0, 1, -1))
    predicted = assembled((at[1] @ np.hstack([step[:-1], step[1:]])[..., None])[..., 0])
    assert predicted[1:-1] == pytest.approx(assembled(ahead[0] - behind[0])[1:-1] / 2, rel=1e-4)


def test_estimated_curve_necks_at_the_ultimate_strength_and_uniform_elongation():
    flow, warnings = flow_of(Material(base="316L"))
    nominal = flow.stress * np.exp(-flow.plastic_strain)
    assert flow.stress[0] == 190e6
    assert nominal.max() == pytest.approx(530e6, rel=1e-3)
    assert np.expm1(flow.plastic_strain[nominal.argmax()]) == pytest.approx(0.35, rel=0.05)
    assert "estimated" in warnings[0]
