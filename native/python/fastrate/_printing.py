"""Shows results as a short table of their fields."""

import collections
import dataclasses
from typing import Any

import numpy as np


def table(result: Any, **replaced: object) -> str:
    """Leaves out the fields that do not apply."""
    fields = {field.name: getattr(result, field.name)
              for field in dataclasses.fields(result)}
    shown = {name: _text(value) for name, value
             in {**fields, **replaced}.items() if value is not None}
    width = max(map(len, shown))
    below = "\n" + " " * (width + 2)
    return "\n".join(f"{name:>{width}}: " + text.replace("\n", below)
                     for name, text in shown.items() if text)


def tally(words: Any) -> str:
    counts = collections.Counter(words.tolist()).most_common()
    return ", ".join(f"{count:,} {word}" for word, count in counts) or "none"


def summary(values: Any) -> str:
    known = values[~np.isnan(values)]
    if known.size == 0:
        return "none"
    with np.errstate(invalid="ignore"):
        return (f"mean {known.mean():.7g}, from {known.min():.7g} to "
                f"{known.max():.7g}")


def _text(value: object) -> str:
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=6, threshold=64)
    return f"{value:.7g}" if isinstance(value, float) else str(value)
