"""The method, tolerances and limits of a solve."""

import ctypes
import dataclasses
import numbers
from collections.abc import Mapping
from typing import Any, Optional

from . import _arrays
from ._structs import OptionsStruct

METHODS = ("auto", "prices", "dc", "local", "greedy", "equal", "sir-balancing",
           "waterfilling", "iterative-waterfilling", "wmmse", "fp",
           "least-power", "fplinq", "flashlinq", "itlinq", "itlinq-plus",
           "greedy-links", "strongest-links", "random")


@dataclasses.dataclass(frozen=True)
class Options:
    """With neither gap set, they are 1e-6 absolute and 1e-4 relative."""
    method: str = "auto"
    absolute_gap: Optional[float] = None
    relative_gap: Optional[float] = None
    time_limit: Optional[float] = None  # seconds, for each instance
    node_limit: Optional[int] = None
    search_memory: Optional[int] = None  # bytes
    threads: Optional[int] = None  # one for solve, all cores for solve_batch
    paper_settings: bool = False
    seed: int = 0  # for the method "random"


NAMES = frozenset(field.name for field in dataclasses.fields(Options))


def split(options: Options,
          keywords: Mapping[str, Any]) -> tuple[Options, dict[str, Any]]:
    """Returns the options as the keywords change them, and the rest."""
    if not isinstance(options, Options):
        raise TypeError(f"options is a {type(options).__name__}, but it must "
                        "be an Options. Give everything else by keyword.")
    rest = dict(keywords)
    changes = {name: rest.pop(name) for name in NAMES.intersection(keywords)}
    return dataclasses.replace(options, **changes), rest


def to_struct(options: Options, warm_start: bool = False) -> OptionsStruct:
    def given(name: str, scale: int = 1) -> Any:
        value = getattr(options, name)
        if value is None:
            return -1
        if not hasattr(value, "__float__") or not value >= 0:
            shown = value if isinstance(value, numbers.Real) else repr(value)
            raise ValueError(f"{name} is {shown}, but it must be a number of "
                             "at least 0.")
        return value * scale

    def whole(name: str, bits: int) -> int:
        """ctypes would drop the high bits."""
        return int(min(given(name), 2 ** (bits - 2)))

    if options.method not in METHODS:
        raise ValueError(f"method is {options.method!r}, but it must be one "
                         f"of {', '.join(METHODS)}.")
    return OptionsStruct(
        ctypes.sizeof(OptionsStruct), METHODS.index(options.method),
        given("absolute_gap"), given("relative_gap"),
        given("time_limit", 1_000_000), whole("node_limit", 64),
        whole("search_memory", 64), max(whole("threads", 32), 0), warm_start,
        options.paper_settings, 0,
        _arrays.whole("seed", options.seed, 0, 2 ** 63 - 1))
