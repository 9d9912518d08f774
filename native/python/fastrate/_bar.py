"""A progress bar for long batches."""

import sys
import time
from collections.abc import Callable
from typing import Optional, Union

BatchProgress = Union[bool, Callable[[int, int], object], None]

_WIDTH = 30
_QUIET_SECONDS = 1.0


class Bar:
    """Draws on standard error, once a batch has run for `delay` seconds."""

    def __init__(self, delay: float) -> None:
        self._started = time.monotonic()
        self._delay = delay
        self._drawn = ""

    def __call__(self, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed < self._delay:
            return
        filled = _WIDTH * done // total if total else _WIDTH
        line = f"[{'#' * filled:.<{_WIDTH}}] {done:,} of {total:,}"
        if 0 < done < total:
            line += f", {elapsed * (total - done) / done:.0f} s left"
        if line != self._drawn:
            print(f"\r{line:<{len(self._drawn)}}", end="", file=sys.stderr,
                  flush=True)
        self._drawn = line

    def close(self) -> None:
        if self._drawn:
            print(file=sys.stderr)


def reporter(progress: BatchProgress) -> Optional[
        Callable[[int, int], object]]:
    if callable(progress):
        return progress
    if progress is None:
        is_watched = "ipykernel" in sys.modules or (
            hasattr(sys.stderr, "isatty") and sys.stderr.isatty())
        return Bar(_QUIET_SECONDS) if is_watched else None
    if not isinstance(progress, bool):
        raise ValueError(f"progress is {progress!r}, but it must be True, "
                         "False or a function of (done, total).")
    return Bar(0) if progress else None
