"""Natural convection in a tilted gas layer, by the correlations of ISO 15099.

The tilt is in radians: 0 is a level layer heated from below, π/2 an upright one, π a level one heated from above.
The aspect ratio is the layer's length up the slope over its gap.
"""

import numpy as np
from numpy.typing import ArrayLike

from platefem.arrays import Array
from platefem.constants import ATMOSPHERE, GRAVITY
from platefem.errors import InputError
from platefem.fluids.gases import Gas
from platefem.ranges import require_between

# Sixty degrees, less round-off: the correlations do not meet there, so "60 deg" must fall on one known side.
STEEP = np.pi / 3 - 1e-9
UPRIGHT = np.pi / 2


def rayleigh(gas: Gas, gap: ArrayLike, first: float, second: float, pressure: float = ATMOSPHERE) -> Array:
    """Ra = ρ² g cp |ΔT| gap³ / (μ k T) between walls at `first` and `second`, K, with properties at their mean T."""
    mean = (first + second) / 2
    fluid = gas.properties(mean, pressure)
    buoyancy = fluid.density**2 * GRAVITY * abs(first - second) / mean
    return buoyancy * fluid.specific_heat / (fluid.viscosity * fluid.conductivity) * np.asarray(gap, dtype=float) ** 3


def nusselt(rayleigh: ArrayLike, tilt: float, aspect_ratio: ArrayLike) -> Array:
    """The heat that crosses the layer over that which still gas would conduct."""
    require_between(0, np.pi + 1e-9, tilt=tilt)
    ra, aspect = np.asarray(rayleigh, dtype=float), np.asarray(aspect_ratio, dtype=float)
    if not ((ra >= 0).all() and (aspect > 0).all()):
        raise InputError("A gas layer needs a Rayleigh number of at least 0 and a positive aspect ratio.")
    if tilt < STEEP:
        return _hollands(ra, tilt)
    upright = _upright(ra, aspect)
    if tilt >= UPRIGHT:
        return 1 + (upright - 1) * np.sin(tilt)
    share = (tilt - STEEP) / (UPRIGHT - STEEP)
    return (1 - share) * _at_sixty_degrees(ra, aspect) + share * upright


def convection_warnings(rayleigh: float, tilt: float, aspect_ratio: float) -> tuple[str, ...]:
    """Sentences on each way in which the layer lies outside the data behind its correlation."""
    if tilt < STEEP:
        highest, aspects = 1e5, (20, np.inf)
    elif tilt < UPRIGHT - 1e-9:
        highest, aspects = 2e7, (5, 100)
    else:
        highest, aspects = 2e7, (5, np.inf)
    # Gas that does not move needs no correlation.
    if nusselt(rayleigh, tilt, aspect_ratio) < 1.01:
        return ()
    layer = f"The gas layer, tilted {np.degrees(tilt):.0f}° from heated-from-below,"
    found = []
    if rayleigh > highest:
        found.append(f"{layer} reaches a Rayleigh number of {rayleigh:.3g}; its correlation ends at {highest:.0e}.")
    if not aspects[0] <= aspect_ratio <= aspects[1]:
        span = f"starts at {aspects[0]}" if aspect_ratio < aspects[0] else f"ends at {aspects[1]}"
        found.append(f"{layer} is {aspect_ratio:.3g} times as long as it is thick; its correlation {span}.")
    return tuple(found)


def _hollands(ra: Array, tilt: float) -> Array:
    driving = np.maximum(ra * np.cos(tilt), 1708)
    rolls = 1.44 * (1 - 1708 / driving) * (1 - 1708 * np.sin(1.8 * tilt) ** 1.6 / driving)
    return 1 + rolls + np.maximum(np.cbrt(driving / 5830) - 1, 0)


def _at_sixty_degrees(ra: Array, aspect: Array) -> Array:
    onset = 0.5 / (1 + np.minimum(ra / 3160, 1e10) ** 20.6) ** 0.1
    return np.maximum((1 + (0.0936 * ra**0.314 / (1 + onset)) ** 7) ** (1 / 7), (0.104 + 0.175 / aspect) * ra**0.283)


def _upright(ra: Array, aspect: Array) -> Array:
    number = 1 + 1.7596678e-10 * ra**2.2984755
    # The three fits miss each other by 0.6 %. A heat balance may have no root at a jump, so a short ramp joins them.
    for start, fit in ((1e4, 0.028154 * ra**0.4134), (5e4, 0.0673838 * np.cbrt(ra))):
        share = np.clip((ra / start - 1) / 0.02, 0, 1)
        number = (1 - share) * number + share * fit
    return np.maximum(number, 0.242 * (ra / aspect) ** 0.272)
