import numpy as np
import pytest
from skfem import MeshTri

from platefem.errors import InputError
from platefem.mesh.gap_field import GapField


def field(function, cells=8, mirrors=()):
    """function(x, y) on the unit square."""
    mesh = MeshTri.init_tensor(*[np.linspace(0, 1, cells + 1)] * 2)
    return GapField(mesh.p.T, mesh.t.T, function(*mesh.p), mirrors)


@pytest.mark.parametrize("rise", [1e-12, 1e-5, 7e-3, 9e-3, 1, 1e4])
def test_harmonic_mean_of_a_wedge_is_the_logarithmic_mean(rise):
    assert field(lambda x, y: 1 + rise * x).harmonic_mean == pytest.approx(rise / np.log1p(rise), rel=1e-11)


def test_a_touching_point_conducts_finitely_and_a_closed_line_does_not():
    assert field(lambda x, y: x + y).harmonic_mean == pytest.approx(1 / (2 * np.log(2)), rel=1e-12)
    assert field(lambda x, y: x).harmonic_mean == 0


def test_bands_of_a_diagonal_wedge_follow_the_triangular_distribution():
    gaps, fractions = np.transpose(field(lambda x, y: x + y, cells=3).bands(4))
    assert fractions == pytest.approx([1 / 8, 3 / 8, 3 / 8, 1 / 8])
    assert gaps == pytest.approx([1 / 3, 7 / 9, 11 / 9, 5 / 3])


@pytest.mark.parametrize("spread", [0, 1e-17, 1e-9, 0.01])
@pytest.mark.parametrize("seed", range(3))
def test_bands_add_up_to_the_area_and_the_volume(seed, spread):
    random = np.random.default_rng(seed)
    gap = field(lambda x, y: 0.008 + spread * random.integers(0, 6, x.size))
    gaps, fractions = np.transpose(gap.bands())
    assert len(gaps) == 10
    assert fractions.sum() == pytest.approx(1, abs=1e-14)
    assert gaps @ fractions == pytest.approx(gap.volume / gap.area, rel=1e-13)


def test_average_integrates_a_cube_exactly():
    assert field(lambda x, y: 1 + x, cells=1).average(lambda g: g**3) == pytest.approx(15 / 4)


def test_a_quarter_answers_as_the_whole():
    quarter = field(lambda x, y: 4 - x - 2 * y, mirrors=("x", "y"))
    whole = quarter.whole()
    assert (len(whole.points), whole.mirrors) == (17 * 17, ())
    for gap in (quarter, whole):
        assert (gap.area, gap.min, gap.mean, gap.max) == pytest.approx((4, 1, 2.5, 4))
        x, y, values = gap.grid(4, 2)
        assert x == pytest.approx([-0.75, -0.25, 0.25, 0.75])
        assert values == pytest.approx(4 - abs(x) - 2 * abs(y[:, None]))


def test_the_gap_is_nan_off_the_plan():
    gap = GapField.uniform(1, 2, 0.01)
    assert gap.at(0.5, -1) == pytest.approx(0.01)
    assert np.isnan(gap.at([0.6, np.nan], 0)).all()


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: field(lambda x, y: x - 0.5),
        lambda: field(lambda x, y: x * np.nan),
        lambda: field(lambda x, y: x, mirrors=("z",)),
        lambda: field(lambda x, y: x).bands(0),
        lambda: field(lambda x, y: x).grid(2.5, 2),
        lambda: GapField.uniform(0, 1, 1),
    ],
)
def test_nonsense_is_refused(attempt):
    with pytest.raises(InputError):
        attempt()


def test_the_skfem_basis_covers_the_whole_plan_and_integrates_to_the_volume():
    quarter = GapField([(0, 0), (1, 0), (1, 2), (0, 2), (5, 5)], [(0, 1, 2), (0, 2, 3)], [4, 3, 1, 2, 9], ("x", "y"))
    basis, gap = quarter.to_skfem()
    assert basis.dx.sum() == pytest.approx(8)
    assert (basis.interpolate(gap) * basis.dx).sum() == pytest.approx(quarter.volume)
    assert gap == pytest.approx(quarter.at(*basis.doflocs))
