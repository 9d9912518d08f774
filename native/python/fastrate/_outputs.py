"""The buffers that a batch or a rate region is written to."""

import math
from typing import Optional

import numpy as np

from ._arrays import Floats, Shape
from ._handle import Handle
from ._problem import OBJECTIVES, Problem
from ._results import STATUSES, BatchResult, Region, Slot
from ._structs import RESULT


def new_schedules(problem: Problem, rows: int) -> Floats:
    return np.zeros(
        (rows, problem.links + 1, 1 + math.prod(problem.power_shape)))


def slots_of(schedule: Floats, used: int, shape: Shape) -> list[Slot]:
    """Copies, because most of the buffer is often slots not needed."""
    return [Slot(float(slot[0]), slot[1:].reshape(shape).copy())
            for slot in schedule[:used]]


def slot_powers(schedules: Floats, shape: Shape) -> Floats:
    return schedules[..., 1:].reshape(*schedules.shape[:-1], *shape)


class Outputs:
    def __init__(self, problem: Problem, rows: int) -> None:
        self._problem = problem
        self._results = np.zeros(rows, RESULT)
        self._results["struct_size"] = RESULT.itemsize
        self._power = np.zeros((rows, *problem.power_shape))
        self._rates = np.zeros((rows, problem.links))
        self._schedules = (new_schedules(problem, rows)
                           if problem.struct.time_sharing else None)

    def arguments(self) -> tuple[object, ...]:
        """Those of the C functions, from count to results."""
        schedules = (None, 0) if self._schedules is None else (
            self._schedules.ctypes.data, self._schedules.size)
        return (len(self._results), self._power.ctypes.data,
                self._rates.ctypes.data, self._power.size, *schedules,
                self._results.ctypes.data)

    def batch(self, handle: Handle) -> BatchResult:
        rows, struct = self._results, self._problem.struct
        # Asking for every message would take longer than many a solve.
        is_fair = OBJECTIVES[struct.objective] in (
            "max-min", "proportional-fair")
        asked = np.flatnonzero((rows["has_allocation"] == 0) | is_fair)
        serving = served = None
        if struct.stations:
            serving = self._problem.serving(
                rows["status"] != STATUSES.index("invalid"))
            served = self._problem.served(self._power, serving)
        steps = self._problem.steps(
            handle.value, self._power if self._schedules is None
            else slot_powers(self._schedules, self._problem.power_shape))
        return BatchResult(
            np.array(STATUSES).take(rows["status"]), rows["objective"].copy(),
            rows["upper_bound"].copy(), rows["gap"].copy(), self._power,
            self._rates, rows["nodes"].copy(), rows["seconds"].copy(),
            {at: text for at in asked.tolist()
             if (text := handle.message(at))}, serving, self._slots(), served,
            steps)

    def region(self, found: int) -> Region:
        rows, slots = self._results[:found], self._slots()
        # A link that can have no rate gives an end with an objective of 0.
        with np.errstate(divide="ignore", invalid="ignore"):
            gaps = np.where(rows["gap"] == 0, 0,
                            rows["gap"] / rows["objective"])
        return Region(self._rates[:found], self._power[:found],
                      np.array(STATUSES).take(rows["status"]), gaps,
                      None if slots is None else slots[:found])

    def _slots(self) -> Optional[list[list[Slot]]]:
        if self._schedules is None:
            return None
        return [slots_of(schedule, used, self._problem.power_shape)
                for schedule, used
                in zip(self._schedules, self._results["slots"])]
