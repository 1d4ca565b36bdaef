"""Gmsh is one global state per process. A session borrows it and gives it back as it was."""

import ctypes
import locale
import os
import platform
import signal
import tempfile
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from platefem.errors import InputError, InstallationError

_LOCK = threading.RLock()
# One thread makes the mesh repeatable; AbortOnError = 2 raises at the first error.
_OPTIONS = {"General.Terminal": 0, "General.AbortOnError": 2, "General.NumThreads": 1}
_SIGACTION_BYTES = 512  # more than `struct sigaction` takes on any system


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Yield the `gmsh` module with an empty, silent model and default options.

    Safe on any thread, and beside a Gmsh session that the caller has open. Gmsh's errors become InputError.
    """
    with _LOCK:
        gmsh = _import_gmsh()
        with _borrowed(gmsh) if gmsh.isInitialized() else _started(gmsh):
            try:
                yield gmsh
            except Exception as error:
                *_, (frame, _) = traceback.walk_tb(error.__traceback__)
                if type(error) is not Exception or frame.f_globals is not vars(gmsh):
                    raise
                raise InputError(f"Gmsh cannot mesh this geometry: {error}") from None


def _import_gmsh() -> Any:
    try:
        import gmsh

        gmsh.isInitialized()
    except ImportError as error:
        cure = "Run: pip install gmsh"
        if platform.system() == "Linux" and platform.machine() != "x86_64":
            cure = (
                f"pip has none for Linux on {platform.machine()}. Install your system's (Debian: python3-gmsh) "
                "where this Python finds it, or give a ready .msh or .inp mesh."
            )
        raise InstallationError(f"Gmsh is not installed ({error}). {cure}") from None
    except (OSError, AttributeError) as error:
        raise InstallationError(
            f"Gmsh cannot be loaded ({error}). It needs system libraries, even without a screen.\n"
            "Debian, Ubuntu: sudo apt install libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1\n"
            "Fedora, RHEL: sudo dnf install mesa-libGLU libgomp libXcursor libXft libXinerama"
        ) from None
    return gmsh


def _set_options(gmsh: Any) -> None:
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)


@contextmanager
def _started(gmsh: Any) -> Iterator[None]:
    with _process_kept():
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        _set_options(gmsh)
        yield
    finally:
        with _process_kept():
            gmsh.finalize()


@contextmanager
def _borrowed(gmsh: Any) -> Iterator[None]:
    """Work in a model of our own inside an open session; put back its current model and its options."""
    model = gmsh.model.getCurrent()
    verbosity = gmsh.option.getNumber("General.Verbosity")
    with tempfile.TemporaryDirectory() as folder:
        options = str(Path(folder, "options.opt"))
        gmsh.option.setNumber("General.Verbosity", 0)
        gmsh.write(options)
        gmsh.option.restoreDefaults()
        _set_options(gmsh)
        ours = Path(folder).name
        gmsh.model.add(ours)
        try:
            yield
        finally:
            gmsh.model.setCurrent(ours)
            gmsh.option.restoreDefaults()
            gmsh.parser.parse(options)
            gmsh.model.remove()
            gmsh.model.setCurrent(model)
            gmsh.option.setNumber("General.Verbosity", verbosity)


@contextmanager
def _process_kept() -> Iterator[None]:
    """Undo what starting Gmsh does to the process: it resets signal handlers, sets the locale and extends paths."""
    language = locale.setlocale(locale.LC_ALL)
    actions = {}
    if os.name == "posix":
        # Through the C library, because Python's `signal` works on the main thread only.
        sigaction = ctypes.CDLL(None).sigaction
        for number in set(signal.Signals) - {signal.SIGKILL, signal.SIGSTOP}:
            action = ctypes.create_string_buffer(_SIGACTION_BYTES)
            if sigaction(int(number), None, action) == 0:
                actions[int(number)] = action
    try:
        yield
    finally:
        for code, action in actions.items():
            sigaction(code, action, None)
        locale.setlocale(locale.LC_ALL, language)
        for variable in ("PATH", "PYTHONPATH"):
            if variable in os.environ:
                os.putenv(variable, os.environ[variable])
            else:
                os.unsetenv(variable)
