"""SI values as people read them."""

from platefem.units import from_si

NONE = "-"


def number(value: float | None, unit: str = "", digits: int = 4) -> str:
    """An SI value in `unit`, without the unit. Round-off reads as 0."""
    if value is None:
        return NONE
    shown = from_si(value, unit) if unit else value
    return "0" if abs(shown) < (1e-9 if unit else 1e-14) else f"{float(f'{shown:.{digits}g}'):.10g}"


def symbol(unit: str) -> str:
    """A unit as it is printed: "°C" for "degC"."""
    return unit.replace("degC", "°C").replace("deg", "°").replace("^2", "²").replace("^3", "³")
