"""The efficiency curve η = η0 - (a ΔT + b ΔT²) / G: fitted to points, or to the collector's heat balance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf, sqrt

import numpy as np
from numpy.typing import ArrayLike

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.mesh.gap_field import GapField
from platefem.ranges import require_between, require_positive
from platefem.thermal.collector import CollectorNetwork, Conditions, HeatBalance
from platefem.thermal.coupling import Temperatures, couple
from platefem.thermal.network import heat_balance


@dataclass(frozen=True)
class EfficiencyCurve:
    """`eta0`; `a`, W/(m² K); `b`, W/(m² K²). ΔT is the fluid's temperature above the ambient air.

    A fitted curve carries `rms_error`, the root mean square of its misses in efficiency.
    """

    eta0: float
    a: float
    b: float = 0.0
    rms_error: float = 0.0
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_between(0, 1, eta0=self.eta0)
        require_positive(a=self.a)
        require_between(0, inf, b=self.b)

    def heat_loss(self, temperature_difference: ArrayLike) -> Array:
        """a ΔT + b ΔT |ΔT|, W/m²: a fluid colder than the air gains heat."""
        difference = np.asarray(temperature_difference, dtype=float)
        return (self.a + self.b * abs(difference)) * difference

    def efficiency(self, temperature_difference: ArrayLike, irradiance: ArrayLike = 1000.0) -> Array:
        return self.eta0 - self.heat_loss(temperature_difference) / np.asarray(irradiance, dtype=float)

    def stagnation_temperature(self, irradiance: float = 1000.0, ambient_temperature: float = 303.15) -> float:
        """The temperature, K, at which the curve reaches zero; usually far outside the points that it was fitted to."""
        require_between(0, inf, irradiance=irradiance, ambient_temperature=ambient_temperature)
        gain = self.eta0 * irradiance
        return ambient_temperature + 2 * gain / (self.a + sqrt(self.a**2 + 4 * self.b * gain))


@dataclass(frozen=True)
class Rating:
    """The fitted `curve`, the balance at each of the `temperature_differences`, K, and that at `stagnation`."""

    curve: EfficiencyCurve
    temperature_differences: tuple[float, ...]
    points: tuple[HeatBalance, ...]
    stagnation: HeatBalance

    @property
    def stagnation_temperature(self) -> float:
        return self.stagnation.absorber_temperature

    @property
    def warnings(self) -> tuple[str, ...]:
        raised = [warning for balance in (*self.points, self.stagnation) for warning in balance.warnings]
        return tuple(dict.fromkeys([*self.curve.warnings, *raised]))


def fit_efficiency(
    temperature_difference: ArrayLike, irradiance: ArrayLike, efficiency: ArrayLike, *, quadratic: bool = True
) -> EfficiencyCurve:
    """Least squares through points of ΔT, K, G, W/m², and η as a fraction. A negative b gives way to a line."""
    try:
        columns = np.array(np.broadcast_arrays(temperature_difference, irradiance, efficiency), dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            "Give temperature differences, irradiances and efficiencies as equally many numbers."
        ) from None
    difference, sun, measured = columns.reshape(3, -1)
    if not (np.isfinite(columns).all() and (sun > 0).all()):
        raise InputError("Every point needs finite numbers, and an irradiance above zero.")
    if (abs(measured) > 1.2).any():
        raise InputError(f"An efficiency of {abs(measured).max():g} is not a fraction. Write 75 % as 0.75.")
    terms = np.column_stack([np.ones_like(sun), -difference / sun, -difference * abs(difference) / sun])
    terms = terms[:, : 2 + quadratic]
    if len(np.unique(difference)) < 2 + quadratic or np.linalg.matrix_rank(terms) < 2 + quadratic:
        raise InputError(f"The fit needs points at {2 + quadratic} or more different temperatures.")
    fitted = np.linalg.lstsq(terms, measured)[0]
    if quadratic and fitted[2] < 0:
        note = f"The points give a negative b ({fitted[2]:.2g} W/(m² K²)), so a straight line is fitted instead."
        line = fit_efficiency(difference, sun, measured, quadratic=False)
        return replace(line, warnings=(note,) if fitted[2] < -1e-12 else ())
    if not (0 < fitted[0] <= 1 and fitted[1] > 0):
        raise InputError(
            f"The points give η0 = {fitted[0]:.3g} and a = {fitted[1]:.3g} W/(m² K), which no collector has. Check "
            "their units, and that they span a wide range of temperatures; or fit a straight line."
        )
    eta0, a, b = [*fitted.tolist(), 0.0][:3]
    return EfficiencyCurve(eta0, a, b, rms_error=float(np.sqrt(np.mean((terms @ fitted - measured) ** 2))))


def rate_collector(
    collector: CollectorNetwork,
    gap: GapField,
    conditions: Conditions,
    *,
    gaps_at: Callable[[Temperatures], Sequence[GapField]] | None = None,
    parts: Sequence[str] = (),
    temperature_differences: Sequence[float] = (0.0, 15.0, 30.0, 45.0, 60.0, 75.0),
) -> Rating:
    """The efficiency curve and stagnation under the weather of `conditions`, whose fluid temperature is not used.

    With `gaps_at`, the structural solve, every point is coupled to its own deformed gap, starting from `gap`. The
    temperatures of `parts` go to the structure with that of the gas.
    """
    require_positive(irradiance=conditions.irradiance)
    gaps: list[GapField] = []  # of the points so far

    def balance(fluid_temperature: float | None, start: GapField) -> HeatBalance:
        state = replace(conditions, fluid_temperature=fluid_temperature)
        if gaps_at is None:
            return heat_balance(collector, gap, state)
        found = []

        def model(fields: list[GapField]) -> Temperatures:
            found.append((fields[0], heat_balance(collector, fields[0], state)))
            return found[-1][1].temperatures(parts)

        couple(gaps_at, model, [start])
        gaps.append(found[-1][0])
        return found[-1][1]

    differences = tuple(map(float, temperature_differences))
    points = tuple(balance(conditions.ambient_temperature + rise, _next_gap(gaps or [gap])) for rise in differences)
    efficiencies = [point.heat_flows.useful / conditions.irradiance for point in points]
    curve = fit_efficiency(differences, conditions.irradiance, efficiencies)
    return Rating(curve, differences, points, balance(None, (gaps or [gap])[-1]))


def _next_gap(gaps: Sequence[GapField]) -> GapField:
    """A guess at the gap of the next, evenly spaced point. It is usually so near that one solve confirms it."""
    if len(gaps) < 2 or gaps[-1].values.shape != gaps[-2].values.shape:
        return gaps[-1]
    return replace(gaps[-1], values=np.maximum(2 * gaps[-1].values - gaps[-2].values, gaps[-1].values / 2))
