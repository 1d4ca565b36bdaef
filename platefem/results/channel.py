"""What a run finds for a channel, in SI units."""

from platefem.results.record import (
    KilogramsPerSecond,
    Metres,
    MetresPerSecond,
    NewtonsPerMetre,
    Pascals,
    Ratio,
    Record,
    SmallPascals,
    SquareMetres,
    StressPascals,
    WattsPerSquareMetreKelvin,
)


class ChannelResult(Record):
    """One channel under its pressure. The section's measures are those of the deformed inside.

    `bond_stress` is the von Mises stress where the walls meet the bond, and `bond_pull`, N/m, the force that peels
    it. `bulge` is the growth in height. `allowable_pressure` brings the safety factor to 1, cycled from none.
    The values from `mass_flow` on need a flow, and the last two a loss coefficient.
    """

    bond_stress: StressPascals
    bond_pull: NewtonsPerMetre
    bulge: Metres
    allowable_pressure: Pascals | None
    width: Metres
    height: Metres
    area: SquareMetres
    perimeter: Metres
    hydraulic_diameter: Metres
    area_factor: Ratio
    perimeter_factor: Ratio
    friction_correction: Ratio
    laminar_nusselt: Ratio
    mass_flow: KilogramsPerSecond | None = None
    speed: MetresPerSecond | None = None
    reynolds: Ratio | None = None
    friction_factor: Ratio | None = None
    pressure_drop: SmallPascals | None = None
    nusselt: Ratio | None = None
    film_coefficient: WattsPerSquareMetreKelvin | None = None
    efficiency_factor: Ratio | None = None
    heat_removal_factor: Ratio | None = None
