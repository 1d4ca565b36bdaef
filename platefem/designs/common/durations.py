"""How long the loads of a state last, which decides the strength of glass.

A combination takes the duration of its shortest load. What is left without that load is checked too, and so on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from platefem.checks.glass import duration_factor, seconds
from platefem.designs.common.structure import ROOM_TEMPERATURE, Structure
from platefem.fem.model.loads import Loads
from platefem.fem.model.model import Cavity

WEATHER = 5e3  # Pa. The air's pressure strays no further from that at filling, but by a difference in altitude.
# Keys whose load always lasts, or that give no load of their own.
_LASTING = {"weight", "altitude", "residual_pressure", "liquid_pressure", "drained", "fluid", "glycol_fraction"}
_LASTING |= {"fluid_temperature", "temperature", "ambient_pressure", "thermal_strain", "fluid_pressure"}
_LASTING |= {"combination"}


class Action(NamedTuple):
    """One of a state's loads, and the values of the state's keys `without` it."""

    name: str
    duration: str | float
    without: dict[str, Any]


def combinations(design: Structure, state: Any, cavities: Sequence[Cavity]) -> Iterator[tuple[Loads, str | float, str]]:
    """The loads, their duration and, if they are not the whole state, their names; the whole state first."""
    whole = design.loads(state)

    def without(actions: Sequence[Action]) -> Loads:
        left = state.model_copy(update={k: v for action in actions for k, v in action.without.items()})
        return replace(design.loads(left), exposure=whole.exposure)

    def lasting(loads: Loads, duration: str | float) -> Loads:
        return replace(loads, exposure=replace(loads.exposure, duration=seconds(duration)))

    actions = [action for action in _actions(design, state, cavities) if without([action]) != whole]
    actions.sort(key=lambda action: -duration_factor(action.duration))
    if state.load_duration is not None and actions:
        # It is that of the loads whose keys do not say how long they last, or else that of the shortest.
        stated = next((action for action in actions if action.name == "the given loads"), actions[0])
        actions = [x._replace(duration=state.load_duration) if x is stated else x for x in actions]
    shortest = max((action.duration for action in actions), key=duration_factor, default="permanent")
    first = shortest if state.load_duration is None else state.load_duration
    yield lasting(whole, first), first, ""
    durations = {duration_factor(x): x for x in ["permanent", *(action.duration for action in actions)]}
    for factor in sorted((x for x in durations if x < duration_factor(first)), reverse=True):
        shorter = [action for action in actions if duration_factor(action.duration) > factor]
        names = [action.name for action in actions if action not in shorter]
        yield (
            lasting(without(shorter), durations[factor]),
            durations[factor],
            " and ".join(names) or "the permanent loads",
        )


def _actions(design: Structure, state: Any, cavities: Sequence[Cavity]) -> Iterator[Action]:
    fields = type(state).model_fields
    left = {key: field.get_default(call_default_factory=True) for key, field in fields.items() if key not in _LASTING}

    def taken(*keys: str) -> dict[str, Any]:
        return {key: left.pop(key) for key in keys if key in left}

    yield Action("wind", "gust", taken("wind_pressure"))
    yield Action("the barrier load", "crowd", taken("line_load", "point_load"))
    yield Action("snow", "snow", taken("snow_pressure"))
    fills = [cavity.fill.pressure for cavity in cavities if cavity.fill]
    climate = taken("gas_temperature", "temperature_difference")
    if fills and len(fills) == len(cavities):
        climate |= taken("cavity_pressure")  # in a sealed cavity, a set pressure stands for the climate's
    if getattr(state, "gas_temperature", None) is not None:
        # Parts that were joined at another temperature than a room's stay strained for good.
        lasting = dict.fromkeys(state.temperatures, ROOM_TEMPERATURE) if design.assembly_temperature else {}
        climate |= taken("temperatures", "temperature_maps") | {"temperatures": lasting}
    air = getattr(state, "ambient_pressure", None)
    if air is not None and fills and max(abs(air - fill) for fill in fills) <= WEATHER:
        climate["ambient_pressure"] = float(np.mean(fills))
    yield Action("the climate", "climate", climate)
    yield Action("the given loads", "permanent", left)
