"""Runs a solve or a batch on a handle, and reads what it wrote."""

import ctypes
from collections.abc import Callable
from ctypes import byref
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._bar import Bar, BatchProgress, reporter
from ._handle import Handle
from ._outputs import Outputs, new_schedules, slot_powers, slots_of
from ._problem import Problem
from ._results import STATUSES, BatchResult, Result
from ._structs import ONE_RESULT, OptionsStruct

# Handing a solve to another thread takes longer than many a solve. Ctrl-C does
# without that if the solve soon ends, or is a plain search that soon reports.
_SHORT_LIMIT_US = 100_000
FEW_LINKS = 32


def solve_one(handle: Handle, problem: Problem, options: OptionsStruct,
              start: Optional[ArrayLike]) -> Result:
    struct = problem.struct
    power, rates = np.empty(problem.power_shape), np.empty(problem.links)
    begin = None if start is None else problem.data(
        problem.powers("start", start))
    schedule = new_schedules(problem, 1) if struct.time_sharing else None
    is_brief = 0 <= options.time_limit_us <= _SHORT_LIMIT_US or (
        problem.links <= FEW_LINKS and struct.carriers <= 1
        and schedule is None)
    run: Callable[..., None] = handle.run_here
    if not is_brief:
        run = handle.run_beside
    with handle as library:
        run(
            library.fastrate_solve_schedule, byref(struct), byref(options),
            begin, _address(power), _address(rates), power.size,
            None if schedule is None else _address(schedule),
            0 if schedule is None else schedule.size, handle.result)
        (_, status, _, _, objective, bound, gap, nodes, seconds,
         used) = ONE_RESULT.unpack_from(handle.result)
        message = handle.message(0)
        steps = problem.steps(
            handle.value, power if schedule is None
            else slot_powers(schedule[0, :used], problem.power_shape))
    serving = served = None
    if struct.stations:
        chosen = problem.serving(np.ones(1, bool))
        serving, served = chosen[0], problem.served(power[None], chosen)[0]
    return Result(
        STATUSES[status], objective, bound, gap, power, rates, nodes,
        seconds, message, serving,
        None if schedule is None else slots_of(
            schedule[0], used, problem.power_shape), served, steps)


def solve_each(handle: Handle, problem: Problem, options: OptionsStruct,
               start: Optional[ArrayLike],
               progress: BatchProgress) -> BatchResult:
    report = reporter(progress)
    if start is not None:
        problem.set_starts(start)
    outputs = Outputs(problem, problem.count)

    def poll() -> None:
        if report is not None:
            report(min(handle.completed(), problem.count), problem.count)

    with handle as library:
        try:
            handle.run_beside(
                library.fastrate_solve_each, byref(problem.struct),
                None if problem.each is None else byref(problem.each),
                byref(options), *outputs.arguments(), poll=poll)
        finally:
            if isinstance(report, Bar):
                report.close()
        return outputs.batch(handle)


def _address(array: Any) -> int:
    """Several times as quick as array.ctypes.data."""
    return ctypes.addressof(ctypes.c_char.from_buffer(array))
