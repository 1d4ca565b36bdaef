"""Turbulent flow inside a pillow plate with staggered spot welds, by the correlations of Piper and others.

Darcy's ζ = n₁ Re^n₂ and Nu = n₃ Re^n₄ Pr^0.4. With s the pitch across the flow, the coefficients depend on three
lengths over s: a, the distance between like rows along the flow; b, the spot's diameter; and c, the inner height.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import log

from platefem.flow.duct import DuctFlow
from platefem.fluids.gases import FluidProperties
from platefem.ranges import require_positive

REYNOLDS = (1000.0, 8000.0)
PRANDTL = (1.0, 150.0)
SLACK = 0.03  # the ranges are printed to two digits
PORT_LOSS = 3.0  # velocity heads, for inlet and outlet together (Arsenyeva and others)


@dataclass(frozen=True)
class Fit:
    """One pattern `a`, the ranges of `b` and `c` that it was fitted over, and (n₁, n₂, n₃, n₄) from b and c."""

    a: float
    b: tuple[float, float]
    c: tuple[float, float]
    coefficients: Callable[[float, float], tuple[float, float, float, float]]


FITS = (
    Fit(
        0.58,
        (0.10, 0.14),
        (0.042, 0.083),
        lambda b, c: (8.74 * b + 17 * c + 0.73, -0.38, 0.0775 * b + 0.38 * c + 0.005, 0.75),
    ),
    Fit(
        1.0,
        (0.17, 0.24),
        (0.071, 0.143),
        lambda b, c: (
            -15.3 * b + 1.4 * c + 5.4,
            1.725 * b + 1.11 * c - 0.66,
            0.03 * b + 0.76 * c - 0.032,
            0.905 - 1.12 * c,
        ),
    ),
    Fit(
        1.71,
        (0.17, 0.24),
        (0.071, 0.17),
        lambda b, c: (
            1.35 * b + 2.8 * c + 0.92,
            0.3 * b + 0.53 * c - 0.29,
            -0.163 * b + 0.711 * c + 0.022,
            0.29 * b - c + 0.8,
        ),
    ),
)


@dataclass(frozen=True)
class PillowChannel:
    """The inside of a plate, m: the pitch `across` the flow, that of like rows `along` it, and the welds' `spot`.

    `height` is the largest clear gap and `mean_gap` its mean outside the welds; `flow_area`, m², is volume over length.
    """

    across: float
    along: float
    spot: float
    height: float
    mean_gap: float
    flow_area: float
    length: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))


def pillow_flow(channel: PillowChannel, fluid: FluidProperties, mass_flow: float, port_share: float = 1.0) -> DuctFlow:
    """Δp = ζ (L / D_h) ρ v² / 2, plus the loss at ports that span `port_share` of the width.

    Outside its ranges the nearest plate that was fitted stands in, the powers of Re and Pr continue, and it warns.
    """
    require_positive(mass_flow=mass_flow, port_share=port_share)
    diameter, speed = 2 * channel.mean_gap, mass_flow / (fluid.density * channel.flow_area)
    reynolds = fluid.density * speed * diameter / fluid.viscosity
    a, b, c = (length / channel.across for length in (channel.along, channel.spot, channel.height))
    fit = min(FITS, key=lambda fit: abs(log(a / fit.a)))
    n1, n2, n3, n4 = fit.coefficients(_nearest(b, fit.b), _nearest(c, fit.c))
    friction, nusselt = n1 * reynolds**n2, n3 * reynolds**n4 * fluid.prandtl**0.4
    ranges = {
        "the Reynolds number": (reynolds, REYNOLDS),
        "the Prandtl number": (fluid.prandtl, PRANDTL),
        "the pitch along the flow over that across it": (a, (fit.a, fit.a)),
        "the weld's diameter over the pitch across the flow": (b, fit.b),
        "the height over the pitch across the flow": (c, fit.c),
    }
    return DuctFlow(
        speed=speed,
        reynolds=reynolds,
        friction_factor=friction,
        pressure_drop=(friction * channel.length / diameter + PORT_LOSS / port_share**2) * fluid.density * speed**2 / 2,
        nusselt=nusselt,
        film_coefficient=nusselt * fluid.conductivity / diameter,
        warnings=(*fluid.warnings, *_outside(ranges)),
    )


def _nearest(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


def _outside(ranges: dict[str, tuple[float, tuple[float, float]]]) -> Iterator[str]:
    faults = [
        f"{name} is {value:.4g}, not {low:g}" + f" to {high:g}" * (high > low)
        for name, (value, (low, high)) in ranges.items()
        if not low * (1 - SLACK) <= value <= high * (1 + SLACK)
    ]
    if faults:
        yield (
            f"the turbulent flow is outside the range of its correlations: {'; '.join(faults)}. The pressure drop and "
            "the film coefficient are those of the nearest plate that was fitted, and only an estimate."
        )
