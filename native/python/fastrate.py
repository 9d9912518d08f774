"""Provably optimal transmit powers for interfering wireless links.

This calls the C library, which it looks for in FASTRATE_LIBRARY, beside this
file, and in ../lib. With multiprocessing, use the "spawn" start method: the
library does not survive a fork.
"""

import ctypes
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from _fastrate_call import Call
from _fastrate_library import library, pointer
from _fastrate_options import METHODS, Options
from _fastrate_problem import OBJECTIVES, Budgets, Problem
from _fastrate_results import STATUSES, BatchResult, Region, Result, Slot

__all__ = ["METHODS", "OBJECTIVES", "STATUSES", "BatchResult", "Options",
           "Region", "Result", "Slot", "rate_region", "solve", "solve_batch",
           "version"]


def version() -> str:
    """The version of the C library."""
    return str(library().fastrate_version().decode())


def solve(gains: Optional[ArrayLike] = None, options: Options = Options(), *,
          carriers: Optional[ArrayLike] = None,
          budgets: Optional[Budgets] = None,
          serving: Optional[ArrayLike] = None,
          objective: str = "sum-rate", time_sharing: bool = False,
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
    objective: one of OBJECTIVES, such as "max-min".
    inefficiency, circuit_power: one number, or K. Under an efficiency, a link
        draws inefficiency * power + circuit_power.
    time_sharing: whether rates are averaged over the slots of a schedule.
    start: powers to start from, shaped as those of the result.
    """
    problem = Problem(gains, carriers, budgets, serving, objective,
                      time_sharing, fields, False)
    begin = None if start is None else problem.start(start)
    with Call(problem, options, 1) as solver:
        solver.run("fastrate_solve_schedule", pointer(begin))
        row = solver.results[0]
        stations, slots = solver.serving(), solver.slots()
        return Result(
            STATUSES[row["status"]], float(row["objective"]),
            float(row["upper_bound"]), float(row["gap"]), solver.power[0],
            solver.rates[0], int(row["nodes"]), float(row["seconds"]),
            solver.message(0), None if stations is None else stations[0],
            None if slots is None else slots[0])


def solve_batch(gains: Optional[ArrayLike] = None,
                options: Options = Options(), *,
                carriers: Optional[ArrayLike] = None,
                budgets: Optional[Budgets] = None,
                serving: Optional[ArrayLike] = None,
                objective: str = "sum-rate", time_sharing: bool = False,
                **fields: Optional[ArrayLike]) -> BatchResult:
    """Solves many instances across cores, with the keywords of solve.

    The first axis of gains or carriers holds the instances. Every other
    keyword applies to all of them.
    """
    problem = Problem(gains, carriers, budgets, serving, objective,
                      time_sharing, fields, True)
    with Call(problem, options, problem.count) as solver:
        rows = solver.results
        solver.run("fastrate_solve_batch_schedules",
                   ctypes.c_size_t(len(rows)))
        # Asking for every message would take longer than many a solve.
        asked = np.flatnonzero((rows["has_allocation"] == 0)
                               | (objective == "proportional-fair")).tolist()
        return BatchResult(
            np.array(STATUSES).take(rows["status"]), rows["objective"].copy(),
            rows["upper_bound"].copy(), rows["gap"].copy(), solver.power,
            solver.rates, rows["nodes"].copy(), rows["seconds"].copy(),
            {at: text for at in asked if (text := solver.message(at))},
            solver.serving(), solver.slots())


def rate_region(gains: Optional[ArrayLike] = None,
                options: Options = Options(), *, points: int = 65,
                carriers: Optional[ArrayLike] = None,
                budgets: Optional[Budgets] = None,
                serving: Optional[ArrayLike] = None,
                objective: str = "sum-rate", time_sharing: bool = False,
                **fields: Optional[ArrayLike]) -> Region:
    """Follows the edge of the pairs of rates that two links can have.

    It takes the keywords of solve, but for start. The weights and the
    objective do not change a region. The options are those of each point.

    points: from 2 to 100,000. The region has none if the minimum rates cannot
        be met, and only its two ends if a link can have no rate.
    """
    if not isinstance(points, (int, np.integer)) or not 2 <= points <= 100_000:
        raise ValueError(f"points is {points!r}, but it must be a whole "
                         "number from 2 to 100000.")
    problem = Problem(gains, carriers, budgets, serving, objective,
                      time_sharing, fields, False)
    if problem.links != 2:
        raise ValueError("A rate region is of two links, but the problem has "
                         f"{problem.links}.")
    found = ctypes.c_size_t()
    with Call(problem, options, int(points)) as solver:
        solver.run("fastrate_rate_region", ctypes.c_size_t(int(points)),
                   ctypes.byref(found))
        kept = slice(found.value)
        rows, slots = solver.results[kept], solver.slots()
        # A link that can have no rate gives an end with an objective of 0.
        with np.errstate(divide="ignore", invalid="ignore"):
            gaps = np.where(rows["gap"] == 0, 0,
                            rows["gap"] / rows["objective"])
        return Region(solver.rates[kept], solver.power[kept],
                      np.array(STATUSES).take(rows["status"]), gaps,
                      None if slots is None else slots[kept])
