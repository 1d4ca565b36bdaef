"""Gaps go to a thermal model and temperatures come back, until the two agree."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from platefem.arrays import Array
from platefem.errors import InputError, PlatefemError, SolutionError
from platefem.mesh.gap_field import GapField
from platefem.mesh.temperature_field import TemperatureField, symmetric_axes
from platefem.units import parse_quantity

# A bare number below this, -73 °C, is far more likely to be in °C than in K.
LOWEST_BARE_KELVIN = 200.0
HIGHEST_KELVIN = 2000.0
FIELD_TOLERANCE = 30  # a field's shape may miss by this many tolerances: it does not act on the gas
SAMPLES = 61  # along each side of the plan, for a field's mean and its symmetry


@dataclass(frozen=True)
class Temperatures:
    """The mean `gas` temperature of each cavity, and optionally the temperature of some `parts` by name. In K.

    A thermal model may give a part a function T(x, y) of arrays, in metres. `couple` moves it to `fields`, and leaves
    its mean over the plan in `parts`.
    """

    gas: tuple[float, ...]
    parts: Mapping[str, Any] = field(default_factory=dict)
    fields: Mapping[str, TemperatureField] = field(default_factory=dict, kw_only=True)


class UnevenField(InputError):
    """A temperature field breaks a mirror plane of the model, so the whole part must be solved."""


class Coupled(NamedTuple):
    """The `temperatures` that the structure was last solved for, and the number of structural solves."""

    temperatures: Temperatures
    iterations: int


ThermalModel = Callable[[list[GapField]], Any]


def couple(
    gaps_at: Callable[[Temperatures], Sequence[GapField]],
    model: ThermalModel,
    start: Sequence[GapField],
    *,
    parts: Collection[str] | None = None,
    tolerance: float = 0.01,
    max_iterations: int = 20,
) -> Coupled:
    """Find T = model(gaps_at(T)) to `tolerance`, K, by Anderson's method, from T = model(`start`).

    `gaps_at` is the structural solve, and `start` holds the undeformed gap of each cavity. `model` returns a
    temperature, one for each cavity, or `Temperatures`, which may name any of `parts`. The last call of `gaps_at`
    is for the temperatures returned, and the last call of `model` is for its gaps.
    """
    if not start:
        raise InputError("A thermal model needs a cavity, and this design has none.")
    if not (tolerance > 0 and max_iterations >= 1):
        raise InputError("The thermal coupling needs a positive tolerance and at least one iteration.")
    current = _ask(model, start, parts)
    names, cavities = list(current.parts), len(start)
    tried: list[Array] = []
    misfits: list[Array] = []
    for iteration in range(1, max_iterations + 1):
        answer = _ask(model, gaps_at(current), parts)
        if list(answer.parts) != names or answer.fields.keys() != current.fields.keys():
            raise InputError(
                f"The thermal model gave temperatures for the parts {names}, then for {list(answer.parts)}. "
                "Return the same parts every time."
            )
        tried.append(_vector(current))
        misfits.append(_vector(answer) - tried[-1])
        drift = max(
            (abs(_sampled(answer.fields[x], start) - _sampled(own, start)).max() for x, own in current.fields.items()),
            default=0,
        )
        if abs(misfits[-1]).max() <= tolerance and drift <= FIELD_TOLERANCE * tolerance:
            return Coupled(current, iteration)
        values = _anderson(np.array(tried), np.array(misfits)).tolist()
        means = dict(zip(names, values[cavities:], strict=True))
        fields = {name: _shifted(own, means[name] - answer.parts[name]) for name, own in answer.fields.items()}
        current = Temperatures(tuple(values[:cavities]), means, fields=fields)
    history = ", ".join(f"{abs(misfit).max():.3g}" for misfit in misfits[-3:])
    raise SolutionError(
        f"The thermal model and the structure do not agree after {max_iterations} iterations: the last ones differed "
        f"by {history} K, and {tolerance:g} K is allowed. Check that the model's temperatures depend on the gaps "
        "alone, without jumps or noise."
    )


def _vector(temperatures: Temperatures) -> Array:
    return np.array([*temperatures.gas, *temperatures.parts.values()])


def _anderson(tried: Array, misfits: Array) -> Array:
    """The next temperatures, from those `tried` (k, n) and their `misfits` (k, n). For n = 1, the secant method."""
    kept = slice(-1 - min(tried.shape[1], 4), None)
    moves, changes = np.diff(tried[kept], axis=0).T, np.diff(misfits[kept], axis=0).T
    step = misfits[-1] - (moves + changes) @ np.linalg.lstsq(changes, misfits[-1], rcond=1e-4)[0]
    # A nearly level secant must not throw the structure far from anything that the model has asked for.
    reach = min(10 * abs(misfits[-1]).max(), 0.25 * tried[-1].min())
    return tried[-1] + step * reach / max(abs(step).max(), reach)


def _ask(model: ThermalModel, gaps: Sequence[GapField], known_parts: Collection[str] | None) -> Temperatures:
    """Call the model, and refuse an answer that makes no sense."""
    try:
        answer = model(list(gaps))
    except PlatefemError:
        raise
    except Exception as error:
        raise InputError(f"The thermal model failed with {type(error).__name__}: {error}") from error
    gas, parts = (answer.gas, answer.parts) if isinstance(answer, Temperatures) else (answer, {})
    gas = gas.tolist() if isinstance(gas, np.ndarray) else gas
    gas = gas if isinstance(gas, list | tuple) else [gas]
    if len(gas) != len(gaps):
        raise InputError(
            f"The thermal model must return one gas temperature for each cavity: {len(gaps)}, not {len(gas)}."
        )
    if not isinstance(parts, Mapping):
        raise InputError(f"The thermal model returned {parts!r:.60} for the parts. Return {{name: temperature}}.")
    for name in parts:
        if known_parts is not None and name not in known_parts:
            raise InputError(f"The thermal model names the part {name!r}. The parts are {', '.join(known_parts)}.")
    means, fields = {}, {}
    for name in sorted(parts, key=str):
        if callable(value := getattr(parts[name], "function", parts[name])):
            fields[name], value = _checked_field(value, name, gaps)
        means[name] = _kelvin(value, f"part {name!r}")
    return Temperatures(
        tuple(_kelvin(value, f"cavity {index}") for index, value in enumerate(gas)), means, fields=fields
    )


def _checked_field(function: Any, name: str, gaps: Sequence[GapField]) -> tuple[TemperatureField, float]:
    """The field with its mirror planes, and its mean."""
    try:
        values = _sampled(TemperatureField(function), gaps)
    except Exception as error:
        raise InputError(f"The thermal model's T(x, y) for part {name!r} failed: {error}") from error
    mirrors = symmetric_axes(values)
    if not set(gaps[0].mirrors) <= set(mirrors):
        raise UnevenField(f"The temperature of part {name!r} is not symmetric. Set analysis.symmetry = false.")
    return TemperatureField(function, mirrors), float(values.mean())


def _sampled(temperature: TemperatureField, gaps: Sequence[GapField]) -> Array:
    """At the centres of equal cells over the plan."""
    x, y = (np.linspace(low, high, 2 * SAMPLES + 1)[1::2] for low, high in zip(*gaps[0].bounds, strict=True))
    return temperature.at(np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1))


def _shifted(temperature: TemperatureField, rise: float) -> TemperatureField:
    return TemperatureField(lambda x, y: np.add(temperature.function(x, y), rise), temperature.mirrors)


def _kelvin(value: Any, subject: str) -> float:
    said = f"The thermal model returned {value!r:.60} for {subject}"
    value = value.item() if isinstance(value, np.ndarray | np.generic) and value.size == 1 else value
    if isinstance(value, str):
        try:
            kelvin = parse_quantity(value, "temperature")
        except InputError as error:
            raise InputError(f"{said}: {error}") from None
    elif isinstance(value, Real) and not isinstance(value, bool):
        kelvin = float(value)
        if -np.inf < kelvin < LOWEST_BARE_KELVIN:
            raise InputError(
                f"{said}, which is too cold to be in kelvin. If it is in °C, add 273.15; "
                f'if you mean it, return it with its unit, as "{kelvin:g} K".'
            )
    else:
        raise InputError(f'{said}. Return a temperature in kelvin, or with its unit, as "60 degC".')
    if not 0 < kelvin <= HIGHEST_KELVIN:
        raise InputError(f"{said}. Return a temperature above 0 and up to {HIGHEST_KELVIN:g} K.")
    return kelvin
