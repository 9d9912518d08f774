"""Makes the structs of a problem from keywords. C checks the values."""

import ctypes
import difflib
import struct
from collections.abc import Iterable, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Indices, Shape, check_shape, flag, indices, real
from ._discrete import levels_of, table_of
from ._keywords import Budgets, Exclusive, Keywords
from ._library import check, library
from ._shapes import Sizes, has_rows
from ._structs import BudgetStruct, EachStruct, ProblemStruct, SetStruct

OBJECTIVES = ("sum-rate", "max-min", "proportional-fair", "energy-efficiency",
              "sum-energy-efficiency")

NUMBERS = frozenset((
    "noise", "total_power", "max_power", "weights", "min_rates", "sinr_gap",
    "self_interference", "max_sinr", "max_carrier_power", "station_power",
    "inefficiency", "circuit_power"))
_BUDGET_KEYS = ("links", "limit", "coefficients")
_STRUCT_SIZE = ctypes.sizeof(ProblemStruct)
_DOUBLE = struct.Struct("d")

# Copying this many numbers is quicker than asking NumPy for their address.
_MOST_COPIED = 1024


class Problem:
    """The structs of one instance or a batch, and what they point to."""

    each: Optional[EachStruct] = None
    _serving: Optional[Indices] = None

    def __init__(self, gains: Optional[ArrayLike], keywords: Mapping[str, Any],
                 is_batch: bool) -> None:
        carriers = keywords.get("carriers")
        has_stations = keywords.get("serving") is not None
        if not has_stations and keywords.get("station_power") is not None:
            raise ValueError("station_power needs serving: give each user's "
                             "station, or 'strongest'.")
        self.gains = _gains(gains, carriers, is_batch, has_stations)
        shape = self.gains.shape
        self.count = shape[0] if is_batch else 1
        self.links = shape[-2]
        self.power_shape = shape[is_batch:-1]
        self.sizes = Sizes(self.count if is_batch else None, self.power_shape,
                           shape[-1] if has_stations else 0)
        self._kept: list[NDArray[Any]] = []
        self.struct = ProblemStruct(_STRUCT_SIZE, self.links,
                                    self.data(self.gains), self.gains.size)
        if carriers is not None:
            self.struct.carriers = self.power_shape[0]
        for name, value in keywords.items():
            if name not in NUMBERS:
                self._set_other(name, value)
            elif type(value) is float or type(value) is int:
                setattr(self.struct, name, _DOUBLE.pack(value))
                setattr(self.struct, name + "_count", 1)
            elif value is not None:
                array = real(name, value)
                own = has_rows(name, array.shape, self.sizes)
                self._point(self._each() if own else self.struct, name, array)

    def data(self, array: NDArray[Any]) -> object:
        """What a pointer to the numbers takes, in C's order."""
        if array.size <= _MOST_COPIED:
            return array.tobytes()
        self._kept.append(np.ascontiguousarray(array))
        return self._kept[-1].ctypes.data

    def powers(self, name: str, value: ArrayLike) -> Floats:
        """Powers for each instance. A batch may be given one set for all."""
        array = real(name, value)
        array = array.reshape(1) if array.ndim == 0 else array
        shapes = {self.power_shape: "each power"}
        if self.sizes.instances is None:
            check_shape(name, array, shapes)
            return array
        whole = (self.count, *self.power_shape)
        check_shape(name, array,
                    {**shapes, whole: "each power of each instance"})
        return np.broadcast_to(array, whole)

    def set_starts(self, start: ArrayLike) -> None:
        self._point(self._each(), "start", self.powers("start", start))

    def serving(self, valid: NDArray[np.bool_]) -> Indices:
        """Each user's station in each instance; -1 in those not valid."""
        chosen = np.full((self.count, self.links), -1, np.int32)
        if self._serving is not None:
            np.copyto(chosen, self._serving, where=valid[:, None])
            return chosen
        stations = self.sizes.stations
        instances = self.gains.reshape(self.count, *self.power_shape, stations)
        for index in np.flatnonzero(valid):
            gains = instances[index]
            check(library().fastrate_strongest_stations(
                gains.tobytes(), gains.size, stations,
                chosen[index].ctypes.data, self.links))
        return chosen

    def served(self, power: Floats, serving: Indices) -> Indices:
        """The loudest user of each station and carrier in each instance."""
        stations = self.sizes.stations
        served = np.full((self.count, *self.power_shape[:-1], stations), -1,
                         np.int32)

        def find(power: Floats, serving: Indices, served: Indices) -> None:
            check(library().fastrate_served_users(
                power.ctypes.data, power.size, serving.ctypes.data,
                self.links, stations, served.ctypes.data, served.size))

        if self._serving is not None and self._serving.ndim == 1:
            find(power, self._serving, served)
        else:
            for index in np.flatnonzero(serving[:, 0] >= 0):
                find(power[index], serving[index], served[index])
        return served

    def steps(self, solver: int, power: Floats) -> Optional[Indices]:
        """The row in the rate table for each power, if there is a table."""
        if self.struct.rate_table_count == 0:
            return None
        power = np.ascontiguousarray(power)
        steps = np.full(power.shape, -1, np.int32)
        if power.any():
            check(library().fastrate_find_steps(
                solver, ctypes.byref(self.struct),
                self.each and ctypes.byref(self.each), self.count,
                power.ctypes.data, power.size, steps.ctypes.data))
        return steps

    def _each(self) -> EachStruct:
        self.each = self.each or EachStruct(ctypes.sizeof(EachStruct))
        return self.each

    def _point(self, target: ctypes.Structure, name: str,
               array: NDArray[Any]) -> None:
        setattr(target, name, self.data(array))
        setattr(target, name + "_count", array.size)

    def _set_other(self, name: str, value: Any) -> None:
        if name == "objective":
            if not isinstance(value, str) or value not in OBJECTIVES:
                raise ValueError(f"objective is {value!r}, but it must be one "
                                 f"of {', '.join(OBJECTIVES)}.")
            self.struct.objective = OBJECTIVES.index(value)
        elif name == "time_sharing":
            self.struct.time_sharing = flag(name, value)
        elif name not in ("carriers", "budgets", "serving", "exclusive",
                          "rate_table", "power_levels"):
            raise _unknown(name)
        elif name == "rate_table" and value is not None:
            self._point(self.struct, name, table_of(value))
        elif name == "power_levels" and value is not None:
            self._point(self.struct, name, levels_of(value))
        elif name == "budgets" and value is not None:
            self._set_budgets(value)
        elif name == "serving" and value is not None:
            self._set_serving(value)
        elif name == "exclusive" and value is not None:
            self._set_exclusive(value)

    def _set_serving(self, serving: ArrayLike) -> None:
        self.struct.stations = self.sizes.stations
        if not isinstance(serving, str):
            shapes: dict[Shape, str] = {(self.links,): "each user"}
            if self.sizes.instances is not None:
                shapes[self.count, self.links] = "each user of each instance"
            self._serving = indices("serving", serving, most_axes=2)
            check_shape("serving", self._serving, shapes)
            target = self._each() if self._serving.ndim == 2 else self.struct
            self._point(target, "serving", self._serving)
        elif serving != "strongest":
            raise ValueError(f"serving is {serving!r}, but it must be "
                             "'strongest' or each user's station.")

    def _set_exclusive(self, exclusive: Exclusive) -> None:
        if isinstance(exclusive, str) and exclusive == "stations":
            if self.sizes.stations == 0:
                raise ValueError("exclusive is 'stations', which needs "
                                 "serving. Give that, or list the sets.")
            self.struct.exclusive_stations = True
            return
        if isinstance(exclusive, str) or not isinstance(exclusive, Iterable):
            raise ValueError(
                f"exclusive is {exclusive!r}, but it must be 'stations' or "
                "lists of links, such as [[0, 1], [1, 4]].")
        sets = [indices(f"exclusive[{at}]", links)
                for at, links in enumerate(exclusive)]
        structs = (SetStruct * len(sets))()
        for at, links in enumerate(sets):
            self._point(structs[at], "links", links)
        self.struct.exclusive, self.struct.exclusive_count = structs, len(sets)

    def _set_budgets(self, budgets: Budgets) -> None:
        if isinstance(budgets, Mapping) or not isinstance(budgets, Iterable):
            raise ValueError("budgets must be a list, such as "
                             "[{'links': [0, 2], 'limit': 1}].")
        given = list(budgets)
        structs = (BudgetStruct * len(given))()
        limits = [self._set_budget(structs[at], f"budgets[{at}]", budget)
                  for at, budget in enumerate(given)]
        self.struct.budgets, self.struct.budget_count = structs, len(given)
        if any(limit.size != 1 for limit in limits):
            self._point(self._each(), "budget_limits",
                        np.stack(np.broadcast_arrays(*limits), axis=-1))

    def _set_budget(self, target: BudgetStruct, name: str,
                    budget: object) -> Floats:
        """Returns its limit, or that of each instance."""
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
        self._point(target, "links", links)
        if budget.get("coefficients") is not None:
            factors = real(f"{name}.coefficients", budget["coefficients"])
            check_shape(f"{name}.coefficients", factors,
                        {links.shape: "each of its links"})
            self._point(target, "coefficients", factors)
        limit = real(f"{name}.limit", budget["limit"])
        if not has_rows(f"{name}.limit", limit.shape, self.sizes):
            target.limit = limit.item()
        return limit.ravel()


def _unknown(name: str) -> TypeError:
    known = list(Keywords.__annotations__)
    if name in known:
        return TypeError(f"{name} is an option of a solve, and none is run.")
    nearest = difflib.get_close_matches(name, known, 1)
    hint = f" Did you mean {nearest[0]}?" if nearest else ""
    return TypeError(f"{name} is not one of {', '.join(known)}.{hint}")


def _gains(gains: Optional[ArrayLike], carriers: Optional[ArrayLike],
           is_batch: bool, has_stations: bool) -> Floats:
    if (gains is None) == (carriers is None):
        raise ValueError("Give gains or carriers, but not both.")
    name = "gains" if carriers is None else "carriers"
    array = real(name, gains if carriers is None else carriers)
    shape, rank = array.shape, 2 + is_batch + (carriers is not None)
    if (len(shape) == rank and 0 not in shape[is_batch:]
            and (has_stations or shape[-1] == shape[-2])):
        return array
    axes = (["instances"] * is_batch + ["N"] * (carriers is not None)
            + (["users", "stations"] if has_stations else ["K", "K"]))
    hint = ""
    if carriers is None and len(shape) == rank + 1:
        hint = " For several carriers, give carriers in place of gains."
        hint += "" if is_batch else " For several instances, use a batch."
    raise ValueError(f"{name} has the shape {shape}, but it must be "
                     f"{' x '.join(axes)}.{hint}")
