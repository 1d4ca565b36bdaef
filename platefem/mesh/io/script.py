"""A .geo file is a program. This lets through only those that describe geometry.

Gmsh never sees the user's text. The script is cut into tokens and written anew, under a neutral name in an empty
folder. Every command of Gmsh starts with a capital, and each such word that is not known to be harmless is written
with a prefix, which makes it a variable; in a string, each word is cut behind its capitals. So a command cannot run
even where Gmsh reads the text otherwise than we do, as it does when it skips a branch or goes back to the start of a
line for a loop or a macro. Refusing a command only gives the better message.
"""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from platefem.errors import InputError
from platefem.mesh.io.script_words import HARMLESS, LOADERS, SIZE_FIELDS
from platefem.mesh.io.source import read_bytes
from platefem.text import read_text

PERMISSION = "PLATEFEM_ALLOW_GEO_COMMANDS"
PREFIX = "user__"
SHAPES = (".step", ".stp", ".brep", ".iges", ".igs", ".stl")

_QUOTED = re.compile(r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"]*"?|'[^']*'?""", re.DOTALL)
_TOKEN = re.compile(
    rf"{_QUOTED.pattern}|[A-Za-z_]\w*|(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d+)?|\.\.\.|[-+*/=!<>]=|([-+:|&<>])\1|\S",
    re.DOTALL | re.ASCII,
)
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=", "++", "--")
_OPTIONS = ("Mesh", "Geometry", "General", "View", "PostProcessing")
_CAPTIONS = ("Axes", "Background", "GraphicsFont")  # the options of General whose text is only ever shown
# Gmsh skips a false branch or a macro by searching the raw text for these keys, and reads on right behind them.
_RESUMES = {
    "EndIf": {"If", "Else", "ElseIf"},
    "Else": {"If", "ElseIf"},
    "EndFor": {"For"},
    "Return": {"Macro", "Function"},
}
_LONGEST_TOKEN = 1000  # bytes; Gmsh reads what follows the first 1023 of a string as code
_LONGEST_LINE = 1000  # characters; so that Gmsh's buffer ends only where a line does


def commands_allowed() -> bool:
    """Only the person who runs platefem can grant this: a case file cannot."""
    return os.environ.get(PERMISSION, "").lower() in ("1", "true", "yes")


def without_comments(text: str) -> str:
    """The script with its comments blanked, so that everything else keeps its place."""
    return _QUOTED.sub(lambda found: _blank(found[0]) if found[0][0] == "/" else found[0], text)


def stage(text: str, name: str, folder: Path, scratch: Path, parents: tuple[Path, ...] = ()) -> Path:
    """Check a script whose relative paths start at `folder`, and write it into `scratch` with all that it loads."""
    if "\0" in text:
        raise InputError(f"{name}: is not text.")
    script = _Script(text, name, lambda file, loader: _stage_file(folder / file, loader, scratch, parents).name)
    return store(script.rewritten().encode(errors="replace"), Path(name).stem, ".geo", scratch)


class _Script:
    """The `tokens` of a script, and in `out` what Gmsh gets for each. `load` stages a file and gives its new name."""

    def __init__(self, text: str, name: str, load: Callable[[str, str], str]) -> None:
        self.name, self.load = name, load
        self.tokens: list[str] = []
        self.lines: list[int] = []
        line, position = 1, 0
        for found in _TOKEN.finditer(text):
            line, position = line + text.count("\n", position, found.start()), found.start()
            if not found[0].startswith(("//", "/*")):
                self.tokens.append(found[0])
                self.lines.append(line)
        self.out = [""] * len(self.tokens)
        self.glued: set[int] = set()  # tokens that are harmless only behind the one before, so no line starts with them
        self.partner: dict[int, int] = {}
        opened: list[int] = []
        for at, token in enumerate(self.tokens):
            if token in _BRACKETS:
                opened.append(at)
            elif opened and token == _BRACKETS[self.tokens[opened[-1]]]:
                self.partner[at], self.partner[opened[-1]] = opened[-1], at
                opened.pop()
        # A string could end early or late for Gmsh, and %n makes its printf write to memory.
        resumes = [word for word, openers in _RESUMES.items() if openers.intersection(self.tokens)]
        self.traps = re.compile("|".join([*resumes, r"\\.$", r"%[^a-zA-Z]*[hlqjzt]*n"]))

    def __getitem__(self, at: int) -> str:
        return self.tokens[at] if 0 <= at < len(self.tokens) else ""

    def rewritten(self) -> str:
        at = 0
        while at < len(self.tokens):
            if len(self[at].encode(errors="replace")) > _LONGEST_TOKEN:
                raise self._refusal(at, "a string or name that is too long for Gmsh can hide code")
            if end := self._display_option(at):
                at = end
                continue
            self.out[at] = self.out[at] or self._token(at)
            at += 1
        return "".join(self._spaced()) + "\n"

    def _spaced(self) -> Iterator[str]:
        """Tokens stay on their lines, for Gmsh's messages."""
        line, width = 1, 0
        for at, (token, own) in enumerate(zip(self.out, self.lines, strict=True)):
            if (own > line or width > _LONGEST_LINE) and at not in self.glued:
                breaks = max(own - line, 1)
                yield "\n" * breaks
                line, width = line + breaks, 0
            yield f"{token} "
            width += len(token) + 1

    def _refusal(self, at: int, reason: str) -> InputError:
        return InputError(
            f"{self.name}, line {self.lines[at]}: {reason}. A geometry file may only describe geometry. "
            f"Remove that, or, if you trust the file, pass --allow-geo-commands or set {PERMISSION}=1."
        )

    def _token(self, at: int) -> str:
        token = self[at]
        if _is_string(token):
            return self._string(at)
        if not "A" <= token[0] <= "Z":
            return token
        if token == "Printf":
            return self._printf(at)
        if token in LOADERS:
            return self._loader(at)
        if token in _OPTIONS and token not in HARMLESS and self[at + 1] == "." and self[at + 2].isidentifier():
            # An option is read. In brackets, nothing can be assigned to it.
            self.out[at + 1], self.out[at + 2] = ".", f"{self[at + 2]} )"
            self.glued.update((at + 1, at + 2))
            return f"( {token}"
        if token in HARMLESS and self[at + 1] != "~":
            return token
        if self[at - 1] == "Using" or (self[at - 1] == "." and self[at - 2] in ("]", *_OPTIONS)):
            self.glued.add(at)
            return token  # an option's name: no statement can start here
        if self[at - 1] == "Color":
            return "Black"
        is_field = self[at - 1] == "=" and self[self.partner.get(at - 2, 0) - 1] == "Field" and token not in SIZE_FIELDS
        is_function = self[at + 1] in ("(", "[") and _is_string(self[at + 2])
        if is_field or is_function or (self._starts_statement(at) and self[self._past_name(at)] not in _ASSIGNMENTS):
            raise self._refusal(at, f"{token} is not a statement that is known to be harmless")
        return PREFIX + token

    def _string(self, at: int) -> str:
        token = self[at]
        if len(token) < 2 or token[-1] != token[0]:
            raise InputError(f"{self.name}, line {self.lines[at]}: a string is not closed. Add its {token[0]}.")
        if trap := self.traps.search(token):
            raise self._refusal(at, f"{trap[0]} within a string can hide code")
        if self[at - 1] in ("Macro", "Function", "Call") and "A" <= token[1] <= "Z":
            token = token[0] + PREFIX + token[1:]
        return _inert(token)

    def _printf(self, at: int) -> str:
        """Warning takes the same arguments, and has no form that writes to a file."""
        end = self.partner.get(at + 1, at)
        if self[end + 1] in (">", ">>"):
            raise self._refusal(at, "Printf with > writes a file")
        if self[at + 1] == "[" and end > at:
            self.out[at + 1], self.out[end] = "(", ")"
        return "Warning"

    def _loader(self, at: int) -> str:
        name = at + 2 if self[at + 1] in ("(", "[") else at + 1
        if not _is_string(self[name]) or self[name + 1] != _BRACKETS.get(self[at + 1], ";"):
            raise self._refusal(at, f"{self[at]} loads a file whose name is computed")
        self.out[name] = _inert(f'"{self.load(self[name][1:-1], self[at])}"')
        self.glued.update(range(at + 1, name + 2))
        return self[at]

    def _display_option(self, at: int) -> int | None:
        """The end of a statement that sets an option of Gmsh's window. It cannot change the mesh, and is left out."""
        if self[at] not in _OPTIONS or not self._starts_statement(at):
            return None
        dot = self._past_name(at)
        if self[dot] != "." or (self[at] in ("Mesh", "Geometry") and self[dot + 1] != "Color"):
            return None
        end = next((i for i in range(dot, len(self.tokens)) if self[i] == ";"), len(self.tokens))
        has_text = any(map(_is_string, self.tokens[dot:end]))
        if self[at] == "General" and has_text and not self[dot + 1].startswith(_CAPTIONS):
            raise self._refusal(at, f"General.{self[dot + 1]} is not an option that is known to be harmless")
        return end + 1

    def _starts_statement(self, at: int) -> bool:
        before = self[at - 1]
        if before == ")":
            return self[self.partner.get(at - 1, 0) - 1] in ("If", "ElseIf", "For")
        return before in ("", ";", "}", "Else", "EndIf", "EndFor", "Return") or self[at - 2] in ("Macro", "Function")

    def _past_name(self, at: int) -> int:
        """The token after a name with its indices: x~{i}[2]."""
        at += 1
        while self[at] == "~" or (self[at] in _BRACKETS and at in self.partner):
            at = self.partner.get(at, at) + 1
        return at


def _is_string(token: str) -> bool:
    return token.startswith(('"', "'"))


def _inert(string: str) -> str:
    """An expression for the same text, in which no command is spelt out."""
    quote, pieces = string[0], re.split(r"(?<=[A-Z])(?=.)", re.sub(r"[\n\r\x1a]", " ", string[1:-1]))
    listed = " , ".join(quote + piece + quote for piece in pieces)
    return listed if len(pieces) == 1 else f"StrCat ( {listed} )"


def store(data: bytes, stem: str, suffix: str, scratch: Path) -> Path:
    """Write a file for Gmsh to read. It keeps enough of its name for Gmsh's messages to make sense."""
    count = sum(1 for _ in scratch.iterdir())
    if count > 1000:
        raise InputError(f"{stem}: the geometry loads over 1000 files.")
    path = scratch / f"{count}-{re.sub(r'[^A-Za-z0-9-]', '_', stem)[:60]}{suffix}"
    path.write_bytes(data)
    return path


def _stage_file(path: Path, loader: str, scratch: Path, parents: tuple[Path, ...]) -> Path:
    data, suffix = read_bytes(path), path.suffix.lower()
    if loader == "ListFromFile":
        return store(data, path.stem, ".txt", scratch)
    if loader != "Include" and (suffix in SHAPES or (suffix == ".msh" and data.startswith(b"$MeshFormat"))):
        return store(data, path.stem, suffix, scratch)
    if path.resolve() in parents or len(parents) > 50:
        raise InputError(f"{path} includes itself.")
    return stage(read_text(path), str(path), path.parent, scratch, (*parents, path.resolve()))


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)
