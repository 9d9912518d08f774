"""Provably optimal transmit powers for interfering wireless links.

    best = fastrate.solve(gains, noise=0.1, total_power=1)

help(fastrate.solve) lists the keywords. With multiprocessing, use the "spawn"
start method: the library does not survive a fork.
"""

from ._discrete import rate_table
from ._functions import (
    evaluate, evaluate_batch, rate_region, solve, solve_batch)
from ._library import vector_bits, version
from ._options import METHODS, Options
from ._problem import OBJECTIVES
from ._results import (
    STATUSES, BatchEvaluation, BatchResult, Evaluation, Progress, Region,
    Result, Slot)
from ._scenarios import Channels, generate
from ._solver import Solver
from ._version import __version__

__all__ = ["METHODS", "OBJECTIVES", "STATUSES", "BatchEvaluation",
           "BatchResult", "Channels", "Evaluation", "Options", "Progress",
           "Region", "Result", "Slot", "Solver", "__version__", "evaluate",
           "evaluate_batch", "generate", "rate_region", "rate_table", "solve",
           "solve_batch", "vector_bits", "version"]
