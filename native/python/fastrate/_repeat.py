"""Solves small problems that differ from an earlier one only in numbers.

Checking shapes and making structs takes longer than such a solve, so both are
done once, and later numbers are copied to where the struct points.
"""

import ctypes
from collections.abc import Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, Shape, real
from ._calls import FEW_LINKS
from ._handle import Handle
from ._problem import NUMBERS, Problem
from ._results import STATUSES, Result
from ._structs import ONE_RESULT, OptionsStruct

# A sum rate that is proved has no message.
_OPTIMAL = STATUSES.index("optimal")


class Repeater:
    """It has one form for each number of links."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._forms: dict[Shape, _Form] = {}

    def solve(self, gains: ArrayLike, keywords: Mapping[str, Any],
              options: OptionsStruct) -> Optional[Result]:
        """None if it is not a small sum rate under plain limits."""
        if not NUMBERS.issuperset(keywords):
            return None
        gains, handle = real("gains", gains), self._handle
        if gains.size > FEW_LINKS * FEW_LINKS:
            return None
        with handle as library:
            form = self._forms.get(gains.shape)
            if form is None or not form.take(gains, keywords):
                form = self._forms[gains.shape] = _Form(gains, keywords)
            handle.run_here(
                library.fastrate_solve_schedule, form.problem,
                ctypes.byref(options), *form.outputs, handle.result)
            (_, status, _, _, objective, bound, gap, nodes, seconds,
             _) = ONE_RESULT.unpack_from(handle.result)

            # A frozen class's constructor makes a call for each field.
            result = object.__new__(Result)
            object.__setattr__(result, "__dict__", {
                "status": STATUSES[status], "objective": objective,
                "upper_bound": bound, "gap": gap, "power": form.power.copy(),
                "rates": form.rates.copy(), "nodes": nodes, "seconds": seconds,
                "message": "" if status == _OPTIMAL else handle.message(0),
                "serving": None, "slots": None, "served": None, "steps": None})
            return result


class _Form:
    """A problem's struct, which points to arrays of its own."""

    def __init__(self, gains: Floats, keywords: Mapping[str, Any]) -> None:
        struct = Problem(gains, keywords, False).struct
        self._gains = gains.copy()
        self._fields = {
            name: None if value is None else real(name, value).copy()
            for name, value in keywords.items()}
        for name, array in ("gains", self._gains), *self._fields.items():
            if array is not None:
                setattr(struct, name, array.ctypes.data)
        self.problem = ctypes.byref(struct)
        self.power, self.rates = np.empty(len(gains)), np.empty(len(gains))

        # The arguments of the C function, from start to the schedule's length.
        self.outputs = (None, self.power.ctypes.data, self.rates.ctypes.data,
                        len(gains), None, 0)

    def take(self, gains: Floats, keywords: Mapping[str, Any]) -> bool:
        """Copies the numbers, if the keywords have this form's shapes."""
        if keywords.keys() != self._fields.keys():
            return False
        for name, value in keywords.items():
            own = self._fields[name]
            if own is None or value is None:
                if own is not value:
                    return False
            elif type(value) is float or type(value) is int:
                if own.ndim > 0:
                    return False
                own[()] = value
            elif (array := real(name, value)).shape == own.shape:
                own[...] = array
            else:
                return False
        self._gains[...] = gains
        return True
