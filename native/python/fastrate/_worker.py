"""Solves a chunk in an executor's worker, however that was started.

The library does not survive a fork, and a ProcessPoolExecutor may well fork.
Such a worker hands its chunks to a fresh Python, which ends when it does.
"""

import functools
import os
import pickle
import subprocess
import sys
import threading
from typing import IO, Union

from ._chunks import Chunk
from ._library import was_forked
from ._results import BatchResult

_SERVE = ("import sys; sys.path[:] = sys.argv[1:]; "
          "from fastrate._worker import serve; serve()")


def solve_chunk(chunk: Chunk) -> BatchResult:
    if not was_forked():
        return chunk.solve()
    fresh = _fresh_python(os.getpid(), threading.get_ident())
    assert fresh.stdin is not None and fresh.stdout is not None
    try:
        _send(chunk, fresh.stdin)
        answer: Union[BatchResult, Exception] = pickle.load(fresh.stdout)
    except BaseException as error:
        # Its next answer would be that to this chunk.
        fresh.kill()
        code = fresh.wait()
        _fresh_python.cache_clear()
        if isinstance(error, (EOFError, BrokenPipeError)):
            raise RuntimeError("The process that solved a chunk ended with "
                               f"code {code}.") from None
        raise
    if isinstance(answer, Exception):
        raise answer
    return answer


def serve() -> None:
    while sys.stdin.buffer.peek(1):  # type: ignore[attr-defined]
        chunk: Chunk = pickle.load(sys.stdin.buffer)
        try:
            _send(chunk.solve(), sys.stdout.buffer)
        except Exception as error:
            _send(error, sys.stdout.buffer)


@functools.cache
def _fresh_python(process: int, thread: int) -> "subprocess.Popen[bytes]":
    """One for each thread of each process."""
    return subprocess.Popen([sys.executable, "-c", _SERVE, *sys.path],
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _send(value: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(value))
    pipe.flush()
