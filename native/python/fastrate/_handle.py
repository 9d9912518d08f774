"""One solver of the C library, and the ways to wait for its calls."""

import collections
import ctypes
import os
import threading
import time
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Optional

from ._arrays import whole
from ._library import check, library
from ._listener import Listener
from ._results import Progress
from ._structs import ONE_RESULT

MAX_LINKS = 4096
_POLL_SECONDS = 0.05


class Handle:
    """Enter it for each use, so that two threads cannot mix their calls."""

    def __init__(self, max_links: int,
                 report: Optional[Callable[[Progress], object]] = None,
                 interval: float = 0.1) -> None:
        if report is not None and not callable(report):
            raise ValueError(f"progress is {report!r}, but it must be a "
                             "function of a Progress.")
        if not 0 <= interval < 1e9:
            raise ValueError(f"progress_interval is {interval}, but it must "
                             "be a finite number of at least 0.")
        created = ctypes.c_void_p()
        check(library().fastrate_create(
            whole("max_links", max_links, 1, MAX_LINKS),
            ctypes.byref(created)))
        self.value = created.value or 0
        self.result = (ctypes.c_uint64 * (ONE_RESULT.size // 8))()
        ONE_RESULT.pack_into(self.result, 0, ONE_RESULT.size, *[0] * 9)
        self._listener = Listener(report)
        self._lock = threading.Lock()
        self._text = ctypes.create_string_buffer(1024)
        self._worker: Optional[ThreadPoolExecutor] = None
        self._release = weakref.finalize(
            self, _destroy, self.value, self._listener, os.getpid())
        self._interval = interval
        self._listen()

    def __enter__(self) -> ctypes.CDLL:
        loaded = library()
        if not self._release.alive:
            raise ValueError("This solver has been closed.")
        if not self._lock.acquire(False):
            raise RuntimeError("This solver is in the middle of a solve. Give "
                               "each thread a solver of its own.")
        return loaded

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def close(self) -> None:
        if self._release.alive:
            with self:
                self._release()
                if self._worker is not None:
                    self._worker.shutdown(wait=False)

    def cancel(self) -> None:
        if self._release.alive:
            check(library().fastrate_cancel(self.value))

    def run_here(self, function: Any, *arguments: object) -> None:
        """For short calls, and for searches that report all along."""
        code = function(self.value, *arguments)
        if (error := self._listener.error) is not None:
            self._listener.restart()
            self._listen()
            if not isinstance(error, StopIteration):
                raise error
        if code != 0:
            check(code)

    def run_beside(self, function: Any, *arguments: object,
                   poll: Optional[Callable[[], object]] = None) -> None:
        """Waits for another thread, so that Ctrl-C works at any stage."""
        self._worker = self._worker or ThreadPoolExecutor(1, "fastrate")
        self._listener.waiting = collections.deque()
        future = self._worker.submit(self.run_here, function, *arguments)
        try:
            done = False
            while not done:
                done = bool(wait([future], _POLL_SECONDS).done)
                self._listener.deliver()
                if poll is not None and not (done and future.exception()):
                    poll()
        except StopIteration:
            pass
        finally:
            self._end(future.done)
        future.result()

    def completed(self) -> int:
        count = ctypes.c_size_t()
        check(library().fastrate_batch_completed(
            self.value, ctypes.byref(count)))
        return count.value

    def message(self, index: int) -> str:
        check(library().fastrate_message(self.value, index, self._text, 1024))
        return self._text.value.decode()

    def _listen(self) -> None:
        check(library().fastrate_set_progress(
            self.value, self._listener.callback, None, 1e6 * self._interval))

    def _end(self, is_done: Callable[[], bool]) -> None:
        """The call writes to our arrays, so not even Ctrl-C leaves it."""
        while not is_done():
            try:
                self.cancel()
                time.sleep(0.002)
            except KeyboardInterrupt:
                continue
        self._listener.waiting = None


def _destroy(handle: int, listener: Listener, process: int) -> None:
    # It fails only at exit, while a daemon thread still solves.
    if process == os.getpid() and library().fastrate_destroy(handle) == 0:
        listener.close()
