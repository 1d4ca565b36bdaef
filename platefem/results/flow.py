"""What a run finds for liquid that flows through a thin gap, in SI units."""

from platefem.results.record import (
    KilogramsPerSecond,
    MetresPerSecond,
    Ratio,
    Record,
    SmallPascals,
    WattsPerSquareMetreKelvin,
)


class FlowResult(Record):
    """The flow through the deformed gap. `uniformity` is Leibbrandt's index: 1 for the same speed everywhere.

    It is creeping flow, unless it has the Darcy `friction_factor` and `nusselt` number of a turbulent correlation.
    The efficiency factor F′ and the heat removal factor F_R need a loss coefficient.
    """

    mass_flow: KilogramsPerSecond
    pressure_drop: SmallPascals
    mean_speed: MetresPerSecond
    uniformity: Ratio
    reynolds: Ratio
    film_coefficient: WattsPerSquareMetreKelvin
    friction_factor: Ratio | None = None
    nusselt: Ratio | None = None
    efficiency_factor: Ratio | None = None
    heat_removal_factor: Ratio | None = None
