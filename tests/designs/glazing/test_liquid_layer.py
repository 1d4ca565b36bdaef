"""Glazing with a layer of liquid, webs or an elastic seal, and the flow through a deformed gap."""

from math import pi, sin
from pathlib import Path

import numpy as np
import pytest

import platefem as pf
from platefem.checks.roark import line_load

E, NU, T, G = 70e9, 0.23, 4e-3, 9.80665
D = E * T**3 / 12 / (1 - NU**2)
PANE = {"thickness": T, "material": "soda-lime"}
WATER = pf.heat.Liquid("water").properties(293.15)
WEBS = {"pitch": 0.1, "width": 0.01, "modulus": 5e6, "strength": 5e5}
FLOW = {"flow": 0.01, "fluid_temperature": 293.15}
LIQUID = {"liquid": {"under": "pane_1"}}
GAS = {"fill": {"temperature": 293.15, "pressure": 1e5}}


def case(design, state, settings=None):
    base = {"kind": "glazing", "width": 0.4, "length": 0.6, "panes": [PANE, PANE], "gaps": [2e-3]}
    tables = {"design": base | design, "states": {"s": state}, "analysis": {"large_deflection": False}}
    return pf.load(tables, settings)


def webbed(**changes):
    return {"liquid": {"under": "pane_1", "webs": WEBS | changes}}


def test_the_head_bends_the_panes_as_naviers_series_says():
    result = pf.run(case(LIQUID | {"tilt": pi / 2}, {"liquid_pressure": 500}))
    fields, weight = result.fields, WATER.density * G * 0.6
    upper = fields.points[:, 2] > 0
    x, y = fields.points[upper, 0] + 0.2, fields.points[upper, 1] + 0.3
    navier = sum(
        8 / (pi**2 * m * n) * (weight + 1000 * (n % 2)) / (pi**4 * D * ((m / 0.4) ** 2 + (n / 0.6) ** 2) ** 2)
        * np.sin(m * pi * x / 0.4) * np.sin(n * pi * y / 0.6)
        for m in range(1, 30, 2)
        for n in range(1, 30)
    )  # fmt: skip
    assert fields.states["s"].displacement[upper, 2] == pytest.approx(navier, abs=2e-3 * navier.max())
    assert result.states["s"].cavities[0].gauge_pressure == pytest.approx(500 + weight / 2)


def test_the_frame_carries_the_weight_of_the_liquid():
    seal = {"seal": {"stiffness": 1e7, "frame_stiffness": 1e6}, "tilt": pi / 3}
    joints = pf.run(case(LIQUID | seal, {})).states["s"].joints
    assert joints["frame"].force == pytest.approx(-WATER.density * G / 2 * 0.24 * 2e-3, rel=1e-6)
    assert joints["seal_1"].force == pytest.approx(WATER.density * G * (0.3 * sin(pi / 3) - 5e-4) * 0.24, rel=1e-6)


def test_a_stiff_seal_carries_roarks_edge_reaction():
    joint = pf.run(case(GAS | {"seal": {"stiffness": 1e9}}, {"cavity_pressure": 1000})).states["s"].joints["seal_1"]
    assert joint.force == pytest.approx(240)
    assert joint.max_pull == pytest.approx(line_load(1000, 0.4, 0.6, NU), rel=0.05)


def test_a_soft_seal_opens_evenly_and_the_gas_follows_boyle():
    state = pf.run(case(GAS | {"seal": {"stiffness": 100.0}}, {"gas_temperature": 323.15})).states["s"]
    pressure = state.cavities[0].gauge_pressure
    opening = pressure * 0.24 / (2 * 100.0)
    assert (1e5 + pressure) * (2e-3 + opening) == pytest.approx(1e5 * 2e-3 * 323.15 / 293.15, rel=1e-4)
    assert state.joints["seal_1"].max_pull == pytest.approx(100 * opening, rel=1e-3)


def test_wind_goes_through_the_seal_to_the_frame():
    seal = {"seal": {"stiffness": 1e7, "frame_stiffness": 1e7}}
    joints = pf.run(case(GAS | seal, {"wind_pressure": 100, "cavity_pressure": 0})).states["s"].joints
    assert (joints["seal_1"].force, joints["frame"].force) == pytest.approx((-24, -24))


def test_webs_hold_the_panes_as_a_continuous_beam_on_springs():
    design = webbed(pattern="parallel", end_gap=0, width=1e-3, modulus=5e7) | {"width": 1.0, "length": 1.0}
    result = pf.run(case(design, {"liquid_pressure": 1e4}))
    state = result.states["s"]
    # The middle web: an endless beam has the moment p L² / 12 over each support, less R w / 8 for its width.
    # The liquid's weight bends both panes alike, and so drops out of their mean.
    stress = np.mean([part.centre_principal for part in state.parts.values()])
    assert stress == pytest.approx(1e4 * (0.1 / T) ** 2 / 2 * (1 - 1.5 * 1e-3 / 0.1), rel=0.01)
    assert state.parts["pane_1"].centre_deflection - state.parts["pane_2"].centre_deflection == pytest.approx(
        1e4 * 0.099 / 2.5e7, rel=0.01
    )
    assert result.safety.parts["webs"].factor == pytest.approx(5e5 * 1e-3 / state.joints["webs"].max_pull)


def test_a_plain_layer_follows_the_cubic_law_and_has_mosss_efficiency_factor():
    stiff = {"panes": [PANE | {"thickness": 0.05}] * 2}
    flow = pf.run(case(LIQUID | stiff, FLOW | {"loss_coefficient": 4})).states["s"].flow
    assert flow.pressure_drop == pytest.approx(
        12 * WATER.viscosity * 0.6 * 0.0024 / WATER.density / 0.4 / 8e-9, rel=1e-3
    )
    assert flow.uniformity == pytest.approx(1, abs=1e-3)
    assert flow.efficiency_factor == pytest.approx(1 / (1 + 4 * 4e-3 / (5.385 * WATER.conductivity)), rel=1e-5)


def test_a_bulging_layer_draws_the_flow_to_its_middle():
    flat, bulged = (pf.run(case(LIQUID, FLOW | {"liquid_pressure": p})).states["s"].flow for p in (0, 3e3))
    assert bulged.pressure_drop < flat.pressure_drop / 2
    assert bulged.uniformity < 0.95


def test_the_whole_flow_passes_each_lane_of_a_meander():
    result = pf.run(case(webbed() | {"width": 0.3}, FLOW | {"flow": 0.1}))
    flow = result.fields.states["s"].flow
    assert flow.outflow == pytest.approx(0.018)
    x, y = flow.gap.points[flow.gap.triangles].mean(axis=1).T
    for middle, clear, way in ((-0.1, 0.095, 1), (0, 0.09, -1), (0.1, 0.095, 1)):
        lane = (abs(x - middle) < 0.04) & (abs(y) < 0.05)
        assert flow.velocity[lane, 1] == pytest.approx(way * 0.018 / (WATER.density * 2e-3 * clear), rel=0.01)
    assert any("inertia" in warning for warning in result.warnings)


def test_mirrors_change_nothing():
    design = webbed(pattern="parallel") | {"width": 0.2, "length": 0.3, "seal": {"stiffness": 1e7}}
    quarter, whole = (
        pf.run(case(design, {"liquid_pressure": 1e4}, {"analysis.symmetry": symmetry})) for symmetry in (True, False)
    )
    assert quarter.mesh.mirrors == ["x", "y"]
    assert quarter.safety.factor == pytest.approx(whole.safety.factor, rel=1e-3)
    for name, joint in quarter.states["s"].joints.items():
        assert joint.force == pytest.approx(whole.states["s"].joints[name].force)


@pytest.mark.parametrize("modulus", [5e6, pytest.param(2e9, marks=pytest.mark.slow)])
def test_factors_at_the_webs_do_not_depend_on_the_mesh(modulus):
    design = webbed(pattern="parallel", modulus=modulus) | {"width": 0.2, "length": 0.4}
    coarse, fine = (pf.run(case(design, {"liquid_pressure": 1e4}, {"analysis.refine": r})).safety for r in (1, 2))
    for name, part in coarse.parts.items():
        assert part.factor == pytest.approx(fine.parts[name].factor, rel=0.03)


def test_the_liquids_load_is_permanent_even_in_a_gust():
    state = {"liquid_pressure": 1000, "wind_pressure": 100}
    stress = pf.run(case(LIQUID, {"liquid_pressure": 1000})).states["s"].parts["pane_2"].max_principal
    for stated in ({}, {"load_duration": "gust"}):
        found = pf.run(case(LIQUID, state | stated)).safety.parts["pane_2"].factor
        assert found == pytest.approx(0.29 * 25e6 / stress)


def test_lists_and_thermal_models_pass_over_the_liquid():
    design = GAS | {"panes": [PANE] * 4, "gaps": [0.01, 2e-3, 0.01], "liquid": {"under": "pane_2"}}
    given = pf.run(case(design, {"gas_temperature": [300, 305], "drained": True})).states["s"].cavities
    coupled = pf.run(case(design, {"drained": True}), thermal=lambda gaps: [300, 350, 305]).states["s"].cavities
    assert [cavity.temperature for cavity in given] == [300, None, 305]
    assert [cavity.gauge_pressure for cavity in coupled] == pytest.approx([cavity.gauge_pressure for cavity in given])


def test_the_webs_pitch_can_be_swept():
    design = webbed(pattern="parallel", end_gap=0) | {"width": 0.3, "length": 0.3}
    table = pf.sweep(case(design, {"liquid_pressure": 1e4}), {"design.liquid.webs.pitch": [0.075, 0.15]}, jobs=1)
    assert table["states.s.joints.webs.max_pull"].is_monotonic_increasing


def test_mass_is_conserved_round_the_holes_of_an_absorber():
    sheet = {"thickness": "0.8 mm", "material": "316L"}
    sizes = {"pitch": 0.06, "hole_diameter": 0.013, "weld_diameter": 0.02, "island_diameter": 0.022, "gap": 2e-3}
    design = sizes | {"kind": "absorber", "lip_radius": 2e-3, "toroid_radius": 0.012, "top": sheet, "base": sheet}
    design |= {"extent": {"rows": 2, "columns": 1}, "inlet": {"edge": "bottom", "width": 0.03}}
    design |= {"outlet": {"edge": "top", "width": 0.03}}
    tables = {"design": design, "states": {"s": FLOW | {"pressure": 1e4, "loss_coefficient": 4}}}
    result = pf.run(pf.load(tables, {"analysis.refine": 0.7}))
    state, flow = result.states["s"], result.fields.states["s"].flow
    assert flow.outflow == pytest.approx(0.01 * 0.12 * 0.18)
    film = 5.385 * WATER.conductivity / (2 * state.cavities[0].gap.mean)
    assert state.flow.efficiency_factor == pytest.approx(1 / (1 + 4 * (0.8e-3 / 15 + 1 / film)), rel=1e-5)
    with pytest.raises(pf.InputError, match="finite panel"):
        pf.load(tables, {"design.extent": "cell"})


@pytest.mark.slow
def test_the_all_glass_collector_holds():
    result = pf.run(pf.load(Path(__file__).parents[3] / "studies/leibbrandt/collector.toml"))
    state = result.states["operation"]
    assert result.safety.factor > 1
    assert state.flow.efficiency_factor == pytest.approx(0.99, abs=0.01)
    # What pushes the two inner panes apart is held by the webs and their seal.
    lift = state.cavities[1].gauge_pressure * (2 - 9 * 0.01 * 1.91)
    assert state.joints["webs"].force + state.joints["seal_2"].force == pytest.approx(lift, rel=0.01)


@pytest.mark.parametrize(
    ("design", "state", "words"),
    [
        ({"liquid": {"under": "pane_2"}}, {}, "not a pane with a gap under it"),
        (webbed(pitch=0.5), {}, "room for no web"),
        (webbed(width=0.08), {}, "design.liquid.webs.width"),
        (webbed(end_gap=0), {}, "shuts the meander"),
        (webbed(end_gap=0.3), {}, "45 %"),
        ({"liquid": {"under": "pane_1", "inlet": {"edge": "top"}}}, {}, "or neither"),
        (
            {"liquid": {"under": "pane_1", "inlet": {"edge": "top", "position": 0.1}, "outlet": {"edge": "bottom"}}},
            {},
            "reaches past the top edge",
        ),
        (LIQUID | GAS, {}, "no gap to fill"),
        ({}, {}, "design.fill is missing"),
        (GAS, {"liquid_pressure": 1e4}, "needs a layer of liquid"),
        (LIQUID, {"drained": True, "liquid_pressure": 1e4}, "drained"),
        (LIQUID, {"liquid_pressure": -2e5}, "below a vacuum"),
        (LIQUID, {"gas_temperature": 300}, "need a gap of gas"),
        (GAS | {"seal": {"stiffness": [1e6, 1e6]}}, {}, "one for each gap"),
        (GAS | {"seal": {"stiffness": 1e6}, "edges": "clamped"}, {}, "lets the edges turn"),
    ],
)
def test_bad_input_is_refused(design, state, words):
    with pytest.raises(pf.InputError, match=words):
        case(design, state)
