"""Solves a batch on a concurrent.futures executor."""

import dataclasses
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor, Future, as_completed
from typing import Any, Optional

from numpy.typing import ArrayLike

from ._arrays import whole
from ._bar import Bar, BatchProgress, reporter
from ._chunks import Chunk, join
from ._options import Options, to_struct
from ._problem import Problem
from ._results import BatchResult
from ._worker import solve_chunk

# Enough that a slow chunk or a lost worker costs little, and few enough that
# a scheduler's millisecond for each does too.
_CHUNKS = 256

# Dask warns of a task that carries a megabyte.
_MOST_BYTES = 400_000


def solve_on(executor: Executor, chunk_size: Optional[int],
             gains: Optional[ArrayLike], keywords: Mapping[str, Any],
             options: Options, start: Optional[ArrayLike],
             progress: BatchProgress) -> BatchResult:
    if not isinstance(executor, Executor):
        hint = (" For a Dask client, give client.get_executor()."
                if hasattr(executor, "get_executor") else "")
        raise TypeError(f"executor is a {type(executor).__name__}, but it "
                        f"must be a concurrent.futures.Executor.{hint}")
    keywords = {name: list(value) if isinstance(value, Iterator) else value
                for name, value in keywords.items()}

    # Shapes and options are checked here, before anything is sent.
    problem, report = Problem(gains, keywords, True), reporter(progress)
    to_struct(options)
    if options.threads is None:
        options = dataclasses.replace(options, threads=1)
    batch = Chunk.whole(problem, keywords, options, start)
    size = _usual_size(problem) if chunk_size is None else whole(
        "chunk_size", chunk_size, 1, 2 ** 62)

    futures: list[Future[BatchResult]] = []
    try:
        for first in range(0, max(batch.count, 1), size):
            futures.append(
                executor.submit(solve_chunk, batch.cut(first, first + size)))
        done = 0
        for future in as_completed(futures):
            done += len(future.result())
            if report is not None:
                report(done, batch.count)
    finally:
        for future in futures:
            future.cancel()
        if isinstance(report, Bar):
            report.close()
    return join([future.result() for future in futures])


def _usual_size(problem: Problem) -> int:
    fitting = _MOST_BYTES * problem.count // max(problem.gains.nbytes, 1)
    return max(1, min(-(-problem.count // _CHUNKS), fitting))
