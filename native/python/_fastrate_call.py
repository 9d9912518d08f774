"""Runs one call of the C library, and reads what it wrote."""

import ctypes
import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Optional

import numpy as np

from _fastrate_arrays import Indices
from _fastrate_library import RESULT, call, pointer
from _fastrate_options import Options, to_struct
from _fastrate_problem import Problem
from _fastrate_results import STATUSES, Slot


class Call:
    """A solver and the buffers of one call, which it keeps alive."""

    def __init__(self, problem: Problem, options: Options, rows: int) -> None:
        self.problem = problem
        self.options = to_struct(options)
        self.results = np.zeros(rows, RESULT)
        self.results["struct_size"] = RESULT.itemsize
        self.power = np.zeros((rows, *problem.power_shape))
        self.rates = np.zeros((rows, problem.links))
        self.schedules = None if not problem.struct.time_sharing else np.zeros(
            (rows, problem.links + 1, 1 + math.prod(problem.power_shape)))
        self.solver = ctypes.c_void_p()

    def __enter__(self) -> "Call":
        call("fastrate_create", self.problem.links, ctypes.byref(self.solver))
        return self

    def __exit__(self, *_: object) -> None:
        call("fastrate_destroy", self.solver)

    def run(self, function: str, start_or_count: object,
            *last: object) -> None:
        """Waits on another thread, so that Ctrl-C can cancel the solve."""
        room = 0 if self.schedules is None else self.schedules.size
        with ThreadPoolExecutor(1) as worker:
            future = worker.submit(
                call, function, self.solver, ctypes.byref(self.problem.struct),
                ctypes.byref(self.options), start_or_count,
                pointer(self.power), pointer(self.rates),
                ctypes.c_size_t(self.power.size), pointer(self.schedules),
                ctypes.c_size_t(room), pointer(self.results), *last)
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

    def serving(self) -> Optional[Indices]:
        valid = self.results["status"] != STATUSES.index("invalid")
        return self.problem.serving(valid)

    def slots(self) -> Optional[list[list[Slot]]]:
        """Copies, because most of the buffer is often slots not needed."""
        if self.schedules is None:
            return None
        shape = self.problem.power_shape
        return [[Slot(float(slot[0]), slot[1:].reshape(shape).copy())
                 for slot in schedule[:used]] for schedule, used
                in zip(self.schedules, self.results["slots"])]
