"""What a forming rig's hand calculation gives for one pressure."""

from platefem.results.record import Metres, Newtons, NewtonsPerMetre, Pascals, Ratio, Record, StressPascals


class RigResult(Record):
    """SI units. The bolts' and the sheet's values are None if the case has no bolts or no sheet."""

    plate_stress: StressPascals
    plate_deflection: Metres
    yield_pressure: Pascals | None = None
    safety_factor: Ratio | None = None  # The clamp plate's: its yield pressure over this pressure.
    line_load: NewtonsPerMetre
    bolt_load: Newtons | None = None
    bolt_preload: Newtons | None = None
    bolt_stress: StressPascals | None = None
    bolt_stretch: Metres | None = None
    separation_pressure: Pascals | None = None
    separates: bool | None = None
    min_bend_radius: Metres | None = None
    forming_pressure: Pascals | None = None
