"""Finds and loads the C library, and turns its errors into exceptions."""

import ctypes
import functools
import os
import sys
from ctypes import c_double, c_int32, c_int64, c_size_t, c_void_p
from pathlib import Path

from ._processor import x86_level
from ._version import __version__

_ERRORS = {1: ValueError, 3: OSError, 4: MemoryError}
_FILES = {"win32": ["libfastrate.dll"], "darwin": ["libfastrate.dylib"]}.get(
    sys.platform, ["libfastrate.so.0", "libfastrate.so"])

# A letter for each parameter in fastrate.h.
_TYPES = {"p": c_void_p, "n": c_size_t, "i": c_int32, "l": c_int64,
          "d": c_double}
_SIGNATURES = {
    "create": "ip", "destroy": "p", "cancel": "p", "warm_up": "pp",
    "warm_up_for": "ppp", "set_progress": "pppd", "batch_completed": "pp",
    "solve_schedule": "ppppppnpnp", "solve_each": "ppppnppnpnp",
    "rate_region": "pppnppnpnpp", "evaluate": "pppnpnppp",
    "generate": "plnpnpp", "strongest_stations": "pnipn", "message": "pnpn",
    "served_users": "pnpnipn", "named_rate_table": "ppnp",
    "find_steps": "pppnpnp"}

_is_forked = False


def version() -> str:
    """The version of the C library."""
    return str(library().fastrate_version().decode())


def vector_bits() -> int:
    """512 if the library computes with AVX-512, and 256 with AVX2."""
    return int(library().fastrate_vector_bits())


def check(code: int) -> None:
    """It must run on the thread that made the call."""
    if code != 0:
        message = library().fastrate_last_error().decode()
        raise _ERRORS.get(code, RuntimeError)(message)


def library() -> ctypes.CDLL:
    if _is_forked:
        raise RuntimeError("fastrate cannot run after a fork. Use "
                           "multiprocessing.get_context('spawn').")
    return _load()


def was_forked() -> bool:
    """Whether a parent of this process had loaded the library."""
    return _is_forked


def _note_fork() -> None:
    global _is_forked
    _is_forked = True


@functools.cache
def _load() -> ctypes.CDLL:
    level = x86_level()
    if level == 2:
        raise OSError("fastrate needs a processor with AVX2, FMA and BMI2, "
                      "and this one lacks them. The fastrate command and the "
                      ".NET library run without.")
    path = _find(level)
    loaded = ctypes.CDLL(str(path.resolve()))
    loaded.fastrate_version.restype = ctypes.c_char_p
    loaded.fastrate_last_error.restype = ctypes.c_char_p
    for name, letters in _SIGNATURES.items():
        function = getattr(loaded, f"fastrate_{name}", None)
        if function is None:
            raise OSError(
                f"{path} is of release {loaded.fastrate_version().decode()}, "
                f"but this module needs {__version__} or later.")
        function.argtypes = [_TYPES[letter] for letter in letters]
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=_note_fork)
    return loaded


def _find(level: object) -> Path:
    here = Path(__file__).resolve().parent
    chosen = os.environ.get("FASTRATE_LIBRARY")
    # In a wheel, beside the package, and in the archive.
    folders = [here / "lib", here.parent, here.parent.parent / "lib"]
    builds = ["glibc-hwcaps/x86-64-v4", "."] if level == 4 else ["."]
    places = [Path(chosen)] if chosen else [
        folder / build / file
        for folder in folders for build in builds for file in _FILES]
    for path in filter(Path.is_file, places):
        return path
    raise OSError(
        f"FASTRATE_LIBRARY is {chosen}, which is no file." if chosen else
        f"There is no {_FILES[0]} in {' or '.join(map(str, folders))}. Install"
        " the package with pip, or name the C library in FASTRATE_LIBRARY.")
