from math import pi

import numpy as np
import pytest

import platefem as pf

ROUND = {"shape": "circle", "diameter": 5.992e-3}
FLAT = {"shape": "rectangle", "width": 9.4e-3, "height": 3e-3}
LENS = {"shape": "lens", "width": 12e-3, "height": 3e-3}
HERMANN = {"fluid_temperature": "80 degC", "flow": "72 kg/(m^2 h)", "loss_coefficient": 3.5}
E, NU, WALL = 200e9, 0.28, 0.25e-3


def case(section=ROUND, settings=None, **state):
    sheet = {"thickness": 2 * WALL, "material": "316L"}
    design = {"kind": "channel", "section": section, "pitch": 0.05, "length": 1.0, "sheet": sheet}
    return pf.load({"design": design, "states": {"s": state}}, settings)


def channel(*arguments, **state):
    return pf.run(case(*arguments, **state)).states["s"].channel


def test_a_round_channel_has_the_hoop_stress_p_r_over_t_and_hermanns_values():
    result = pf.run(case(pressure=3e5, **HERMANN))
    found, inner, outer = result.states["s"].channel, 2.996e-3, 2.996e-3 + WALL
    hoop = result.states["s"].parts["sheet"].max_principal
    assert hoop == pytest.approx(3e5 * (inner + WALL / 2) / WALL, rel=1e-3)
    assert hoop == pytest.approx(3e5 * (outer**2 + inner**2) / (outer**2 - inner**2), rel=3e-3)  # Lamé, at the bore
    assert found.bond_pull == pytest.approx(hoop * WALL, rel=1e-3)
    assert (found.friction_correction, found.nusselt) == pytest.approx((1, 4.364), rel=1e-3)
    assert (found.area_factor, found.perimeter_factor) == pytest.approx((pi / 4, pi / 4), rel=1e-3)
    water = pf.heat.Liquid("water").properties(353.15)
    poiseuille = 8 * water.viscosity * 1e-3 / water.density / (pi * inner**4)
    assert found.pressure_drop == pytest.approx(poiseuille, rel=3e-3)
    assert found.efficiency_factor == pytest.approx(0.9226, rel=1e-3)
    steel = 2 * pi * (inner + WALL / 2) * WALL + (0.05 - 2 * inner) * 2 * WALL
    assert result.mass.total == pytest.approx(7900 * steel, rel=1e-3)


def test_walls_and_fins_share_the_thrust_on_the_closed_ends():
    radius = 2.996e-3 + WALL / 2
    hoop, ring, fins = 3e5 * radius / WALL, 2 * pi * radius * WALL, (0.05 - 5.992e-3) * 2 * WALL
    along = NU * hoop + (3e5 * pi * 2.996e-3**2 - NU * hoop * ring) / (ring + fins)
    assert channel(pressure=3e5).bond_stress == pytest.approx(np.sqrt(hoop**2 - hoop * along + along**2), rel=1e-3)


def test_even_heating_stresses_nothing():
    found = channel(LENS, temperatures={"sheet": "120 degC"})
    assert found.bond_stress < 1e4
    assert found.width == pytest.approx(12e-3 * (1 + 100 * 16e-6), rel=1e-4)


def test_a_wide_flat_channel_is_a_clamped_strip():
    state = pf.run(case({"shape": "rectangle", "width": 0.04, "height": 1e-4}, pressure=200)).states["s"]
    span = 0.04 + WALL
    assert state.parts["sheet"].max_principal == pytest.approx(200 * (span / WALL) ** 2 / 2, rel=0.01)
    assert state.channel.bulge / 2 == pytest.approx(200 * span**4 * (1 - NU**2) / (32 * E * WALL**3), rel=0.05)


def test_a_square_channel_has_the_corner_moment_of_a_closed_frame():
    state = pf.run(case({"shape": "rectangle", "width": 0.01, "height": 0.01}, pressure=1e4)).states["s"]
    side = (0.01 + WALL) / WALL
    assert state.parts["sheet"].max_principal == pytest.approx(1e4 * (side**2 + side) / 2, rel=0.005)
    assert (state.channel.friction_correction, state.channel.laminar_nusselt) == pytest.approx((0.889, 3.61), rel=0.003)


def test_a_slit_has_its_laminar_constants():
    found = channel({"shape": "rectangle", "width": 0.045, "height": 1e-4})
    assert (found.friction_correction, found.laminar_nusselt) == pytest.approx((1.5, 8.24), rel=0.01)


@pytest.mark.parametrize(("shape", "arcs"), [("lens", 2), ("one-side-flat", 1)])
def test_arcs_enclose_circular_segments(shape, arcs):
    rise = 3e-3 / arcs
    radius = (6e-3**2 + rise**2) / (2 * rise)
    angle = 2 * np.arcsin(6e-3 / radius)
    found = channel({**LENS, "shape": shape})
    assert found.area == pytest.approx(arcs * radius**2 * (angle - np.sin(angle)) / 2, rel=1e-3)
    assert found.perimeter == pytest.approx(arcs * radius * angle + (2 - arcs) * 12e-3, rel=1e-3)


def test_hermanns_flat_channel_gains_a_little_for_twice_the_pressure_drop():
    flat, round_ = channel(FLAT, **HERMANN), channel(ROUND, **HERMANN)
    assert 0 < flat.efficiency_factor - round_.efficiency_factor < 0.03
    assert flat.pressure_drop / round_.pressure_drop == pytest.approx(2, rel=0.1)
    bulged = channel(FLAT, pressure=3e5, **HERMANN)
    assert bulged.area > flat.area
    assert bulged.pressure_drop < flat.pressure_drop


def test_turbulent_flow_follows_blasius_and_adds_the_minor_losses():
    found = channel(ROUND, {"design.minor_losses": 3}, fluid_temperature=353.15, flow=1.0)
    head = pf.heat.Liquid("water").properties(353.15).density * found.speed**2 / 2
    assert found.pressure_drop == pytest.approx((0.3164 / found.reynolds**0.25 / 5.992e-3 + 3) * head, rel=0.02)


def test_the_allowable_pressure_gives_a_factor_of_one_and_is_not_scaled_from_the_state():
    wide = {"shape": "rectangle", "width": 0.04, "height": 1e-3}
    allowed = channel(wide).allowable_pressure
    assert pf.run(case(wide, pressure=allowed)).safety.factor == pytest.approx(1, rel=2e-3)
    assert channel(wide, pressure=3e5).allowable_pressure == pytest.approx(allowed)


@pytest.mark.parametrize("section", [FLAT, LENS, {**LENS, "shape": "one-side-flat"}])
def test_the_factor_does_not_depend_on_the_mesh(section):
    coarse, fine = (pf.run(case(section, {"analysis.refine": refine}, pressure=1e5)).safety for refine in (1, 2))
    assert coarse.factor == pytest.approx(fine.factor, rel=0.005)
    assert not coarse.hot_spots


def test_a_measured_rectangle_is_the_rectangle(tmp_path):
    (file := tmp_path / "outline.csv").write_text("x [mm],z [mm]\n1,1\n10.4,1\n10.4,4\n1,4\n1,1\n")
    measured = channel({"shape": "measured", "file": str(file)}, pressure=1e5)
    drawn = channel(FLAT, pressure=1e5)
    assert measured.model_dump(exclude_none=True) == pytest.approx(drawn.model_dump(exclude_none=True), rel=1e-3)


def test_a_smoothed_polygon_is_the_circle_and_a_raw_one_warns():
    turn = np.linspace(0.05, 0.05 + 2 * pi, 30, endpoint=False)
    section = {"shape": "measured", "points": (2.996e-3 * np.column_stack([np.cos(turn), np.sin(turn)])).tolist()}
    smooth = channel({**section, "smooth": True}, pressure=1e5)
    assert smooth.allowable_pressure == pytest.approx(channel(pressure=1e5).allowable_pressure, rel=0.02)
    assert "smooth" in pf.run(case(section)).warnings[0]


def test_a_channel_that_suction_closes_has_no_solution():
    with pytest.raises(pf.SolutionError, match="collapses"):
        channel({"shape": "rectangle", "width": 0.04, "height": 5e-4}, pressure=-2e4)


def test_it_sweeps_and_sizes():
    table = pf.sweep(case(**HERMANN), {"design.pitch": ["30 mm", "60 mm"]}, jobs=1)
    assert table["states.s.channel.efficiency_factor"].is_monotonic_decreasing
    sizing = pf.size(
        case(), {"design.sheet.thickness": ("0.2 mm", "0.4 mm")}, ["states.s.channel.allowable_pressure >= 100 bar"]
    )
    hoop = 1e7 * (2.996e-3 + sizing.value / 4) / (sizing.value / 2)
    assert 190e6 < hoop < 190e6 / np.sqrt(0.75)  # von Mises, for any stress along the channel


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"design.section.width": 0.01}, 'design.section.width is not a key of the shape "circle"'),
        ({"design.section": {"shape": "lens", "width": 0.01}}, "design.section.height is missing"),
        ({"design.section": {"shape": "one-side-flat", "width": 0.01, "height": 0.006}}, "overhang"),
        ({"design.section": {"shape": "measured"}}, "Give one of"),
        ({"design.section": {"shape": "measured", "points": [[0, 0], [0.01, 0.01], [0.01, 0], [0, 0.01]]}}, "crosses"),
        ({"design.section.shape": "rectangel"}, "rectangle"),
        ({"design.pitch": "6 mm"}, "outer width"),
        ({"design.sheet.thickness": "0.5 m"}, "Check both units"),
        ({"design.tilt": "45 deg"}, "does not act"),
        ({"design.sheet.material": {"E": 2e11, "nu": 0.3}}, "design.sheet.material.conductivity"),
        ({"states.s.fluid": "propylene-glycol"}, "states.s.glycol_fraction is missing"),
        ({"states.s.fluid_temperature": None}, "states.s.fluid_temperature is missing"),
        ({"states.s.flow": None}, "needs a states.s.flow"),
        ({"states.s.weight": True}, "does not act"),
    ],
)
def test_bad_input_is_refused(settings, words):
    with pytest.raises(pf.InputError, match=words):
        case(ROUND, settings, **HERMANN)
