"""A .geo file is a program. This lets through only those that describe geometry.

Gmsh never sees the user's files: it gets copies, without comments and under neutral names, in an empty folder. So
what was checked is what runs, and no neighbouring .opt file is picked up.
"""

import os
import re
from pathlib import Path

from platefem.errors import InputError
from platefem.mesh.io.source import read_bytes
from platefem.text import read_text

PERMISSION = "PLATEFEM_ALLOW_GEO_COMMANDS"

_REFUSED = {
    "runs a command": "System SystemCall NonBlockingSystemCall OnelabRun ExternalProcess CommandLine Solver Plugin",
    "writes or removes files": "Save Print CreateDir DeleteFile RenameFile LogFileName ErrorFileName TmpFileName",
    "can spell any command": "StringToName S2N GmshOption",
    "reads the environment": "GetEnv",
    "redirects Gmsh's output": "SetName",
    "stops Gmsh": "Exit Sleep",
}
_LOADERS = "Include Merge MergeWithBoundingBox ShapeFromFile ListFromFile"
SHAPES = (".step", ".stp", ".brep", ".iges", ".igs", ".stl")
# Gmsh skips a false branch or a macro by searching the raw text for these keys, and reads on right behind them.
_RESUMES = {"EndIf": "If|Else", "ElseIf": "If", "Else": "If", "EndFor": "For", "Return": "Macro|Function"}
_LONGEST_STRING = 1000  # bytes; Gmsh reads what follows the first 1023 as code
_QUOTED = re.compile(r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"]*"?|'[^']*'?""", re.DOTALL)


def commands_allowed() -> bool:
    """Only the person who runs platefem can grant this: a case file cannot."""
    return os.environ.get(PERMISSION, "").lower() in ("1", "true", "yes")


def without_comments(text: str) -> str:
    """The script with its comments blanked, so that everything else keeps its place."""
    return _QUOTED.sub(lambda found: _blank(found[0]) if found[0][0] == "/" else found[0], text)


def stage(text: str, name: str, folder: Path, scratch: Path, parents: tuple[Path, ...] = ()) -> Path:
    """Check a script whose relative paths start at `folder`, and copy it into `scratch` with all that it loads."""
    text = without_comments(text)
    code = _QUOTED.sub(lambda found: '"' + _blank(found[0][1:-1]) + '"'[: len(found[0]) - 1], text)

    def refusal(at: int, reason: str) -> InputError:
        return InputError(
            f"{name}, line {text.count(chr(10), 0, at) + 1}: {reason}, which a geometry file may not do. "
            f"Remove it, or, if you trust the file, pass --allow-geo-commands or set {PERMISSION}=1."
        )

    for reason, words in _REFUSED.items():
        if found := _commands(words).search(code):
            raise refusal(found.start(), f"{found[0]} {reason}")
    if found := re.search(r"Printf[^;]*[)\]]\s*>[^;]*", _outermost(code)):
        raise refusal(found.start(), "Printf with > writes a file")
    # A string could end early or late for Gmsh, and %n makes its printf write to memory.
    traps = [word for word, opener in _RESUMES.items() if re.search(opener, code)] + [r"\\.$", r"%[^a-zA-Z]*[hlqjzt]*n"]
    for found in _QUOTED.finditer(text):
        if len(found[0].encode(errors="replace")) > _LONGEST_STRING:
            raise refusal(found.start(), "a string that is too long for Gmsh can hide code")
        if trap := re.search("|".join(traps), found[0]):
            raise refusal(found.start(), f"{trap[0]} within a string can hide code")
    if "\0" in text:
        raise InputError(f"{name}: is not text.")

    for found in reversed(list(_commands(_LOADERS).finditer(code))):
        literal = re.compile(r'\s*(?:"([^"]*)"\s*;|[(\[]\s*"([^"]*)"\s*[)\]])').match(text, found.end())
        if literal is None:
            raise refusal(found.start(), f"{found[0]} loads a file whose name is computed")
        group = 1 if literal[1] is not None else 2
        copy = _stage_file(folder / literal[group], found[0], scratch, parents)
        text = text[: literal.start(group)] + copy.name + text[literal.end(group) :]
    return store((text + "\n").encode(), Path(name).stem, ".geo", scratch)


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


def _commands(words: str) -> re.Pattern[str]:
    """These words wherever Gmsh could start a token: also straight after a digit, or where it takes up reading."""
    starts = "|".join(["(?<![A-Za-z_])", *(f"(?<={word})" for word in _RESUMES)])
    return re.compile(rf"(?:{starts})(?:{'|'.join(words.split())})(?![A-Za-z0-9_])")


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _outermost(code: str) -> str:
    """The code with what stands inside the brackets of each Printf blanked, since > also compares numbers."""
    for call in reversed(list(re.finditer(r"Printf\s*[(\[]", code))):
        depth = 1
        for bracket in re.compile(r"[()\[\];]").finditer(code, call.end()):
            depth += 1 if bracket[0] in "([" else -1
            if bracket[0] == ";" or depth == 0:
                code = code[: call.end()] + _blank(code[call.end() : bracket.start()]) + code[bracket.start() :]
                break
    return code
