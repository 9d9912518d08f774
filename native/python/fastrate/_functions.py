"""The functions that each use a solver once."""

from __future__ import annotations

import contextlib
import ctypes
from collections.abc import Callable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import whole
from ._bar import BatchProgress
from ._calls import solve_each, solve_one
from ._executor import solve_on
from ._handle import Handle
from ._keywords import Keywords, ProblemKeywords
from ._options import Options, split, to_struct
from ._outputs import Outputs
from ._problem import Problem
from ._results import (
    BatchEvaluation, BatchResult, Evaluation, Progress, Region, Result)

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(gains: Optional[ArrayLike] = None, options: Options = Options(), *,
          start: Optional[ArrayLike] = None,
          progress: Optional[Callable[[Progress], object]] = None,
          **keywords: Unpack[Keywords]) -> Result:
    """Finds the best powers. Noise and a limit on each link are required.

    gains: K x K power gains. A row is a receiver.
    carriers: N x K x K power gains, in place of gains.
    noise, max_carrier_power: one number, K, or N x K with carriers.
    max_power, weights, min_rates, max_sinr, self_interference: one number, or
        K.
    total_power, sinr_gap: one number.
    budgets: a list such as [{"links": [0, 2], "limit": 1}]. Each limits the
        sum of its links' powers, times its "coefficients" if it has any.
    serving: each user's station, or "strongest". Each matrix is then
        users x stations, and each user is a link.
    station_power: with serving, one number or one for each station.
    exclusive: lists of links such as [[0, 1], [1, 4]], or "stations" for each
        station's users. On a carrier, at most one link of each has any power.
    objective: one of OBJECTIVES, such as "max-min".
    inefficiency, circuit_power: one number, or K. Under an efficiency, a link
        draws inefficiency * power + circuit_power.
    time_sharing: whether rates are averaged over the slots of a schedule.
    rate_table: rows of a threshold (a ratio) and a rate, or a preset such as
        "lte-cqi". A link has the largest rate whose threshold it reaches, and
        the result's steps say which row that is.
    power_levels: "on-off", or shares such as [1, 0.25]. Each power is 0 or
        such a share of max_power; on several carriers, of max_carrier_power.
    start: powers to start from, shaped as those of the result.
    method: one of METHODS.
    absolute_gap, relative_gap: a search stops when either is met. With
        neither, they are 1e-6 and 1e-4.
    time_limit (seconds), node_limit, search_memory (bytes), threads,
        paper_settings, seed: the other fields of Options, which they override.
    progress: called with a Progress ten times a second, and at the end. Raise
        StopIteration in it to end the search.

    To solve many small problems, use a Solver or solve_batch.
    """
    options, fields = split(options, keywords)
    problem = Problem(gains, fields, False)
    with contextlib.closing(Handle(problem.links, progress)) as handle:
        return solve_one(handle, problem, to_struct(options), start)


def solve_batch(gains: Optional[ArrayLike] = None,
                options: Options = Options(), *,
                start: Optional[ArrayLike] = None,
                progress: BatchProgress = None,
                executor: Optional[Executor] = None,
                chunk_size: Optional[int] = None,
                **keywords: Unpack[Keywords]) -> BatchResult:
    """Solves many instances across cores, with the keywords of solve.

    The first axis of gains or carriers holds the M instances. A keyword that
    is shaped as for solve applies to all. To give each instance its own, add
    a first axis: M x K or M x 1 for a field of the links, M for total_power,
    sinr_gap or a budget's limit, M x K for serving, and the result's shape for
    start.

    progress: True or False for a bar, or a function of (done, total). By
        default a terminal or a notebook shows the bar after a second.
    executor: solves the batch in chunks, each on one thread unless threads is
        given. A Dask client has one: client.get_executor().
    chunk_size: the instances in a chunk. By default there are 256 chunks.
    """
    options, fields = split(options, keywords)
    if executor is not None:
        return solve_on(
            executor, chunk_size, gains, fields, options, start, progress)
    if chunk_size is not None:
        raise ValueError("chunk_size needs executor.")
    problem = Problem(gains, fields, True)
    with contextlib.closing(Handle(problem.links)) as handle:
        return solve_each(handle, problem, to_struct(options), start, progress)


def evaluate(gains: Optional[ArrayLike] = None,
             power: Optional[ArrayLike] = None,
             **keywords: Unpack[ProblemKeywords]) -> Evaluation:
    """Scores your own powers, for a problem with the keywords of solve.

    power: K, or N x K with carriers. They need not keep the limits, and the
        problem need not have any.
    """
    scores = _evaluate(Problem(gains, keywords, False), power)
    return Evaluation(float(scores.objective[0]), scores.rates[0],
                      bool(scores.feasible[0]),
                      scores.steps)


def evaluate_batch(gains: Optional[ArrayLike] = None,
                   power: Optional[ArrayLike] = None,
                   **keywords: Unpack[ProblemKeywords]) -> BatchEvaluation:
    """Scores your own powers, for instances with the keywords of solve_batch.

    power: those of each instance, or one set for all.
    """
    return _evaluate(Problem(gains, keywords, True), power)


def rate_region(gains: Optional[ArrayLike] = None,
                options: Options = Options(), *, points: int = 65,
                **keywords: Unpack[Keywords]) -> Region:
    """Follows the edge of the pairs of rates that two links can have.

    It takes the keywords of solve, but for start. The weights and the
    objective do not change a region. The options are those of each point.

    points: from 2 to 100,000. The region has none if the minimum rates cannot
        be met, and only its two ends if a link can have no rate.
    """
    points = whole("points", points, 2, 100_000)
    options, fields = split(options, keywords)
    problem = Problem(gains, fields, False)
    if problem.links != 2:
        raise ValueError("A rate region is of two links, but the problem has "
                         f"{problem.links}.")
    outputs, found = Outputs(problem, points), ctypes.c_size_t()
    with contextlib.closing(Handle(2)) as handle, handle as library:
        handle.run_beside(
            library.fastrate_rate_region, ctypes.byref(problem.struct),
            ctypes.byref(to_struct(options)), *outputs.arguments(),
            ctypes.byref(found))
    return outputs.region(found.value)


def _evaluate(problem: Problem, power: Optional[ArrayLike]) -> BatchEvaluation:
    if power is None:
        raise TypeError("power is missing: give the powers to score.")
    powers = problem.powers("power", power)
    objective = np.zeros(problem.count)
    rates = np.zeros((problem.count, problem.links))
    feasible = np.zeros(problem.count, np.int32)
    with contextlib.closing(Handle(problem.links)) as handle:
        with handle as library:
            handle.run_here(
                library.fastrate_evaluate, ctypes.byref(problem.struct),
                problem.each and ctypes.byref(problem.each), problem.count,
                problem.data(powers), powers.size, objective.ctypes.data,
                rates.ctypes.data, feasible.ctypes.data)
            steps = problem.steps(handle.value, powers)
    return BatchEvaluation(objective, rates, feasible != 0, steps)
