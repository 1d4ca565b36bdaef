"""What the result at a path measures, as its field declares."""

from collections.abc import Sequence
from typing import Any

from platefem.inputs.dotted import match, split
from platefem.inputs.forms import entry_forms, fields_of, forms_of
from platefem.results.record import Measure
from platefem.results.result import Result
from platefem.units import Kind


def measure_of(path: str) -> Kind | None:
    """What the result at `path` measures, or None if it is no number of a result."""
    return _measure([Result], split(path))


def unit_of(path: str) -> str:
    return measure.unit if (measure := measure_of(path)) else ""


def _measure(forms: list[Any], steps: Sequence[str]) -> Kind | None:
    if not steps:
        return next((form.kind for form in forms if isinstance(form, Measure)), None)
    if fields := fields_of(forms):
        names, rest = match(steps, fields)
        ways = [(forms_of(fields[name]), rest) for name in names]
    else:
        # The name of a state or a part may hold dots, so it may take any number of steps.
        ways = [(entry_forms(forms, 0), steps[1:])]
        ways += [(entry_forms(forms, ""), steps[past:]) for past in range(1, len(steps) + 1)]
    return next(filter(None, (_measure(inner, rest) for inner, rest in ways if inner)), None)
