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
    """Creeping flow through the deformed gap. `uniformity` is Leibbrandt's index: 1 for the same speed everywhere.

    The efficiency factor F′ and the heat removal factor F_R need a loss coefficient.
    """

    mass_flow: KilogramsPerSecond
    pressure_drop: SmallPascals
    mean_speed: MetresPerSecond
    uniformity: Ratio
    reynolds: Ratio
    film_coefficient: WattsPerSquareMetreKelvin
    efficiency_factor: Ratio | None = None
    heat_removal_factor: Ratio | None = None
