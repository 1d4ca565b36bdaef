import numpy as np
import pytest
from examples import assert_safety_holds_under_refinement, example, solved

import platefem as pf

PUMPED = {"pumped": {}}
PANEL = {"width": "180 mm", "length": "240 mm"}


@pytest.mark.parametrize(("pitch", "diameter", "height", "tension"), [(60, 6, 15, 30.11e6), (25, 0.5, 0.2, 4.954e6)])
def test_tension_above_a_pillar_is_that_of_three_dimensional_elasticity(
    pitch, diameter, height, tension, record_figure
):
    pillars = {"pitch": pitch / 1e3, "diameter": diameter / 1e3, "height": height / 1e3, "material": "316L"}
    design = pf.Evacuated(glass={"thickness": "4 mm", "material": "soda-lime"}, pillars=pillars)
    result = pf.run(pf.Case(design=design, states=PUMPED))
    state, force = result.states["pumped"], 101_325 * (pitch / 1e3) ** 2
    record_figure(f"pillars at {pitch} mm: tension", state.parts["glass"].max_principal, tension)
    assert state.parts["glass"].max_principal == pytest.approx(tension, rel=0.01)
    assert state.pillars.max_force == pytest.approx(force, rel=1e-4)
    strength = 190e6 * (3 if height <= diameter else 1)  # a squat pillar is judged by its hardness
    assert state.pillars.crushing_factor == pytest.approx(strength * np.pi * (diameter / 2e3) ** 2 / force, rel=1e-4)
    assert state.pillars.buckling_factor == pytest.approx(
        np.pi**3 * 200e9 * diameter**4 / (64e6 * height**2 * force), rel=1e-4
    )
    assert result.safety.parts["glass"].factor == pytest.approx(0.29 * 25e6 / tension, rel=0.01)


@pytest.mark.parametrize("changes", [{}, {"design__tray": None, "design__joint": "hinged"}])
def test_pillar_and_seal_forces_add_up_to_pressure_times_area(changes):
    state = solved("evacuated", design__extent=PANEL, states=PUMPED, analysis__refine=0.5, **changes).states["pumped"]
    assert state.pillars.count == len(state.pillars.forces) == 6
    assert state.pillars.total_force - state.joints["seal"].force == pytest.approx(101_325 * 0.18 * 0.24, rel=1e-4)


def test_glass_and_tray_share_their_different_growth_by_their_stiffness():
    states = {"warm": {"temperature": "70 degC", "residual_pressure": "101.325 kPa"}}
    case = example("evacuated", states=states, analysis={"large_deflection": False, "refine": 0.5})
    glass, tray = case.design.glass, case.design.tray
    k_glass, k_tray = (sheet.material.E * sheet.thickness / (1 - sheet.material.nu) for sheet in (glass, tray))
    tension = (tray.material.expansion - glass.material.expansion) * 50 / (1 / k_glass + 1 / k_tray)
    assert pf.run(case).states["warm"].parts["glass"].max_principal == pytest.approx(
        tension / glass.thickness, rel=1e-4
    )


def test_pillars_never_pull():
    """With no vacuum the tray sags under its weight, away from the stiffer glass."""
    states = {"open": {"residual_pressure": "101.325 kPa", "weight": True}}
    pillars = solved("evacuated", design__extent=PANEL, states=states, analysis__refine=0.5).states["open"].pillars
    assert (pillars.lifted, pillars.min_force, pillars.max_force) == (6, 0, 0)


@pytest.mark.parametrize("changes", [{}, pytest.param({"design__extent": PANEL}, marks=pytest.mark.slow)])
def test_safety_does_not_depend_on_the_mesh(changes):
    assert_safety_holds_under_refinement(example("evacuated", analysis__large_deflection=False, **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"design__pillars__diameter": "50 mm"}, "design.pillars.diameter .* design.pillars.pitch"),
        ({"design__second_pane": {"thickness": "4 mm", "material": "soda-lime"}}, "design.tray and design.second_pane"),
        ({"design__extent": PANEL, "design__pillars__columns": 5}, "design.extent.width"),
        ({"states__pumped__residual_pressure": "2 bar"}, "pillars cannot pull"),
    ],
)
def test_impossible_input_names_its_keys(changes, message):
    with pytest.raises(pf.InputError, match=message):
        example("evacuated", **changes)
