"""The method, tolerances and limits of a solve."""

import ctypes
from dataclasses import dataclass
from typing import Any, Optional

from _fastrate_library import OptionsStruct

METHODS = ("auto", "prices", "dc", "local", "greedy", "equal", "sir-balancing",
           "waterfilling", "iterative-waterfilling", "wmmse", "fp",
           "least-power")


@dataclass(frozen=True)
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


def to_struct(options: Options) -> OptionsStruct:
    def given(name: str, scale: int = 1) -> Any:
        value = getattr(options, name)
        if value is not None and not value >= 0:
            raise ValueError(f"{name} is {value}, but it must be at least 0.")
        return -1 if value is None else value * scale

    if options.method not in METHODS:
        raise ValueError(f"method is {options.method!r}, but it must be one "
                         f"of {', '.join(METHODS)}.")
    return OptionsStruct(
        ctypes.sizeof(OptionsStruct), METHODS.index(options.method),
        given("absolute_gap"), given("relative_gap"),
        given("time_limit", 1_000_000), int(given("node_limit")),
        int(given("search_memory")), options.threads or 0, 0,
        options.paper_settings)
