"""The tables of a case as TOML."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

_WIDTH = 116


def case_text(comments: Iterable[str], case: Mapping[str, Any]) -> str:
    """The `comments`, and then the design, its states, any cycles and the analysis."""
    plain = (re.sub(r"[\x00-\x1f\x7f]", " ", line) for line in comments)
    lines = [f"# {piece}" for line in plain for piece in textwrap.wrap(line, _WIDTH)]
    lines += _table("design", case["design"])
    for name, state in case["states"].items():
        lines += _table(f"states.{_key(name)}", state)
    for cycles in case.get("cycles", ()):
        lines += ["", "[[cycles]]", *(_entry(*entry) for entry in cycles.items())]
    return "\n".join([*lines, *_table("analysis", case["analysis"]), ""])


def _table(title: str, table: Mapping[str, Any]) -> Iterator[str]:
    """TOML in which the entries of each inner table take one line each."""
    nested = {key: v for key, v in table.items() if isinstance(v, dict) or _lists_tables(v)}
    yield from ("", f"[{title}]", *(_entry(key, value) for key, value in table.items() if key not in nested))
    for key, value in nested.items():
        for inner in [value] if isinstance(value, dict) else value:
            yield from ("", f"[{title}.{key}]" if inner is value else f"[[{title}.{key}]]")
            yield from (_entry(*entry) for entry in inner.items())


def _lists_tables(value: Any) -> bool:
    return isinstance(value, list | tuple) and any(isinstance(item, dict) for item in value)


def _entry(key: str, value: Any) -> str:
    return f"{_key(key)} = {_value(value)}"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_entry(*entry) for entry in value.items())} }}"
    if isinstance(value, list | tuple):
        items = [_value(item) for item in value]
        count = max(_WIDTH // (2 + max(map(len, items), default=0)), 1)
        rows = [", ".join(items[start : start + count]) for start in range(0, len(items), count)]
        return f"[{''.join(rows)}]" if len(rows) < 2 else "[\n  " + ",\n  ".join(rows) + ",\n]"
    return json.dumps(value, ensure_ascii=False)
