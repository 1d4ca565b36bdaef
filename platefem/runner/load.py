"""From a case file, a dict or another case to a checked Case."""

import numbers
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from platefem.designs.case import Case
from platefem.errors import InputError, PlatefemError
from platefem.inputs import validate
from platefem.inputs.dotted import leaves
from platefem.runner.settings import apply, given, respelt
from platefem.text import read_text

CaseLike: TypeAlias = "Case | Source | Mapping[str, Any] | str | os.PathLike[str]"
MOST_BAD_LINES = 20
# Text copied from a web page or a PDF brings spaces that TOML does not know, and marks of no width.
_PLAIN_SPACES = str.maketrans(
    dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000], " ") | dict.fromkeys([0x200B, 0x2060, 0xFEFF], "")
)


def load(case: CaseLike, settings: Mapping[str, Any] | None = None) -> Case:
    """Read a case file or a dict of its tables, or copy a Case, with `settings` changed: {"design.gap": "6 mm"}.

    In a file every dimensioned value needs its unit. In a dict and in `settings`, a bare number is SI.
    """
    if settings is not None and not isinstance(settings, Mapping):
        raise InputError('settings must be a dict of paths and values, such as {"design.gap": "6 mm"}.')
    return Source.of(case).case(settings or {})


@dataclass(frozen=True)
class Source:
    """The tables of a case, not yet checked, and the file that they came from."""

    tables: dict[str, Any]
    file: Path | None = None

    @classmethod
    def of(cls, case: CaseLike) -> "Source":
        if isinstance(case, Source):
            return case
        if isinstance(case, str) and "\n" in case:
            raise InputError("A case is a file's name, not its text. For text, pass tomllib.loads(text).")
        if isinstance(case, str | os.PathLike):
            file = Path(os.path.expanduser(case))  # noqa: PTH111, since Path.expanduser raises on "~draft.toml"
            return cls(respelt(read_toml(file)), file)
        if isinstance(case, Case | Mapping):
            return cls(given(case))
        raise InputError(f"A case is a file name, a dict or a Case, not a {type(case).__name__}.")

    @property
    def folder(self) -> Path:
        return self.file.parent if self.file else Path()

    def changed(self, settings: Mapping[str, Any]) -> "Source":
        """These tables with other values, which are read as the tables' own are."""
        with naming(self.file):
            return Source(apply(self.tables, settings, self.folder), self.file)

    def case(self, settings: Mapping[str, Any]) -> Case:
        """The checked case with `settings`, in which a bare number is SI."""
        with naming(self.file):
            if self.file and any(_is_number(value) for _, value in leaves(dict(settings))):
                return validate(Case, apply(self._in_si, settings, self.folder))
            return validate(Case, self.changed(settings).tables, self.file)

    @cached_property
    def _in_si(self) -> Case:
        return self.case({})


@contextmanager
def naming(file: str | os.PathLike[str] | None) -> Iterator[None]:
    """Put the name of the case file before each line of an error that lacks it."""
    try:
        yield
    except PlatefemError as error:
        if file is not None:
            lines = str(error).splitlines()
            error.args = ("\n".join(x if x.startswith((str(file), " ")) else f"{file}: {x}" for x in lines),)
        raise


def read_toml(file: Path) -> dict[str, Any]:
    text = read_text(file)
    try:
        for attempt in dict.fromkeys([text, text.translate(_PLAIN_SPACES)]):
            with suppress(tomllib.TOMLDecodeError):
                return tomllib.loads(attempt)
        faults = islice(_toml_faults(attempt), MOST_BAD_LINES if len(text) < 100_000 else 1)
        message = "\n".join(f"{file}, {fault}" for fault in faults)
    except (RecursionError, ValueError):
        message = f"{file}: has brackets nested too deeply, or a number that is too long."
    raise InputError(message)


def _toml_faults(text: str) -> Iterator[str]:
    """Each bad line, for as long as the rest can be read without it."""
    lines = text.rstrip().split("\n")
    while True:
        try:
            tomllib.loads("\n".join(lines))
            return
        except tomllib.TOMLDecodeError as error:
            cause, _, where = str(error).rpartition(" (at ")
        number = min(int(found[1]), len(lines)) if (found := re.match(r"line (\d+)", where)) else len(lines)
        line, lines[number - 1] = lines[number - 1].strip()[:200], ""
        yield f"line {number}: is not valid TOML ({cause[:1].lower()}{cause[1:]}). {_cure(cause, line)}\n    {line}"
        code = line.split("#")[0]
        if "=" not in code or "Unclosed" in cause or any(code.count(a) != code.count(b) for a, b in ("[]", "{}")):
            return


def _cure(cause: str, line: str) -> str:
    code = re.sub(r'"[^"]*"', '""', line).split("#")[0]
    if re.search("[“”„‘’«»]", code):
        return 'Use straight quotes: ".'
    if re.search("overwrite|twice|Duplicate|Cannot", cause):
        return "This key or table is given twice. Keep one."
    if "\\" in line:
        return "Write a path with / in place of \\, or put it in 'single quotes'."
    if line.split("#")[0].count('"') % 2:
        return "Close the quotes."
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", code):
        return "Write true and false in small letters."
    if re.search(r"=\s*[-+]?(\d+,\d+|\.\d+|\d+\.)\s*$", code):
        return "Write a number with a decimal point between digits: 0.3."
    if bare := re.search(
        r"[=\[,]\s*(?!true|false)([-+−]?[\d.,]*\d ?(?![eE][-+\d])[^\W\d][^,\]}=]*|[\d.]+ ?[°%]\w*)", code
    ):
        return f'Put the value in quotes: "{bare[1].strip()}".'
    if bare := re.search(r"=\s*(?!true|false)([^\W\d][^,\]}]*)", code):
        return f'Put the value in quotes: "{bare[1].strip()}".'
    if code.startswith("["):
        return 'Write a heading as [states.hot], and a name with spaces or accents in quotes: [states."hot day"].'
    if code.count("{") > code.count("}"):
        return "Keep a { table } on one line, and close it."
    return "Write each line as key = value, and check the brackets and commas here and just above."


def _is_number(value: Any) -> bool:
    return (isinstance(value, numbers.Real) and not isinstance(value, bool)) or hasattr(value, "__array__")
