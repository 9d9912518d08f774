"""Checks the shapes of a problem's keywords. C checks their values."""

import ctypes
from collections.abc import Iterable, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _fastrate_arrays import Floats, Indices, Shape, check_shape, indices, real
from _fastrate_library import BudgetStruct, ProblemStruct, Span, call, pointer

Budgets = Iterable[Mapping[str, Any]]

OBJECTIVES = ("sum-rate", "max-min", "proportional-fair", "energy-efficiency",
              "sum-energy-efficiency")

_NUMBERS = ("noise", "total_power", "max_power", "weights", "min_rates",
            "sinr_gap", "self_interference", "max_sinr", "max_carrier_power",
            "station_power", "inefficiency", "circuit_power")
_KEYWORDS = ("gains", "carriers", "budgets", "serving", "objective",
             "time_sharing", *_NUMBERS)
_BUDGET_KEYS = ("links", "limit", "coefficients")


class Problem:
    """The struct of one instance or a batch, and the arrays it points to."""

    def __init__(self, gains: Optional[ArrayLike],
                 carriers: Optional[ArrayLike], budgets: Optional[Budgets],
                 serving: Optional[ArrayLike], objective: str,
                 time_sharing: bool,
                 fields: Mapping[str, Optional[ArrayLike]],
                 is_batch: bool) -> None:
        for name in fields.keys() - _NUMBERS:
            raise TypeError(f"{name} is not one of {', '.join(_KEYWORDS)}.")
        if fields.get("station_power") is not None and serving is None:
            raise ValueError("station_power needs serving: give each user's "
                             "station, or 'strongest'.")
        # A row for each instance, also when there is only one.
        self._gains = _gains(gains, carriers, is_batch, serving is not None)
        self.count = len(self._gains)
        self.power_shape: Shape = self._gains.shape[1:-1]
        self.links = self.power_shape[-1]
        self._arrays: list[NDArray[Any]] = []
        self.struct = ProblemStruct(
            ctypes.sizeof(ProblemStruct), self.links, self._span(self._gains),
            carriers=0 if carriers is None else self.power_shape[0],
            stations=0 if serving is None else self._gains.shape[-1],
            objective=_objective(objective),
            time_sharing=_flag("time_sharing", time_sharing))
        self._serving = _serving(serving, self.links)
        if self._serving is not None:
            self.struct.serving = self._span(self._serving)
        for name, value in fields.items():
            if value is not None:
                array = real(name, value)
                check_shape(name, array, self._shapes(name))
                setattr(self.struct, name, self._span(array))
        if budgets is not None:
            self._set_budgets(budgets)

    def start(self, powers: ArrayLike) -> Floats:
        array = real("start", powers)
        array = array.reshape(1) if array.ndim == 0 else array
        check_shape("start", array, {self.power_shape: "each power"})
        return array

    def serving(self, valid: NDArray[np.bool_]) -> Optional[Indices]:
        """Each user's station in each instance; -1 in those not valid."""
        if self.struct.stations == 0:
            return None
        chosen = np.full((self.count, self.links), -1, np.int32)
        if self._serving is not None:
            chosen[valid] = self._serving
            return chosen
        for index in np.flatnonzero(valid):
            gains = self._gains[index]
            call("fastrate_strongest_stations", pointer(gains),
                 ctypes.c_size_t(gains.size), self.struct.stations,
                 pointer(chosen[index]), ctypes.c_size_t(self.links))
        return chosen

    def _shapes(self, name: str) -> dict[Shape, str]:
        shapes: dict[Shape, str] = {(): "one number"}
        if name == "station_power":
            shapes[self.struct.stations, ] = "each station"
        elif name not in ("total_power", "sinr_gap"):
            shapes[self.links, ] = "each link"
        if name == "noise" and self.struct.carriers > 0:
            shapes[self.power_shape] = "each carrier and link"
        return shapes

    def _set_budgets(self, budgets: Budgets) -> None:
        if isinstance(budgets, Mapping) or not isinstance(budgets, Iterable):
            raise ValueError("budgets must be a list, such as "
                             "[{'links': [0, 2], 'limit': 1}].")
        structs = [self._budget(f"budgets[{at}]", budget)
                   for at, budget in enumerate(budgets)]
        self.struct.budgets = (BudgetStruct * len(structs))(*structs)
        self.struct.budget_count = len(structs)

    def _budget(self, name: str, budget: object) -> BudgetStruct:
        if not isinstance(budget, Mapping):
            raise ValueError(f"{name} must be a dict, such as "
                             "{'links': [0, 2], 'limit': 1}.")
        for key in budget.keys() - _BUDGET_KEYS:
            raise ValueError(f"{name} has the key {key!r}, which is not one "
                             f"of {', '.join(_BUDGET_KEYS)}.")
        for key in ("links", "limit"):
            if budget.get(key) is None:
                raise ValueError(f"{name}.{key} is missing.")
        links = indices(f"{name}.links", budget["links"])
        limit = real(f"{name}.limit", budget["limit"])
        check_shape(f"{name}.limit", limit, {(): "one number"})
        struct = BudgetStruct(self._span(links), limit.item())
        if budget.get("coefficients") is not None:
            factors = real(f"{name}.coefficients", budget["coefficients"])
            check_shape(f"{name}.coefficients", factors,
                        {links.shape: "each of its links"})
            struct.coefficients = self._span(factors)
        return struct

    def _span(self, array: NDArray[Any]) -> Span:
        self._arrays.append(array)
        return Span(array.ctypes.data, array.size)


def _gains(gains: Optional[ArrayLike], carriers: Optional[ArrayLike],
           is_batch: bool, has_stations: bool) -> Floats:
    if (gains is None) == (carriers is None):
        raise ValueError("Give gains or carriers, but not both.")
    name = "gains" if carriers is None else "carriers"
    array = real(name, gains if carriers is None else carriers)
    axes = (["instances"] * is_batch + ["N"] * (carriers is not None)
            + (["users", "stations"] if has_stations else ["K", "K"]))
    if (array.ndim != len(axes) or 0 in array.shape[is_batch:]
            or not (has_stations or array.shape[-1] == array.shape[-2])):
        hint = (" For several carriers, give carriers in place of gains."
                if carriers is None and array.ndim == len(axes) + 1 else "")
        raise ValueError(f"{name} has the shape {array.shape}, but it must "
                         f"be {' x '.join(axes)}.{hint}")
    return array if is_batch else array[np.newaxis]


def _objective(name: object) -> int:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise ValueError(f"objective is {name!r}, but it must be one of "
                         f"{', '.join(OBJECTIVES)}.")
    return OBJECTIVES.index(name)


def _flag(name: str, value: object) -> bool:
    """A cast alone would take "no" for True."""
    if not isinstance(value, (bool, np.bool_)):
        raise ValueError(f"{name} is {value!r}, but it must be True or False.")
    return bool(value)


def _serving(serving: Optional[ArrayLike], users: int) -> Optional[Indices]:
    """None leaves the choice to the library."""
    if isinstance(serving, str) and serving != "strongest":
        raise ValueError(f"serving is {serving!r}, but it must be "
                         "'strongest' or each user's station.")
    if serving is None or isinstance(serving, str):
        return None
    stations = indices("serving", serving)
    check_shape("serving", stations, {(users,): "each user"})
    return stations
