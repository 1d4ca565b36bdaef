"""A study's results for its reader: which are the chief ones, and each as text with its unit."""

import re
from itertools import zip_longest
from typing import Any

from platefem.formatting import symbol
from platefem.results.measures import unit_of
from platefem.results.safety import GLASS_STRENGTH
from platefem.units import from_si

_HEADLINE = (
    r"safety\.factor",
    r"safety\.damage",
    r"states\..+\.(thermal\.efficiency|channel\.efficiency_factor)",
    r"states\..+\.(max_deflection|rig\.plate_deflection|forming\.depth)",
    r"states\..+\.gauge_pressure",
    r"states\..+\.(max_von_mises|max_principal|rig\.plate_stress|forming\.min_thickness)",
    r"states\..+\.gap\.min",
    r"mass\.total",
)


def in_unit(value: float, unit: str, digits: int = 4) -> str:
    """An SI value as text: in_unit(0.0007, "mm") is "0.7 mm"."""
    number = float(f"{from_si(value, unit) if unit else value:.{digits}g}")
    return f"{number:.15g} {symbol(unit)}".strip()


def display(path: str, value: float) -> str:
    return in_unit(value, unit_of(path))


def headline(table: Any) -> list[str]:
    """The chief result columns of a sweep's table: one of each sort first, then their likes in other states."""
    solved = [path for path in table if path not in table.attrs.get("varied", ()) and table[path].notna().any()]
    solved = [path for path in solved if _is_its_stress(table, path)]
    sorts = [[path for path in solved if re.fullmatch(pattern, path)] for pattern in _HEADLINE]
    for paths in sorts:  # Of a sort, the most telling comes first: the smallest gap, the largest of the rest.
        paths.sort(key=lambda path: table[path].min() if path.endswith("gap.min") else -table[path].abs().max())
    return [path for paths in zip_longest(*sorts) for path in paths if path]


def _is_its_stress(table: Any, path: str) -> bool:
    """Glass is shown by its principal stress, and anything else by von Mises'."""
    if not (stress := re.fullmatch(r"states\..+\.parts\.(.+)\.max_(von_mises|principal)", path)):
        return True
    limits = table.get(f"safety.parts.{stress[1]}.limit")
    return (limits is not None and GLASS_STRENGTH in set(limits)) == (stress[2] == "principal")
