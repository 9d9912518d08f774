"""What the functions of the module return."""

from dataclasses import dataclass
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from _fastrate_arrays import Floats

STATUSES = ("unsolved", "optimal", "timeLimit", "nodeLimit", "cancelled",
            "precisionLimit", "feasible", "notFound", "infeasible", "invalid",
            "memoryLimit")


class Slot(NamedTuple):
    """One slot of a schedule. It keeps every power limit."""
    share: float  # of the time; those of a schedule add up to 1
    power: Floats  # K, or N x K with carriers


@dataclass(frozen=True)
class Result:
    """Without an allocation, the powers are 0 and the objective is NaN.

    With time sharing, the powers and rates are averages over the slots.
    """
    status: str
    objective: float  # proportional fairness may be negative, or -inf
    upper_bound: float  # infinite for a heuristic
    gap: float
    power: Floats  # K, or N x K with carriers
    rates: Floats  # K, summed over the carriers
    nodes: int
    seconds: float
    message: str
    serving: Optional[NDArray[np.int32]] = None  # each user's station
    slots: Optional[list[Slot]] = None  # with time sharing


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
    messages: dict[int, str]  # why it has no allocation, or leaves a link out
    serving: Optional[NDArray[np.int32]] = None  # -1 in an invalid instance
    slots: Optional[list[list[Slot]]] = None


@dataclass(frozen=True)
class Region:
    """The edge of a rate region, with a row for each of its points."""
    rates: Floats  # from link 0 alone to link 1 alone
    power: Floats  # gives at least those rates; with time sharing, an average
    status: NDArray[np.str_]
    relative_gap: Floats  # the share by which the edge could be further out
    slots: Optional[list[list[Slot]]] = None  # with time sharing
