"""When a case is solved on a coarser mesh than its own."""

import pytest

import platefem as pf


def hot_plate(rise, refine):
    """A clamped plate that buckles about 10 K above its frame."""
    material = {"E": 2e11, "nu": 0.3, "expansion": 1e-5}
    design = {
        "kind": "plate",
        "width": 0.4,
        "length": 0.4,
        "thickness": 2.2e-3,
        "edges": "clamped",
        "material": material,
    }
    states = {"hot": {"temperatures": {"plate": 293.15 + rise}}}
    return pf.run(pf.Case(design=design, states=states, analysis={"refine": refine}))


@pytest.mark.parametrize(
    ("rise", "refine", "coarsened"),
    [(80, 1, True), (80, 0.6, False), pytest.param(11, 1, False, marks=pytest.mark.slow)],
)
def test_only_deep_wrinkles_on_the_default_mesh_are_coarsened_and_the_run_says_so(rise, refine, coarsened, monkeypatch):
    monkeypatch.setattr("platefem.runner.solve.FINE", 0)
    monkeypatch.setattr("platefem.runner.solve.COARSE", 0)
    result = hot_plate(rise, refine)
    assert any("coarser mesh" in warning for warning in result.warnings) == coarsened
    # Timoshenko and Gere: a clamped square buckles under an even 5.30 π² D / a².
    critical = 5.30 * 3.14159**2 * (2.2e-3 / 0.4) ** 2 / (12 * 1.3 * 1e-5)
    assert result.states["hot"].instability.load_fraction == pytest.approx(critical / rise, rel=0.03)
