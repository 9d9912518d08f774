"""Provably optimal transmit powers for interfering wireless links.

This calls the C library, which it looks for in FASTRATE_LIBRARY, beside this
file, and in ../lib. With multiprocessing, use the "spawn" start method: the
library does not survive a fork.
"""

import ctypes
import functools
import os
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["METHODS", "STATUSES", "BatchResult", "Options", "Result",
           "solve", "solve_batch", "version"]

METHODS = ("auto", "prices", "dc", "local", "greedy", "equal", "sir-balancing",
           "waterfilling", "iterative-waterfilling", "wmmse", "fp")
STATUSES = ("unsolved", "optimal", "timeLimit", "nodeLimit", "cancelled",
            "precisionLimit", "feasible", "notFound", "infeasible", "invalid",
            "memoryLimit")

Floats = NDArray[np.float64]

_FIELDS = ("gains", "noise", "total_power", "max_power", "weights",
           "min_rates", "sinr_gap", "self_interference")
_ERRORS = {1: ValueError, 3: OSError, 4: MemoryError}
_RESULT = np.dtype([
    ("struct_size", "u4"), ("status", "i4"), ("method", "i4"),
    ("has_allocation", "i4"), ("objective", "f8"), ("upper_bound", "f8"),
    ("gap", "f8"), ("nodes", "i8"), ("seconds", "f8")])


@dataclass(frozen=True)
class Options:
    """With neither gap set, they are 1e-6 absolute and 1e-4 relative."""
    method: str = "auto"
    absolute_gap: Optional[float] = None
    relative_gap: Optional[float] = None
    time_limit: Optional[float] = None  # seconds, for each instance
    node_limit: Optional[int] = None
    search_memory: Optional[int] = None  # bytes
    threads: Optional[int] = None  # one for solve, all cores for solve_batch
    paper_settings: bool = False


@dataclass(frozen=True)
class Result:
    """Without an allocation, the powers are 0 and the objective is NaN."""
    status: str
    objective: float
    upper_bound: float  # infinite for a heuristic
    gap: float
    power: Floats
    rates: Floats
    nodes: int
    seconds: float
    message: str


@dataclass(frozen=True)
class BatchResult:
    """The fields of Result, with a row for each instance."""
    status: NDArray[np.str_]
    objective: Floats
    upper_bound: Floats
    gap: Floats
    power: Floats
    rates: Floats
    nodes: NDArray[np.int64]
    seconds: Floats
    messages: dict[int, str]  # why an instance has no allocation


class _Values(ctypes.Structure):
    _fields_ = [("data", ctypes.c_void_p), ("count", ctypes.c_size_t)]


class _Problem(ctypes.Structure):
    _fields_ = [("struct_size", ctypes.c_uint32), ("links", ctypes.c_int32),
                ("values", _Values * len(_FIELDS))]


class _Options(ctypes.Structure):
    _fields_ = [("struct_size", ctypes.c_uint32), ("method", ctypes.c_int32),
                ("absolute_gap", ctypes.c_double),
                ("relative_gap", ctypes.c_double),
                ("time_limit_us", ctypes.c_double),
                ("node_limit", ctypes.c_int64),
                ("search_memory", ctypes.c_int64), ("threads", ctypes.c_int32),
                ("warm_start", ctypes.c_int32),
                ("paper_settings", ctypes.c_int32),
                ("reserved", ctypes.c_int32)]


def version() -> str:
    """The version of the C library."""
    return str(_library().fastrate_version().decode())


def solve(gains: ArrayLike, options: Options = Options(), *,
          start: Optional[ArrayLike] = None,
          **fields: Optional[ArrayLike]) -> Result:
    """Finds the best powers for a K x K matrix of power gains.

    A row is a receiver. The fields are noise, total_power, max_power, weights,
    min_rates, sinr_gap and self_interference. Noise and a power limit are
    required, and a per-link field is one number or K.
    """
    with _Call(gains, 2, options, fields) as call:
        begin = None if start is None else _real("start", start)
        if begin is not None and begin.shape != (call.links,):
            raise ValueError(f"start needs {call.links} powers.")
        call.run("fastrate_solve", _pointer(begin))
        row = call.results[0]
        return Result(
            str(_words(call.results["status"])[0]), float(row["objective"]),
            float(row["upper_bound"]), float(row["gap"]), call.power[0],
            call.rates[0], int(row["nodes"]), float(row["seconds"]),
            call.message(0))


def solve_batch(gains: ArrayLike, options: Options = Options(),
                **fields: Optional[ArrayLike]) -> BatchResult:
    """Solves N x K x K gains across cores, with the fields of solve."""
    with _Call(gains, 3, options, fields) as call:
        rows = call.results
        call.run("fastrate_solve_batch", ctypes.c_size_t(len(rows)))
        failed = np.flatnonzero(rows["has_allocation"] == 0).tolist()
        return BatchResult(
            _words(rows["status"]), rows["objective"].copy(),
            rows["upper_bound"].copy(), rows["gap"].copy(), call.power,
            call.rates, rows["nodes"].copy(), rows["seconds"].copy(),
            {index: call.message(index) for index in failed})


class _Call:
    """A solver and the buffers of one call, which it keeps alive."""

    def __init__(self, gains: ArrayLike, axes: int, options: Options,
                 fields: dict[str, Optional[ArrayLike]]) -> None:
        for name in fields.keys() - _FIELDS:
            raise TypeError(f"{name} is not one of {', '.join(_FIELDS)}.")
        self.arrays = {name: _real(name, value)
                       for name, value in fields.items() if value is not None}
        self.arrays["gains"] = _real("gains", gains)
        shape = self.arrays["gains"].shape
        if len(shape) != axes or shape[-1] != shape[-2]:
            raise ValueError(f"gains has the shape {shape}, but it must be "
                             f"{'N x ' * (axes - 2)}K x K.")
        self.links = shape[-1]
        self.problem = _Problem(ctypes.sizeof(_Problem), self.links)
        for name, array in self.arrays.items():
            self.problem.values[_FIELDS.index(name)] = _Values(
                array.ctypes.data, array.size)
        self.options = _to_struct(options)
        self.results = np.zeros(shape[0] if axes == 3 else 1, _RESULT)
        self.results["struct_size"] = _RESULT.itemsize
        self.power = np.zeros((len(self.results), self.links))
        self.rates = np.zeros_like(self.power)
        self.solver = ctypes.c_void_p()

    def __enter__(self) -> "_Call":
        _call("fastrate_create", self.links, ctypes.byref(self.solver))
        return self

    def __exit__(self, *_: object) -> None:
        _call("fastrate_destroy", self.solver)

    def run(self, function: str, start_or_count: object) -> None:
        """Waits on another thread, so that Ctrl-C can cancel the solve."""
        with ThreadPoolExecutor(1) as worker:
            future = worker.submit(
                _call, function, self.solver, ctypes.byref(self.problem),
                ctypes.byref(self.options), start_or_count,
                _pointer(self.power), _pointer(self.rates),
                ctypes.c_size_t(self.power.size), _pointer(self.results))
            try:
                future.result()
            finally:
                while not future.done():
                    _call("fastrate_cancel", self.solver)
                    wait([future], 0.01)

    def message(self, index: int) -> str:
        text = ctypes.create_string_buffer(1024)
        _call("fastrate_message", self.solver, ctypes.c_size_t(index), text,
              ctypes.c_size_t(len(text)))
        return text.value.decode()


def _to_struct(options: Options) -> _Options:
    def given(name: str, scale: int = 1) -> Any:
        value = getattr(options, name)
        if value is not None and not value >= 0:
            raise ValueError(f"{name} is {value}, but it must be at least 0.")
        return -1 if value is None else value * scale

    if options.method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}.")
    return _Options(
        ctypes.sizeof(_Options), METHODS.index(options.method),
        given("absolute_gap"), given("relative_gap"),
        given("time_limit", 1_000_000), int(given("node_limit")),
        int(given("search_memory")), options.threads or 0, 0,
        options.paper_settings)


def _real(name: str, value: ArrayLike) -> Floats:
    if np.iscomplexobj(value):
        raise ValueError(f"{name} is complex. Power gains are abs(h) ** 2.")
    return np.ascontiguousarray(value, dtype=np.float64)


def _pointer(array: Optional[NDArray[Any]]) -> ctypes.c_void_p:
    return ctypes.c_void_p(None if array is None else array.ctypes.data)


def _words(statuses: NDArray[np.int32]) -> NDArray[np.str_]:
    return np.array(STATUSES).take(statuses)


def _call(function: str, *arguments: object) -> None:
    code = getattr(_library(), function)(*arguments)
    if code != 0:
        message = _library().fastrate_last_error().decode()
        raise _ERRORS.get(code, RuntimeError)(message)


def _library() -> ctypes.CDLL:
    library, process = _load()
    if process != os.getpid():
        raise RuntimeError("fastrate cannot run after a fork. Use "
                           "multiprocessing.get_context('spawn').")
    return library


@functools.cache
def _load() -> tuple[ctypes.CDLL, int]:
    suffix = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
    here = Path(__file__).resolve().parent
    chosen = os.environ.get("FASTRATE_LIBRARY")
    places = [Path(chosen)] if chosen else [
        folder / f"libfastrate.{suffix}"
        for folder in (here, here.parent / "lib")]
    for path in filter(Path.is_file, places):
        library = ctypes.CDLL(str(path.resolve()))
        library.fastrate_version.restype = ctypes.c_char_p
        library.fastrate_last_error.restype = ctypes.c_char_p
        return library, os.getpid()
    raise OSError(f"There is no {' or '.join(map(str, places))}. "
                  "Set FASTRATE_LIBRARY to the path of the C library.")
