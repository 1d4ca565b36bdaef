"""From a deck to the text of a case."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from platefem.designs.mesh.importing import joints, members, steps
from platefem.designs.mesh.importing.draft import Draft
from platefem.designs.mesh.importing.states import states_of

# These ask for output or steer a solver, and have no bearing on the answer.
_IDLE = re.compile(
    r"HEADING|PREPRINT|(END)?ASSEMBLY|RESTART|CONTROLS|TIMEPOINTS|MONITOR|PRINT|FILEFORMAT|OUTPUT|"
    r"(NODE|EL|ELEMENT|CONTACT|SECTION|ENERGY)(PRINT|FILE|OUTPUT)|CONDUCTIVITY|SPECIFICHEAT|ORIENTATION"
)
_WIDTH = 116


@dataclass(frozen=True)
class Imported:
    """The `text` of a case that runs beside the deck, and what was `left` out of it or changed."""

    text: str
    left: tuple[str, ...]


def import_deck(path: Path, length_unit: str, force_unit: str) -> Imported:
    draft = Draft(path, length_unit, force_unit)
    for card in (placed.card for placed in draft.cards):
        if card.keyword not in members.KEYWORDS | joints.KEYWORDS | steps.KEYWORDS and not _IDLE.fullmatch(
            card.keyword
        ):
            draft.leave(card.head, f"{card.head.fields[0].upper()[:40]} is left out.")
    parts = members.add_members(draft)
    surfaces, axes = joints.Surfaces(draft), joints.local_axes(draft)
    history = steps.History(draft, surfaces)
    states = states_of(draft, history, axes, parts)
    joints.add_ties(draft, surfaces)
    joints.add_springs(draft, axes, steps.grounded(history.steps or [history.base]) - draft.on_structure)
    points = np.array([draft.deck.nodes[node] for node in draft.on_structure])
    if len(np.unique((points / np.ptp(points, axis=0).max()).round(5) + 0.0, axis=0)) < len(points):
        draft.design["slits"] = ["all"]
        if "ties" not in draft.design:
            draft.left["some nodes lie on others, and are not joined. As in the deck, the sheet is cut there."] = None
    analysis = {
        "large_deflection": history.large,
        "plasticity": any("hardening" in sheet["material"] for sheet in draft.design["sections"].values()),
        "buckling": any(step.procedure == "BUCKLE" for step in history.steps),
    }
    if any("hardening" in beam["material"] for beam in draft.design.get("beams", {}).values()):
        draft.left["beams stay elastic."] = None
    left = (*draft.left, *draft.deck.remarks())
    head = [f"Imported from {path.name}, in {length_unit}, {force_unit} and s. Keep this file beside it."]
    head += (
        ["Not carried over, or changed:", *(f"- {line}" for line in left)] if left else ["All of it is carried over."]
    )
    lines = [f"# {piece}" for line in head for piece in textwrap.wrap(re.sub(r"[\x00-\x1f\x7f]", " ", line), _WIDTH)]
    lines += _table("design", draft.design)
    for name, state in states.items():
        lines += _table(f"states.{_key(name)}", state)
    return Imported("\n".join([*lines, *_table("analysis", analysis), ""]), left)


def _table(title: str, table: Mapping[str, Any]) -> Iterator[str]:
    """TOML in which the entries of each inner table take one line each."""
    nested = {key: v for key, v in table.items() if isinstance(v, dict) or (v and key in ("ties", "springs"))}
    yield from ("", f"[{title}]", *(_entry(key, value) for key, value in table.items() if key not in nested))
    for key, value in nested.items():
        for inner in [value] if isinstance(value, dict) else value:
            yield from ("", f"[{title}.{key}]" if inner is value else f"[[{title}.{key}]]")
            yield from (_entry(*entry) for entry in inner.items())


def _entry(key: str, value: Any) -> str:
    return f"{_key(key)} = {_value(value)}"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_entry(*entry) for entry in value.items())} }}"
    if isinstance(value, list | tuple):
        items = [_value(item) for item in value]
        count = max(_WIDTH // (2 + max(map(len, items), default=0)), 3)
        rows = [", ".join(items[start : start + count]) for start in range(0, len(items), count)]
        return f"[{''.join(rows)}]" if len(rows) < 2 else "[\n  " + ",\n  ".join(rows) + ",\n]"
    return json.dumps(value, ensure_ascii=False)
