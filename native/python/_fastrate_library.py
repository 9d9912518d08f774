"""Loads the C library, and mirrors the structs of fastrate.h."""

import ctypes
import functools
import os
import sys
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

RESULT = np.dtype([
    ("struct_size", "u4"), ("status", "i4"), ("method", "i4"),
    ("has_allocation", "i4"), ("objective", "f8"), ("upper_bound", "f8"),
    ("gap", "f8"), ("nodes", "i8"), ("seconds", "f8"), ("slots", "i8")])

_ERRORS = {1: ValueError, 3: OSError, 4: MemoryError}


class Span(ctypes.Structure):
    """Both fastrate_values and fastrate_indices."""
    _fields_ = [("data", ctypes.c_void_p), ("count", ctypes.c_size_t)]


class BudgetStruct(ctypes.Structure):
    _fields_ = [("links", Span), ("limit", ctypes.c_double),
                ("coefficients", Span)]


class ProblemStruct(ctypes.Structure):
    _fields_ = [("struct_size", ctypes.c_uint32), ("links", ctypes.c_int32),
                ("gains", Span), ("noise", Span), ("total_power", Span),
                ("max_power", Span), ("weights", Span), ("min_rates", Span),
                ("sinr_gap", Span), ("self_interference", Span),
                ("max_sinr", Span), ("max_carrier_power", Span),
                ("budgets", ctypes.POINTER(BudgetStruct)),
                ("budget_count", ctypes.c_size_t),
                ("carriers", ctypes.c_int32), ("stations", ctypes.c_int32),
                ("serving", Span), ("station_power", Span),
                ("objective", ctypes.c_int32),
                ("time_sharing", ctypes.c_int32),
                ("inefficiency", Span), ("circuit_power", Span)]


class OptionsStruct(ctypes.Structure):
    _fields_ = [("struct_size", ctypes.c_uint32), ("method", ctypes.c_int32),
                ("absolute_gap", ctypes.c_double),
                ("relative_gap", ctypes.c_double),
                ("time_limit_us", ctypes.c_double),
                ("node_limit", ctypes.c_int64),
                ("search_memory", ctypes.c_int64), ("threads", ctypes.c_int32),
                ("warm_start", ctypes.c_int32),
                ("paper_settings", ctypes.c_int32),
                ("reserved", ctypes.c_int32)]


def pointer(array: Optional[NDArray[Any]]) -> ctypes.c_void_p:
    return ctypes.c_void_p(None if array is None else array.ctypes.data)


def call(function: str, *arguments: object) -> None:
    """Turns an error code into an exception with the library's message."""
    code = getattr(library(), function)(*arguments)
    if code != 0:
        message = library().fastrate_last_error().decode()
        raise _ERRORS.get(code, RuntimeError)(message)


def library() -> ctypes.CDLL:
    loaded, process = _load()
    if process != os.getpid():
        raise RuntimeError("fastrate cannot run after a fork. Use "
                           "multiprocessing.get_context('spawn').")
    return loaded


@functools.cache
def _load() -> tuple[ctypes.CDLL, int]:
    suffix = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
    here = Path(__file__).resolve().parent
    chosen = os.environ.get("FASTRATE_LIBRARY")
    places = [Path(chosen)] if chosen else [
        folder / f"libfastrate.{suffix}"
        for folder in (here, here.parent / "lib")]
    for path in filter(Path.is_file, places):
        loaded = ctypes.CDLL(str(path.resolve()))
        loaded.fastrate_version.restype = ctypes.c_char_p
        loaded.fastrate_last_error.restype = ctypes.c_char_p
        return loaded, os.getpid()
    raise OSError(f"There is no {' or '.join(map(str, places))}. "
                  "Set FASTRATE_LIBRARY to the path of the C library.")
