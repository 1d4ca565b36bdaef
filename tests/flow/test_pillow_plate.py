"""Piper's correlations, worked by hand, and when an absorber takes them."""

import numpy as np
import pytest

from platefem.designs.absorber.flow import turbulent_flow
from platefem.designs.common.flow import Flowing, Opening
from platefem.flow.pillow_plate import PillowChannel, pillow_flow
from platefem.mesh.gap_field import GapField

WATER = Flowing(fluid_temperature="25 degC").properties
PORTS = Opening(edge="bottom"), Opening(edge="top")


def at_reynolds(reynolds, across, along, height):
    gap = height / np.sqrt(2)
    channel = PillowChannel(across, along, 0.0072, height, gap, 0.5 * gap, 1.0)
    return pillow_flow(channel, WATER, reynolds * WATER.viscosity * 0.5 / 2)


@pytest.mark.parametrize(
    ("plate", "friction", "nusselt"),
    [
        ((0.072, 0.042, 0.0034), 2.4068 * 4000**-0.38, 0.030694 * 4000**0.75),
        ((0.042, 0.042, 0.004), 2.9105 * 4000**-0.25857, 0.045524 * 4000**0.79833),
        ((0.042, 0.072, 0.003), 1.3514 * 4000**-0.20071, 0.044843 * 4000**0.77829),
    ],
)
def test_each_pattern_has_its_friction_and_heat_transfer(plate, friction, nusselt):
    flow = at_reynolds(4000, *plate)
    diameter = np.sqrt(2) * plate[2]
    assert (flow.reynolds, flow.friction_factor) == pytest.approx((4000, friction), rel=1e-3)
    assert flow.film_coefficient == pytest.approx(
        nusselt * WATER.prandtl**0.4 * WATER.conductivity / diameter, rel=1e-3
    )
    assert flow.pressure_drop == pytest.approx(
        (friction / diameter / 2 + 1.5) * WATER.density * flow.speed**2, rel=1e-3
    )
    assert not flow.warnings


def test_what_lies_outside_the_ranges_is_named():
    (warning,) = at_reynolds(12000, 0.072, 0.042, 0.009).warnings
    assert "Reynolds number is 1.2e+04, not 1000 to 8000" in warning
    assert "height over the pitch" in warning
    assert "diameter" not in warning


@pytest.mark.parametrize(
    ("reynolds", "ports", "is_pillow", "serves", "words"),
    [
        (50, PORTS, True, False, None),
        (500, PORTS, True, False, "between creeping and turbulent"),
        (4000, PORTS, True, True, None),
        (4000, PORTS, False, False, "need staggered spots"),
        (4000, (PORTS[0], Opening(edge="left")), True, False, "opposite edges"),
        (4000, (PORTS[0], Opening(edge="top", width=0.1)), True, True, "narrow ports"),
    ],
)
def test_correlations_serve_only_a_turbulent_pillow_plate(reynolds, ports, is_pillow, serves, words):
    gap, mass_flow = GapField.uniform(0.5, 1.0, 0.004), reynolds * WATER.viscosity * 0.5 / 2
    flow, warnings = turbulent_flow(gap, WATER, mass_flow, ports, (0.072, 0.042), 0.0072, is_pillow)
    assert (flow is not None) == serves
    assert words in warnings[0] if words else not warnings
