"""What a thermal model found. Temperatures in K, heat flows in W/m², conductances in W/(m² K)."""

from platefem.results.record import (
    Kelvins,
    KelvinsApart,
    Metres,
    Ratio,
    Record,
    Share,
    Tally,
    WattsPerSquareMetre,
    WattsPerSquareMetreKelvin,
    WattsPerSquareMetreKelvinSquared,
)


class LayerResult(Record):
    """Heat across a cavity's gas, per kelvin between its walls.

    `conductance` is conduction and convection over the deformed gap; `flat_conductance` is that of the same gas in the
    gap as built. `radiative_conductance` adds to either, and is None if the walls' emittances are unknown.
    """

    conductance: WattsPerSquareMetreKelvin
    flat_conductance: WattsPerSquareMetreKelvin
    radiative_conductance: WattsPerSquareMetreKelvin | None
    rayleigh: Ratio
    nusselt: Ratio


class HeatFlowResult(Record):
    """absorbed = useful + gap_convection + gap_radiation + back + edge. What crosses the gap leaves the cover."""

    absorbed: WattsPerSquareMetre
    useful: WattsPerSquareMetre
    gap_convection: WattsPerSquareMetre
    gap_radiation: WattsPerSquareMetre
    back: WattsPerSquareMetre
    edge: WattsPerSquareMetre
    cover_convection: WattsPerSquareMetre
    cover_radiation: WattsPerSquareMetre


class CurvePoint(Record):
    temperature_difference: KelvinsApart
    efficiency: Share
    mean_gap: Metres


class CurveResult(Record):
    """η = eta0 - (a ΔT + b ΔT²) / G, fitted to the `points`. The absorber's `stagnation_temperature` is solved for."""

    eta0: Share
    a: WattsPerSquareMetreKelvin
    b: WattsPerSquareMetreKelvinSquared
    rms_error: Share
    stagnation_temperature: Kelvins
    points: list[CurvePoint]


class ThermalResult(Record):
    """The temperatures, of each cavity's gas and of parts by name, that a thermal model and the structure agreed on.

    `iterations` counts the structural solves. The rest comes from the collector's heat balance: `efficiency_factor` is
    F′, `heat_removal_factor` F_R and `loss_coefficient` U_L; `flat_efficiency` is that with the gap as built.
    """

    iterations: Tally
    gas_temperatures: list[Kelvins]
    temperatures: dict[str, Kelvins]
    efficiency: Share | None = None
    flat_efficiency: Share | None = None
    efficiency_factor: Ratio | None = None
    heat_removal_factor: Ratio | None = None
    loss_coefficient: WattsPerSquareMetreKelvin | None = None
    inlet_temperature: Kelvins | None = None
    outlet_temperature: Kelvins | None = None
    reynolds: Ratio | None = None
    heat_flows: HeatFlowResult | None = None
    curve: CurveResult | None = None
