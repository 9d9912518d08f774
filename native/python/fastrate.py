"""Provably optimal transmit powers for interfering wireless links.

This calls the C library, which it looks for in FASTRATE_LIBRARY, beside this
file, and in ../lib. With multiprocessing, use the "spawn" start method: the
library does not survive a fork.
"""

import ctypes
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _fastrate_library import RESULT, OptionsStruct, call, library, pointer
from _fastrate_problem import Budgets, Problem

__all__ = ["METHODS", "STATUSES", "BatchResult", "Options", "Result",
           "solve", "solve_batch", "version"]

METHODS = ("auto", "prices", "dc", "local", "greedy", "equal", "sir-balancing",
           "waterfilling", "iterative-waterfilling", "wmmse", "fp")
STATUSES = ("unsolved", "optimal", "timeLimit", "nodeLimit", "cancelled",
            "precisionLimit", "feasible", "notFound", "infeasible", "invalid",
            "memoryLimit")

Floats = NDArray[np.float64]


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
    power: Floats  # K, or N x K with carriers
    rates: Floats  # K, summed over the carriers
    nodes: int
    seconds: float
    message: str
    serving: Optional[NDArray[np.int32]] = None  # each user's station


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
    serving: Optional[NDArray[np.int32]] = None  # -1 in an invalid instance


def version() -> str:
    """The version of the C library."""
    return str(library().fastrate_version().decode())


def solve(gains: Optional[ArrayLike] = None, options: Options = Options(), *,
          carriers: Optional[ArrayLike] = None,
          budgets: Optional[Budgets] = None,
          serving: Optional[ArrayLike] = None,
          start: Optional[ArrayLike] = None,
          **fields: Optional[ArrayLike]) -> Result:
    """Finds the best powers. Noise and a limit on each link are required.

    gains: K x K power gains. A row is a receiver.
    carriers: N x K x K power gains, in place of gains.
    noise: one number, K, or N x K with carriers.
    max_power, max_carrier_power, weights, min_rates, max_sinr,
        self_interference: one number, or K.
    total_power, sinr_gap: one number.
    budgets: a list such as [{"links": [0, 2], "limit": 1}]. Each limits the
        sum of its links' powers, times its "coefficients" if it has any.
    serving: each user's station, or "strongest". Each matrix is then
        users x stations, and each user is a link.
    station_power: with serving, one number or one for each station.
    start: powers to start from, shaped as those of the result.
    """
    problem = Problem(gains, carriers, budgets, serving, fields, False)
    begin = None if start is None else problem.start(start)
    with _Call(problem, options) as solver:
        solver.run("fastrate_solve", pointer(begin))
        row = solver.results[0]
        stations = solver.serving()
        return Result(
            STATUSES[row["status"]], float(row["objective"]),
            float(row["upper_bound"]), float(row["gap"]), solver.power[0],
            solver.rates[0], int(row["nodes"]), float(row["seconds"]),
            solver.message(0), None if stations is None else stations[0])


def solve_batch(gains: Optional[ArrayLike] = None,
                options: Options = Options(), *,
                carriers: Optional[ArrayLike] = None,
                budgets: Optional[Budgets] = None,
                serving: Optional[ArrayLike] = None,
                **fields: Optional[ArrayLike]) -> BatchResult:
    """Solves many instances across cores, with the keywords of solve.

    The first axis of gains or carriers holds the instances. Every other
    keyword applies to all of them.
    """
    problem = Problem(gains, carriers, budgets, serving, fields, True)
    with _Call(problem, options) as solver:
        rows = solver.results
        solver.run("fastrate_solve_batch", ctypes.c_size_t(len(rows)))
        failed = np.flatnonzero(rows["has_allocation"] == 0).tolist()
        return BatchResult(
            np.array(STATUSES).take(rows["status"]), rows["objective"].copy(),
            rows["upper_bound"].copy(), rows["gap"].copy(), solver.power,
            solver.rates, rows["nodes"].copy(), rows["seconds"].copy(),
            {index: solver.message(index) for index in failed},
            solver.serving())


class _Call:
    """A solver and the buffers of one call, which it keeps alive."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.options = _to_struct(options)
        self.results = np.zeros(problem.count, RESULT)
        self.results["struct_size"] = RESULT.itemsize
        self.power = np.zeros((problem.count, *problem.power_shape))
        self.rates = np.zeros((problem.count, problem.links))
        self.solver = ctypes.c_void_p()

    def __enter__(self) -> "_Call":
        call("fastrate_create", self.problem.links, ctypes.byref(self.solver))
        return self

    def __exit__(self, *_: object) -> None:
        call("fastrate_destroy", self.solver)

    def run(self, function: str, start_or_count: object) -> None:
        """Waits on another thread, so that Ctrl-C can cancel the solve."""
        with ThreadPoolExecutor(1) as worker:
            future = worker.submit(
                call, function, self.solver, ctypes.byref(self.problem.struct),
                ctypes.byref(self.options), start_or_count,
                pointer(self.power), pointer(self.rates),
                ctypes.c_size_t(self.power.size), pointer(self.results))
            try:
                future.result()
            finally:
                while not future.done():
                    call("fastrate_cancel", self.solver)
                    wait([future], 0.01)

    def message(self, index: int) -> str:
        text = ctypes.create_string_buffer(1024)
        call("fastrate_message", self.solver, ctypes.c_size_t(index), text,
             ctypes.c_size_t(len(text)))
        return text.value.decode()

    def serving(self) -> Optional[NDArray[np.int32]]:
        valid = self.results["status"] != STATUSES.index("invalid")
        return self.problem.serving(valid)


def _to_struct(options: Options) -> OptionsStruct:
    def given(name: str, scale: int = 1) -> Any:
        value = getattr(options, name)
        if value is not None and not value >= 0:
            raise ValueError(f"{name} is {value}, but it must be at least 0.")
        return -1 if value is None else value * scale

    if options.method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}.")
    return OptionsStruct(
        ctypes.sizeof(OptionsStruct), METHODS.index(options.method),
        given("absolute_gap"), given("relative_gap"),
        given("time_limit", 1_000_000), int(given("node_limit")),
        int(given("search_memory")), options.threads or 0, 0,
        options.paper_settings)
