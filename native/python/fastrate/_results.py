"""What the functions of the module return."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._printing import summary, table, tally

STATUSES = ("unsolved", "optimal", "timeLimit", "nodeLimit", "cancelled",
            "precisionLimit", "feasible", "notFound", "infeasible", "invalid",
            "memoryLimit")


class Slot(NamedTuple):
    """One slot of a schedule. It keeps every power limit."""
    share: float  # of the time; those of a schedule add up to 1
    power: Floats  # K, or N x K with carriers


class Progress(NamedTuple):
    """Where a running search stands."""
    objective: float  # the best so far
    upper_bound: float
    gap: float
    nodes: int
    seconds: float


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
    # S, or N x S with carriers: each station's user with the most power, or -1
    served: Optional[NDArray[np.int32]] = None
    # Each power's row in the rate table, or -1. With time sharing, a first
    # axis holds the slots.
    steps: Optional[NDArray[np.int32]] = None

    def __repr__(self) -> str:
        return table(self, slots="\n".join(
            f"{share:.2%} with {power}" for share, power in self.slots or []))


@dataclass(frozen=True)
class BatchResult:
    """The fields of Result, with a row for each instance.

    Indexing or iterating gives the Result of an instance.
    """
    status: NDArray[np.str_]
    objective: Floats
    upper_bound: Floats
    gap: Floats
    power: Floats
    rates: Floats
    nodes: NDArray[np.int64]
    seconds: Floats
    messages: dict[int, str]  # why it has no allocation, or a link no rate
    serving: Optional[NDArray[np.int32]] = None  # -1 in an invalid instance
    slots: Optional[list[list[Slot]]] = None
    served: Optional[NDArray[np.int32]] = None
    steps: Optional[NDArray[np.int32]] = None  # of K + 1 slots, if any

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, index: int) -> Result:
        at = range(len(self))[operator.index(index)]
        steps = None if self.steps is None else self.steps[at]
        if steps is not None and self.slots is not None:
            steps = steps[:len(self.slots[at])]
        return Result(
            str(self.status[at]), float(self.objective[at]),
            float(self.upper_bound[at]), float(self.gap[at]), self.power[at],
            self.rates[at], int(self.nodes[at]), float(self.seconds[at]),
            self.messages.get(at, ""),
            None if self.serving is None else self.serving[at],
            None if self.slots is None else self.slots[at],
            None if self.served is None else self.served[at], steps)

    def __iter__(self) -> Iterator[Result]:
        return (self[at] for at in range(len(self)))

    def __repr__(self) -> str:
        return table(
            self, status=tally(self.status), objective=summary(self.objective),
            upper_bound=summary(self.upper_bound), gap=summary(self.gap),
            power=f"an array of {self.power.shape}",
            rates=f"an array of {self.rates.shape}", nodes=summary(self.nodes),
            seconds=summary(self.seconds), serving=None, slots=None,
            served=None, steps=None,
            messages="\n".join(f"{at}: {text}" for at, text
                               in list(self.messages.items())[:3])
            + ("\n..." if len(self.messages) > 3 else ""))

    def columns(self) -> dict[str, NDArray[Any]]:
        """A flat table, for pandas.DataFrame(batch.columns()).

        Each power has a column, power_LINK or power_CARRIER_LINK, and so has
        each rate. Slots are left out.
        """
        columns = {name: getattr(self, name) for name in (
            "status", "objective", "upper_bound", "gap", "nodes", "seconds")}
        for name in ("power", "rates", "serving", "served", "steps"):
            array = getattr(self, name)
            if array is None or (name == "steps" and self.slots is not None):
                continue
            for place in np.ndindex(array.shape[1:]):
                heading = "_".join(map(str, (name, *place)))
                columns[heading] = array[(slice(None), *place)]
        columns["message"] = np.array(
            [self.messages.get(at, "") for at in range(len(self))], object)
        return columns


@dataclass(frozen=True)
class Evaluation:
    """What some powers give."""
    objective: float
    rates: Floats
    feasible: bool  # they keep every limit, exclusive set and minimum rate
    steps: Optional[NDArray[np.int32]] = None  # as those of a Result

    def __repr__(self) -> str:
        return table(self)


@dataclass(frozen=True)
class BatchEvaluation:
    """The fields of Evaluation, with a row for each instance."""
    objective: Floats
    rates: Floats
    feasible: NDArray[np.bool_]
    steps: Optional[NDArray[np.int32]] = None

    def __repr__(self) -> str:
        return table(
            self, objective=summary(self.objective),
            rates=f"an array of {self.rates.shape}", steps=None,
            feasible=f"{self.feasible.sum():,} of {self.feasible.size:,}")


@dataclass(frozen=True)
class Region:
    """The edge of a rate region, with a row for each of its points."""
    rates: Floats  # from link 0 alone to link 1 alone
    power: Floats  # gives at least those rates; with time sharing, an average
    status: NDArray[np.str_]
    relative_gap: Floats  # the share by which the edge could be further out
    slots: Optional[list[list[Slot]]] = None  # with time sharing

    def __repr__(self) -> str:
        return table(self, status=tally(self.status), slots=None,
                     relative_gap=summary(self.relative_gap))
