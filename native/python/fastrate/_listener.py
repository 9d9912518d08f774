"""Receives the library's reports while a search runs."""

import collections
import ctypes
from collections.abc import Callable, Generator
from typing import Any, Optional

from ._results import Progress
from ._structs import ProgressStruct

_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)


class Listener:
    """Passes reports on, and lets Python see Ctrl-C during a call of C.

    Python raises KeyboardInterrupt at the first line that it runs. In a
    function that is before any try, and ctypes would drop the exception. A
    generator resumes inside its try, so the callback is a generator's send.
    """

    def __init__(self, report: Optional[Callable[[Progress], object]]) -> None:
        self.report = report
        self.error: Optional[BaseException] = None
        # While another thread solves, reports wait here for the caller's.
        self.waiting: Optional[collections.deque[Progress]] = None
        self.restart()

    def restart(self) -> None:
        """Makes a new callback. An exception's traceback holds the old one's
        frame, and whoever clears that ends the generator."""
        self.error = None
        self._generator = self._listen()
        next(self._generator)
        self.callback = _CALLBACK(self._generator.send)

    def deliver(self) -> None:
        while self.report and self.waiting:
            self.report(self.waiting.popleft())

    def close(self) -> None:
        self._generator.close()

    def _listen(self) -> Generator[bool, Any, None]:
        """Yields whether to stop."""
        try:
            address = yield False
            while True:
                if self.report is not None:
                    self._pass_on(self.report, address)
                address = yield False
        except GeneratorExit:
            return
        except BaseException as error:
            self.error = error
        while True:
            yield True

    def _pass_on(self, report: Callable[[Progress], object],
                 address: int) -> None:
        seen = ProgressStruct.from_address(address)
        progress = Progress(seen.objective, seen.upper_bound, seen.gap,
                            seen.nodes, seen.seconds)
        if self.waiting is None:
            report(progress)
        else:
            self.waiting.append(progress)
