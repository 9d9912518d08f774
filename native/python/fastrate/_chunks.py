"""Cuts a batch into pieces that any process can solve, and joins those."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, real
from ._calls import solve_each
from ._handle import Handle
from ._options import Options, to_struct
from ._problem import NUMBERS, Problem
from ._results import BatchResult
from ._shapes import OF_EACH_POWER, Sizes, has_rows


class _Rows(NamedTuple):
    """Marks an array with a row for each instance. A shape may not show it."""
    array: Floats


class Chunk:
    """Some instances of a batch. It can be pickled."""

    def __init__(self, fields: dict[str, Any], options: Options,
                 count: int) -> None:
        self._fields, self._options, self.count = fields, options, count

    @classmethod
    def whole(cls, problem: Problem, keywords: Mapping[str, Any],
              options: Options, start: Optional[ArrayLike]) -> "Chunk":
        """The problem has checked the keywords."""
        sizes = problem.sizes
        fields = {name: _marked(name, value, sizes) if name in NUMBERS
                  else value for name, value in keywords.items()}
        has_carriers = keywords.get("carriers") is not None
        fields["carriers" if has_carriers else "gains"] = _Rows(problem.gains)
        if start is not None:
            fields["start"] = _Rows(problem.powers("start", start))
        if np.ndim(keywords.get("serving", 0)) == 2:
            fields["serving"] = _Rows(np.asarray(keywords["serving"]))
        if keywords.get("budgets") is not None:
            fields["budgets"] = [
                {**budget, "limit": _marked(".limit", budget["limit"], sizes)}
                for budget in keywords["budgets"]]
        return cls(fields, options, problem.count)

    def cut(self, first: int, end: int) -> "Chunk":
        fields = _with_rows(
            self._fields, lambda rows: _Rows(rows[first:end]))
        return Chunk(fields, self._options, min(end, self.count) - first)

    def solve(self) -> BatchResult:
        try:
            return self._solve(_with_rows(self._fields, lambda rows: rows))
        except ValueError:
            if self.count > 1:
                raise

        # The values of a lone instance count as those of the whole batch, so
        # a bad one is an error. Beside a twin, the instance is only invalid.
        twins = _with_rows(self._fields, lambda rows: rows[[0, 0]])
        return join([self._solve(twins)], keep=1)

    def _solve(self, fields: dict[str, Any]) -> BatchResult:
        gains, start = fields.pop("gains", None), fields.pop("start", None)
        problem = Problem(gains, fields, True)
        with contextlib.closing(Handle(problem.links)) as handle:
            return solve_each(
                handle, problem, to_struct(self._options), start, False)


def join(batches: Sequence[BatchResult],
         keep: Optional[int] = None) -> BatchResult:
    """One after the other; or only so many instances of them."""
    messages: dict[int, str] = {}
    first = 0
    for batch in batches:
        messages.update((first + at, text)
                        for at, text in batch.messages.items()
                        if keep is None or first + at < keep)
        first += len(batch)
    joined: dict[str, Any] = {"messages": messages}
    for field in dataclasses.fields(BatchResult):
        pieces = [getattr(batch, field.name) for batch in batches]
        if isinstance(pieces[0], np.ndarray):
            joined[field.name] = np.concatenate(pieces)[:keep]
        elif isinstance(pieces[0], list):
            joined[field.name] = [
                row for piece in pieces for row in piece][:keep]
    return BatchResult(**joined)


def _marked(name: str, value: Any, sizes: Sizes) -> object:
    if value is None:
        return None
    array = real(name, value)
    is_own = has_rows(name, array.shape, sizes)

    # A chunk may have as many instances as carriers. Three axes are clear.
    if name in OF_EACH_POWER and len(sizes.power) == 2 and array.ndim == 2:
        if is_own:
            array = np.broadcast_to(
                array[:, None], (len(array), 1, sizes.power[1]))
        elif array.shape == sizes.power:
            array = array[None]
    return _Rows(array) if is_own else array


def _with_rows(value: Any, change: Any) -> Any:
    if isinstance(value, _Rows):
        return change(value.array)
    if isinstance(value, dict):
        return {name: _with_rows(item, change) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_rows(item, change) for item in value]
    return value
