"""How long a state's load lasts and how warm its parts are, as the interlayer of a laminate feels it."""

from collections.abc import Mapping
from typing import Any

from platefem.checks.glass import seconds
from platefem.fem.model.loads import Exposure

# The keys of a state that give a load, from the shortest to the longest.
_DURATIONS = {"wind_pressure": "gust", "line_load": "crowd", "point_load": "crowd"}
_DURATIONS |= dict.fromkeys(("gas_temperature", "temperature_difference"), "climate") | {"snow_pressure": "snow"}


def exposure_of(state: Any, temperatures: Mapping[str, float]) -> Exposure:
    """The duration of the shortest load. A part without a temperature is as hot as the hottest gas or liquid."""
    shortest = next((duration for key, duration in _DURATIONS.items() if getattr(state, key, None)), "permanent")
    given = [getattr(state, key, None) for key in ("gas_temperature", "fluid_temperature", "temperature")]
    known = [x for value in given for x in (value if isinstance(value, tuple) else (value,)) if x]
    return Exposure(seconds(state.load_duration or shortest), temperatures, max(known, default=None))
