import numpy as np
import pytest

from platefem.errors import InputError
from platefem.flow.duct import duct_flow, gnielinski
from platefem.flow.duct_section import DuctSection
from platefem.fluids.liquids import Liquid
from platefem.thermal.factors import (
    air_heater_factor,
    flooded_panel_factor,
    integrated_channel_factor,
    tube_on_plate_factor,
)

WATER = Liquid().properties(353.15)
ANGLES = np.linspace(0, 2 * np.pi, 97)


def rectangle(width, height):
    return [(0, 0), (width, 0), (width, height), (0, height)]


@pytest.mark.parametrize(
    ("outline", "friction", "nusselt"),
    [
        (3e-3 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]), 1, 48 / 11),
        (rectangle(5e-3, 5e-3), 0.889, 3.61),
        (rectangle(1, 1e-3)[::-1], 1.5, 140 / 17),
        ([(0, 0), (2, 0), (1, 3**0.5)], 5 / 6, 28 / 9),
    ],
    ids=["circle", "square", "slit", "triangle"],
)
def test_laminar_constants_match_the_exact_solutions(outline, friction, nusselt):
    section = DuctSection.polygon(outline)
    assert (section.friction_correction, section.nusselt) == pytest.approx((friction, nusselt), rel=2e-3)


def test_hermanns_factors_of_a_circle_are_a_quarter_of_pi():
    circle = DuctSection.circle(0.006)
    assert (circle.area_factor, circle.perimeter_factor) == pytest.approx((np.pi / 4, np.pi / 4))


@pytest.mark.parametrize(
    "outline",
    [
        [(0, 0), (1, 1)],
        [(0, 0), (1, 1), (2, 2)],
        [(0, 0), (2, 2), (2, 0), (0, 1)],
        [(1, 1)] * 3,
        "round",
        [(0, 0, 0)] * 4,
    ],
)
def test_a_bad_outline_is_refused(outline):
    with pytest.raises(InputError):
        DuctSection.polygon(outline)


def hermann(section):
    """F′ and pressure drop of his steel absorber, with channels 50 mm apart."""
    flow = duct_flow(section, WATER, 72 / 3600 * 0.05, 1)
    sheet = {"loss_coefficient": 3.5, "pitch": 0.05, "thickness": 0.5e-3, "conductivity": 15}
    wall = {"width": section.width, "perimeter": section.perimeter, "film_coefficient": flow.film_coefficient}
    return integrated_channel_factor(**sheet, **wall), flow.pressure_drop


def test_a_round_channel_follows_hermanns_equations_and_poiseuille():
    factor, drop = hermann(DuctSection.circle(5.992e-3))
    assert factor == pytest.approx(0.9226, rel=1e-3)
    assert drop == pytest.approx(128 * WATER.viscosity * 1e-3 / WATER.density / (np.pi * 5.992e-3**4))


def test_hermanns_flat_channel_gains_a_little_for_twice_the_pressure_drop():
    flat, round_ = hermann(DuctSection.polygon(rectangle(9.4e-3, 3e-3))), hermann(DuctSection.circle(5.992e-3))
    assert 0 < flat[0] - round_[0] < 0.03
    assert flat[1] / round_[1] == pytest.approx(2, rel=0.1)


def at_reynolds(reynolds, **options):
    return duct_flow(DuctSection.circle(0.01), WATER, reynolds * np.pi * 0.01 * WATER.viscosity / 4, 20, **options)


def test_turbulent_flow_matches_blasius_and_the_ht_library():
    assert at_reynolds(3e4).friction_factor == pytest.approx(0.3164 / 3e4**0.25, rel=0.02)
    assert gnielinski(1e5, 1.2, 0.0185) == pytest.approx(254.626827)


@pytest.mark.parametrize("reynolds", [2300, 4000])
def test_the_transition_has_no_jump_and_a_warning(reynolds):
    below, above = at_reynolds(reynolds - 0.01), at_reynolds(reynolds + 0.01)
    assert (below.pressure_drop, below.nusselt) == pytest.approx((above.pressure_drop, above.nusselt), rel=1e-4)
    assert len(below.warnings + above.warnings) == 1


def test_minor_losses_add_dynamic_pressures():
    plain, bent = at_reynolds(1000), at_reynolds(1000, minor_losses=3)
    assert bent.pressure_drop - plain.pressure_drop == pytest.approx(1.5 * WATER.density * plain.speed**2)


@pytest.mark.parametrize(
    ("loss", "expected"), [(4, (0.881, 0.921, 0.993)), (1, (0.967, 0.979, 0.9983)), (0.4, (0.987, 0.991, 0.9993))]
)
def test_efficiency_factors_match_mosss_table_1(loss, expected):
    tube = {"loss_coefficient": loss, "bond_width": 0, "inner_diameter": 0.012, "film_coefficient": 4.36 * 0.44 / 0.012}
    film = DuctSection.slit(1, 0.002, heated_walls=1).nusselt * 0.44 / 0.004
    found = (
        tube_on_plate_factor(**tube, pitch=0.15, thickness=1e-3, conductivity=205),
        tube_on_plate_factor(**tube, pitch=0.06, thickness=1.6e-3, conductivity=16),
        flooded_panel_factor(loss_coefficient=loss, film_coefficient=film, thickness=0.8e-3, conductivity=16),
    )
    assert found == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize(("film", "expected"), [(372.86, 0.989), (343.25, 0.988), (625.53, 0.994)])
def test_a_liquid_layer_matches_leibbrandt(film, expected):
    assert flooded_panel_factor(loss_coefficient=4, film_coefficient=film) == pytest.approx(expected, abs=5e-4)


def test_the_air_heater_solves_the_balances_of_its_two_plates():
    loss, top, radiative, bottom = 6, 15, 7, 12
    # Unit sunshine, with the air in the duct at the ambient temperature.
    plates = np.linalg.solve([[loss + top + radiative, -radiative], [-radiative, radiative + bottom]], [1, 0])
    factor = air_heater_factor(
        loss_coefficient=loss, film_coefficient=top, radiative_coefficient=radiative, bottom_film_coefficient=bottom
    )
    assert factor == pytest.approx(plates @ (top, bottom))
