"""All that a result depends on: the case, the files that it names, those that they name, and platefem itself."""

import hashlib
import json
import os
from functools import cache, lru_cache
from pathlib import Path

from platefem.designs.case import Case
from platefem.errors import InputError
from platefem.inputs import named_files, repoint
from platefem.mesh.io.loaded import NO_SCRIPTS, loaded_names
from platefem.mesh.io.source import read_bytes
from platefem.text import read_text
from platefem.version import __version__


def files_of(case: Case) -> dict[Path, str]:
    """The SHA-256 of each file that the case needs, by its absolute path."""
    digests: dict[Path, str] = {}
    waiting = [(file, file.parent) for file in named_files(case)]
    if script := case.design.script:
        waiting += _existing(loaded_names(script), Path.cwd(), Path.cwd())
    while waiting:
        file, root = waiting.pop(0)
        if file in digests:
            continue
        try:
            facts = file.stat()
        except OSError as error:
            raise InputError(f"{file}: cannot be read ({error.strerror}).") from None
        digests[file], names = _read(file, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
        waiting += _existing(names, file.parent, root)
    return digests


def _existing(names: tuple[str, ...], folder: Path, root: Path) -> list[tuple[Path, Path]]:
    """Each file that these names may mean, beside the file that loads it or beside the first one, with that `root`."""
    paths = (os.path.normpath(base / name) for name in names for base in (folder, root))
    return [(Path(path), root) for path in paths if os.path.isfile(path)]  # noqa: PTH113, it never raises


def identity(case: Case) -> str:
    """A digest that two cases share only if they have the same result. A file counts by its content, not its folder."""
    files = files_of(case)
    inputs = repoint(case, lambda file: Path(files[file], file.name)).model_dump(mode="json")
    return _digest(json.dumps([_program(), inputs, list(files.values())]).encode())


@cache
def _program() -> str:
    """The version, and the source too: an installation from git changes between releases."""
    package = Path(__file__).parents[2]
    sources = sorted(file for pattern in ("*.py", "*.toml") for file in package.rglob(pattern))
    return __version__ + _digest(b"".join(file.read_bytes() for file in sources))


@lru_cache(maxsize=256)
def _read(file: Path, *stamp: int) -> tuple[str, tuple[str, ...]]:
    """A file's digest, and the names that it may load. `stamp` makes a changed file miss the cache."""
    data = read_bytes(file)
    if file.suffix.lower() in NO_SCRIPTS:
        return _digest(data), ()
    try:
        text = read_text(file)
    except InputError:  # A deck may be larger than other text.
        text = data.decode(errors="replace")
    return _digest(data), loaded_names(text)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
