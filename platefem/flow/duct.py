"""Developed flow along a smooth duct: pressure drop and film coefficient, laminar or turbulent."""

from dataclasses import dataclass
from math import inf, log, sqrt

from platefem.flow.duct_section import DuctSection
from platefem.fluids.gases import FluidProperties
from platefem.ranges import require_between, require_positive

LAMINAR_UP_TO = 2300.0
TURBULENT_FROM = 4000.0


@dataclass(frozen=True)
class DuctFlow:
    """Mean `speed`, m/s; Darcy's `friction_factor`; `pressure_drop`, Pa; `film_coefficient`, W/(m² K)."""

    speed: float
    reynolds: float
    friction_factor: float
    pressure_drop: float
    nusselt: float
    film_coefficient: float
    warnings: tuple[str, ...]


def duct_flow(
    section: DuctSection, fluid: FluidProperties, mass_flow: float, length: float, minor_losses: float = 0.0
) -> DuctFlow:
    """`mass_flow`, kg/s, through one duct of `length`, m: Δp = (f l / D_h + Σζ) ρ v² / 2, with Σζ = `minor_losses`.

    Laminar flow takes the section's φ and Nu, turbulent flow the round tube's correlations at the hydraulic
    diameter; between the two, f and Nu are linear in Re.
    """
    require_positive(mass_flow=mass_flow, length=length)
    require_between(0, inf, minor_losses=minor_losses)
    diameter = section.hydraulic_diameter
    speed = mass_flow / (fluid.density * section.area)
    reynolds = fluid.density * speed * diameter / fluid.viscosity
    share = min(max((reynolds - LAMINAR_UP_TO) / (TURBULENT_FROM - LAMINAR_UP_TO), 0), 1)
    laminar, turbulent = min(reynolds, LAMINAR_UP_TO), max(reynolds, TURBULENT_FROM)
    smooth = (0.79 * log(turbulent) - 1.64) ** -2  # Petukhov
    friction = (1 - share) * section.friction_correction * 64 / laminar + share * smooth
    nusselt = (1 - share) * section.nusselt + share * gnielinski(turbulent, fluid.prandtl, smooth)

    warnings = fluid.warnings
    if 0 < share < 1:
        warnings += (
            f"The flow in the duct, at a Reynolds number of {reynolds:.0f}, is between laminar and turbulent: "
            "its pressure drop and heat transfer are interpolated and uncertain.",
        )
    if reynolds > 5e6:
        warnings += (f"The duct's Reynolds number is {reynolds:.3g}; the turbulent correlations end at 5e6.",)
    entry = 0.05 * reynolds * max(fluid.prandtl, 1) * diameter
    if share == 0 and entry > length / 2:
        warnings += (
            f"The laminar flow needs about {entry:.2g} m to develop, in a duct of {length:.3g} m. It is taken as "
            "developed, which understates the heat transfer and the pressure drop.",
        )
    return DuctFlow(
        speed=speed,
        reynolds=reynolds,
        friction_factor=friction,
        pressure_drop=(friction * length / diameter + minor_losses) * fluid.density * speed**2 / 2,
        nusselt=nusselt,
        film_coefficient=nusselt * fluid.conductivity / diameter,
        warnings=warnings,
    )


def slit_film_coefficient(gap: float, fluid: FluidProperties) -> float:
    """h, W/(m² K), of developed laminar flow in a wide `gap` that is heated through one wall."""
    slit = DuctSection.slit(1.0, gap, heated_walls=1)
    return slit.nusselt * fluid.conductivity / slit.hydraulic_diameter


def gnielinski(reynolds: float, prandtl: float, friction_factor: float) -> float:
    """Nu = (f/8)(Re - 1000) Pr / (1 + 12.7 √(f/8) (Pr^⅔ - 1)), for turbulent flow in a tube."""
    eighth = friction_factor / 8
    return eighth * (reynolds - 1000) * prandtl / (1 + 12.7 * sqrt(eighth) * (prandtl ** (2 / 3) - 1))
