"""What a run finds for an absorber or pillow plate, in SI units."""

from platefem.results.record import Metres, Pascals, Record, Share


class AbsorberResult(Record):
    """`height` is the largest clear gap, and `thinning` the largest share of its thickness that a sheet has lost.

    `allowable_pressure` brings the safety factor to 1 when it is cycled from none. `rated_pressure` is a quarter of
    the pressure that the part is sure to hold, which is `burst_pressure` unless the metal may crack before that.
    It is never above the pressure that inflated the part.
    """

    height: Metres
    thinning: Share
    allowable_pressure: Pascals | None = None
    burst_pressure: Pascals | None = None
    rated_pressure: Pascals | None = None
