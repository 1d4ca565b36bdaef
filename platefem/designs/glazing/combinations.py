"""The combinations of a code's actions, as states.

The variable actions that push one way are combined, with each leading in turn: γG G + γQ Q₁ + γQ Σ ψ₀ Qᵢ. A combination
takes the kmod of its shortest action, so it is repeated without that action, and so on down to the permanent ones.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple

from platefem.checks.codes import (
    CLIMATE_SOURCE,
    DIN,
    FACTORS,
    PLAIN_K_C,
    PRESSURE_PER_ALTITUDE,
    CodeStrength,
    CodeValue,
)
from platefem.designs.glazing.actions import GlazingActions
from platefem.fem.model.model import GasFill
from platefem.inputs import Conflict, Input, Number, Size, Temperature
from platefem.materials.interlayers import COLDEST, LOOSE, RIGID, Interlayer
from platefem.materials.material import GIVEN

BONDS = {"loose": LOOSE, "rigid": RIGID}
DURATIONS = {"permanent": "permanent", "snow": "snow", "climate": "climate", "barrier": "crowd", "wind": "gust"}
WORKS = (70e3, 110e3)  # Pa: a fill within these was sealed at the air's pressure


class Combination(Input):
    """Marks a state that `[actions]` made: its factor on each action, and what it is checked for.

    `shortest` is the kind of action that gives its kmod. With a `bond`, laminates do not take their own modulus.
    """

    limit: Literal["strength", "deflection"]
    terms: dict[str, Number]
    shortest: str
    bond: Literal["loose", "rigid"] | None = None
    interlayer_temperature: Temperature | None = None
    max_deflection: Size | None = None


class VariableAction(NamedTuple):
    """A variable action, and the `kind` that gives its ψ₀ and its kmod."""

    name: str
    kind: str


@dataclass(frozen=True)
class Combiner:
    """`actions` on a glazing with these `fills` and `interlayers`, and this `span` for its deflection.

    `downwards` is the share of gravity that pushes the glass inwards. `held_all_round` is without a free edge or hole.
    """

    actions: GlazingActions
    fills: Sequence[GasFill]
    interlayers: Sequence[Interlayer]
    span: float
    downwards: float
    held_all_round: bool

    def states(self) -> dict[str, dict[str, Any]]:
        """The keys of each state, by its name."""
        pressures = [fill.pressure for fill in self.fills]
        if pressures and not (WORKS[0] < min(pressures) == max(pressures) < WORKS[1]):
            raise Conflict(
                "`actions` count the climate from the air at the works, so each gap's `design.fill` must have that "
                "one pressure. Give it by `pressure` or `altitude`."
            )
        seasons = ("summer", "winter") if self.fills else ("",)
        states: dict[str, dict[str, Any]] = {}
        for limit, season in product(("strength", "deflection"), seasons):
            for bond, inwards in product(self._bonds(limit, season), (True, False)):
                for group, lead in ((x, lead) for x in self._groups(inwards, season, limit) for lead in x or [None]):
                    terms = self._terms(limit, season, inwards, group, lead)
                    names = [lead.name if lead else "permanent", *(x.name for x in reversed(group) if x != lead)]
                    if season not in ("", *names):  # only its altitude acts
                        names += ["alone", season] if group else [season]
                    names += ["rigid"] * (bond == "rigid")
                    name = "_".join(["ULS" if limit == "strength" else "SLS", *names])
                    if name in states and states[name]["combination"].terms != terms:
                        name += "_lifting"
                    if terms:
                        states[name] = self._state(limit, season, terms, group[-1].kind if group else "permanent", bond)
        if not states:
            raise Conflict("`actions` has no load on this glass. Give the wind, or another load.")
        return states

    @property
    def _winds(self) -> dict[str, float]:
        least = floor.value if (floor := self.actions.wind_floor) else 0.0
        return {"wind": max(self.actions.wind_pressure, least), "suction": -max(self.actions.wind_suction, least)}

    @property
    def _tabulated(self) -> bool:
        return self.actions.code != DIN and any(film.material for film in self.interlayers)

    def _groups(self, inwards: bool, season: str, limit: str) -> list[tuple[VariableAction, ...]]:
        """The sets of actions that push one way, each from the longest to the shortest."""
        actions, wind = self.actions, "wind" if inwards else "suction"
        lasting = [VariableAction("snow", "snow")] * bool(inwards and actions.snow_pressure)
        lasting += [VariableAction(season, "climate")] * bool(season)
        # A person's line load and point load are alternatives.
        barriers = [
            [VariableAction(name, "barrier")]
            for name, load in (("line", actions.line_load), ("point", actions.point_load))
            if load and (load.side == "outside") == inwards
        ]
        gust = [VariableAction(wind, "wind")] * bool(self._winds[wind])
        wholes = [(*lasting, *barrier, *gust) for barrier in barriers or [[]]]
        # Fewer loads deflect the glass further only if they last, and its interlayer creeps under them.
        if limit == "deflection" and not (self._tabulated and (self.downwards or actions.snow_pressure or barriers)):
            return wholes
        least = int(limit == "deflection" and not self.downwards)
        return list(dict.fromkeys(whole[:count] for whole in wholes for count in range(least, len(whole) + 1)))

    def _bonds(self, limit: str, season: str) -> list[Any]:
        """A stiff laminate draws more of the load in a sealed unit, so its strength is also checked as if rigid."""
        if not self.interlayers:
            return [None]
        if self.actions.code == DIN:
            return ["loose", "rigid"] if season and limit == "strength" else ["loose"]
        cold = self._tabulated and season == "winter" and self._temperature(season) < COLDEST
        return [None, "rigid"] if cold and limit == "strength" else [None]

    def _terms(
        self, limit: str, season: str, inwards: bool, group: Sequence[VariableAction], lead: VariableAction | None
    ) -> dict[str, float]:
        def partial(name: str) -> float:
            return self.actions.factor(name).value if limit == "strength" else 1.0

        terms = {}
        if self.downwards:
            terms["weight"] = partial("gamma_G" if (self.downwards > 0) == inwards else "gamma_G_favourable")
        if season:
            terms[f"{season} altitude"] = partial("gamma_G")
        for action in group:
            accompanying = 1.0 if action == lead else self.actions.factor(f"psi_{action.kind}").value
            terms[action.name] = round(partial("gamma_Q") * accompanying, 12)
        return terms

    def _temperature(self, season: str) -> float:
        return max(fill.temperature for fill in self.fills) + getattr(self.actions, season).temperature

    def _state(self, limit: Any, season: str, terms: dict[str, float], shortest: str, bond: Any) -> dict[str, Any]:
        actions, warmth = self.actions, self.actions.interlayer_temperature
        state: dict[str, Any] = {
            "wind_pressure": sum(terms.get(name, 0.0) * wind for name, wind in self._winds.items()),
            "snow_pressure": terms.get("snow", 0.0) * actions.snow_pressure,
            "weight": "weight" in terms,
            "load_duration": DURATIONS[shortest],
        }
        for name, load in (("line", actions.line_load), ("point", actions.point_load)):
            if load and name in terms:
                state[f"{name}_load"] = load.model_copy(update={"value": terms[name] * load.value})
        if season:
            climate, share = getattr(actions, season), terms.get(season, 0.0)
            higher = terms[f"{season} altitude"] * climate.altitude
            state["gas_temperature"] = tuple(fill.temperature + share * climate.temperature for fill in self.fills)
            state["ambient_pressure"] = (
                self.fills[0].pressure + share * climate.pressure - PRESSURE_PER_ALTITUDE * higher
            )
            own = self._temperature(season)
            warmth = min(own, warmth or own) if season == "winter" else warmth or own
        state["combination"] = Combination(
            limit=limit,
            terms=terms,
            shortest=shortest,
            bond=bond,
            interlayer_temperature=warmth,
            max_deflection=self._deflection_limit if limit == "deflection" else None,
        )
        return state

    @property
    def _deflection_limit(self) -> float:
        cap = self.actions.deflection_cap
        return min(self.span / self.actions.factor("span_ratio").value, cap.value if cap else self.span)

    @property
    def factors(self) -> dict[str, CodeValue]:
        """Those that this case uses, by name."""
        actions = self.actions
        found = {name: actions.factor(name) for name in FACTORS[actions.code]}
        if "k_c" in found and "k_c" not in actions.factors and (actions.barrier_loads or not self.held_all_round):
            found["k_c"] = PLAIN_K_C
        absent = {"snow": not actions.snow_pressure, "barrier": not actions.barrier_loads, "climate": not self.fills}
        absent |= {"favourable": not self.downwards}
        return {name: factor for name, factor in found.items() if not absent.get(name.rpartition("_")[2])}

    @property
    def quantities(self) -> Iterator[tuple[str, CodeValue, str]]:
        """The other values that the code gives, each with its name and SI unit."""
        actions = self.actions
        limits = (("least_wind", actions.wind_floor, "Pa"), ("max_deflection", actions.deflection_cap, "m"))
        yield from ((name, factor, unit) for name, factor, unit in limits if factor)
        for season in ("summer", "winter") if self.fills else ():
            climate = getattr(actions, season)
            for (key, value), unit in zip(climate, ("K", "Pa", "m"), strict=True):
                standard = value == type(climate).model_fields[key].default
                yield f"{season}.{key}", CodeValue(value, CLIMATE_SOURCE if standard else GIVEN), unit

    def strength(self, combination: Combination) -> CodeStrength:
        values = {name: factor.value for name, factor in self.factors.items()}
        return CodeStrength(self.actions.code, values, values[f"kmod_{combination.shortest}"])
