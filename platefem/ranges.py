"""Checks on the plain numbers that the formulas take."""

from math import inf
from numbers import Real

from platefem.errors import InputError


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not (isinstance(value, Real) and 0 < float(value) < inf):
            raise InputError(f"{name} is {value!r}. Give a number above zero, in SI units.")


def require_one_positive(**values: float | None) -> None:
    given = {name: value for name, value in values.items() if value is not None}
    if len(given) != 1:
        raise InputError(f"Give one of {' and '.join(values)}.")
    require_positive(**given)


def require_between(low: float, high: float, /, **values: float) -> None:
    for name, value in values.items():
        if not (isinstance(value, Real) and low <= float(value) <= high and abs(float(value)) < inf):
            span = f"of at least {low:g}" if high == inf else f"from {low:g} to {high:g}"
            raise InputError(f"{name} is {value!r}. Give a number {span}, in SI units.")
