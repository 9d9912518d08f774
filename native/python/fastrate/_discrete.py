"""Rate tables and power levels, as arrays. C checks the values."""

import ctypes
import functools

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, real
from ._library import check, library

_PRESET_LENGTH = 2048


def rate_table(name: str) -> Floats:
    """A preset's rows, each a threshold (a ratio, not dB) and a rate.

    name: "lte-cqi", "nr-mcs" or "wifi-mcs"; or "bits:B" for the steps
        (2 ** b - 1, b) up to B.
    """
    if not isinstance(name, str):
        raise ValueError(f"name is {name!r}, but it must be a preset's name.")
    return _preset(name).copy()


def table_of(given: ArrayLike) -> Floats:
    if isinstance(given, str):
        return _preset(given)
    table = real("rate_table", given)
    if table.size == 0:
        raise ValueError("rate_table is empty. Give at least one step, or "
                         "None for Shannon's formula.")
    if table.ndim != 2 or table.shape[1] != 2:
        raise ValueError(
            f"rate_table has the shape {table.shape}, but it must have a row "
            "of a threshold and a rate for each step, or be a preset's name.")
    return table


def levels_of(given: ArrayLike) -> Floats:
    if isinstance(given, str):
        if given != "on-off":
            raise ValueError(f"power_levels is {given!r}, but it must be "
                             "'on-off' or shares such as [1, 0.25].")
        return np.ones(1)
    levels = real("power_levels", given)
    if levels.size == 0 or levels.ndim > 1:
        raise ValueError(f"power_levels has the shape {levels.shape}, but it "
                         "must be a list of at least one share.")
    return levels


@functools.lru_cache
def _preset(name: str) -> Floats:
    pairs, count = np.empty(_PRESET_LENGTH), ctypes.c_size_t()
    # C would end the name at a zero.
    check(library().fastrate_named_rate_table(
        name.replace("\0", "?").encode(), pairs.ctypes.data, pairs.size,
        ctypes.byref(count)))
    return pairs[:count.value].reshape(-1, 2)
