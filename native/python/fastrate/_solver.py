"""A solver that keeps its memory, threads and last answer between solves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from ctypes import byref
from typing import TYPE_CHECKING, Any, Optional

from numpy.typing import ArrayLike

from . import _options
from ._arrays import flag
from ._bar import BatchProgress
from ._calls import solve_each, solve_one
from ._handle import Handle
from ._keywords import Keywords, OptionKeywords, ProblemKeywords
from ._options import Options
from ._problem import Problem
from ._repeat import Repeater
from ._results import BatchResult, Progress, Result
from ._structs import OptionsStruct

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Solver:
    """Solves one problem after another, without setting up each time.

        with fastrate.Solver(32, time_limit=5e-4, warm_start=True) as solver:
            best = solver.solve(gains, noise=0.1, max_power=1)

    max_links: the most links that a problem may have.
    options, and each of their fields as a keyword: those of every solve that
        does not name its own.
    warm_start: whether a solve starts from the last answer.
    progress: called with a Progress every progress_interval seconds of a
        search, and at its end. Raise StopIteration in it to end the search.

    It takes one call at a time. Only cancel may be called beside it.
    """

    def __init__(self, max_links: int, options: Options = Options(), *,
                 warm_start: bool = False,
                 progress: Optional[Callable[[Progress], object]] = None,
                 progress_interval: float = 0.1,
                 **keywords: Unpack[OptionKeywords]) -> None:
        self._warm_start = flag("warm_start", warm_start)
        self.options, others = _options.split(options, keywords)
        for name in others:
            raise TypeError(
                f"{name} is not one of {', '.join(sorted(_options.NAMES))}. "
                "The fields of a problem go to solve.")
        self._handle = Handle(max_links, progress, progress_interval)
        self._repeater = Repeater(self._handle)

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def options(self) -> Options:
        """They may be replaced between solves."""
        return self._options

    @options.setter
    def options(self, options: Options) -> None:
        self._struct = _options.to_struct(options, self._warm_start)
        self._options = options

    def solve(self, gains: Optional[ArrayLike] = None, *,
              start: Optional[ArrayLike] = None,
              **keywords: Unpack[Keywords]) -> Result:
        """Finds the best powers, with the keywords of fastrate.solve."""
        options, fields = self._split(keywords)
        if start is None and gains is not None:
            if result := self._repeater.solve(gains, fields, options):
                return result
        return solve_one(
            self._handle, Problem(gains, fields, False), options, start)

    def solve_batch(self, gains: Optional[ArrayLike] = None, *,
                    start: Optional[ArrayLike] = None,
                    progress: BatchProgress = None,
                    **keywords: Unpack[Keywords]) -> BatchResult:
        """Solves many instances, as fastrate.solve_batch does."""
        options, fields = self._split(keywords)
        return solve_each(self._handle, Problem(gains, fields, True), options,
                          start, progress)

    def warm_up(self, gains: Optional[ArrayLike] = None,
                **keywords: Unpack[ProblemKeywords]) -> None:
        """Starts threads and touches memory now, in a second or two.

        For anything but a sum rate under plain limits, give a typical problem.
        """
        with self._handle as library:
            if gains is None and not keywords:
                self._handle.run_here(
                    library.fastrate_warm_up, byref(self._struct))
            else:
                problem = Problem(gains, keywords, False)
                self._handle.run_here(
                    library.fastrate_warm_up_for, byref(problem.struct),
                    byref(self._struct))

    def cancel(self) -> None:
        """Ends the running solve, which returns its best answer so far."""
        self._handle.cancel()

    def close(self) -> None:
        """Releases the memory and threads now, instead of when collected."""
        self._handle.close()

    def _split(self, keywords: Mapping[str, Any]) -> tuple[
            OptionsStruct, Mapping[str, Any]]:
        if _options.NAMES.isdisjoint(keywords):
            return self._struct, keywords
        options, fields = _options.split(self._options, keywords)
        return _options.to_struct(options, self._warm_start), fields
