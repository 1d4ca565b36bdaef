"""Analyses beyond the states themselves. A design lists them, and the runner does them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from platefem.fem.model.loads import Loads

if TYPE_CHECKING:
    from platefem.thermal.collector import CollectorNetwork, Conditions


@dataclass(frozen=True)
class AllowableLoad:
    """Find the pressure whose `loads`, cycled from none, bring the elastic safety factor to 1, from `start` on."""

    loads: Callable[[float], Loads]
    start: float
    temperature: float | None = None  # the highest that the metal has in service


@dataclass(frozen=True)
class EfficiencyTest:
    """Solve structure and `network` together with the fluid this far above the air. The `parts` named expand."""

    network: "CollectorNetwork"
    conditions: "Conditions"
    parts: tuple[str, ...]
    temperature_differences: list[float]
