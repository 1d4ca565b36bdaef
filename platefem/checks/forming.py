"""Hydroforming by hand: a sheet of constant thickness as part of a cylindrical pressure vessel. SI units."""

from platefem.ranges import require_positive


def min_bend_radius(flow_stress: float, thickness: float, pressure: float) -> float:
    """The smallest radius that a pressure forms, r = σ t/p."""
    require_positive(flow_stress=flow_stress, thickness=thickness, pressure=pressure)
    return flow_stress * thickness / pressure


def forming_pressure(flow_stress: float, thickness: float, radius: float) -> float:
    """The pressure that forms a radius, p = σ t/r."""
    require_positive(flow_stress=flow_stress, thickness=thickness, radius=radius)
    return flow_stress * thickness / radius
