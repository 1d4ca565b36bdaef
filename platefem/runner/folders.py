"""The folder for outputs is tried before the work starts."""

import os
import tempfile
from pathlib import Path

from platefem.errors import InputError


def check_writable(folder: str | os.PathLike[str]) -> None:
    """Refuse a folder that cannot be made or written. Nothing is left behind."""
    path = Path(folder)
    try:
        nearest = next(place for place in (path, *path.absolute().parents) if place.exists() or place.is_symlink())
        if not nearest.is_dir():
            raise InputError(f"{path}: cannot be a folder, because {nearest} is a file. Choose another folder.")
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another folder.") from None
