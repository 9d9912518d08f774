"""Makes arrays of what the user gives, with errors that name the place."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Shape = tuple[int, ...]

_FLOAT64 = np.dtype(np.float64)


def real(name: str, value: Any) -> Floats:
    """The result may be in any memory order."""
    if type(value) is np.ndarray and value.dtype is _FLOAT64:
        return value
    array = _regular(name, value)
    if array.dtype.kind == "c":
        raise ValueError(f"{name} is complex. Power gains are abs(h) ** 2.")
    try:
        return np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold numbers: {error}") from None


def indices(name: str, value: Any, most_axes: int = 1) -> Indices:
    """A list of links or stations. A cast alone would take 1.5 for 1."""
    array = _regular(name, value)
    if not 1 <= array.ndim <= most_axes or array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be a list of indices, such as [0, 2].")
    fits = (array == np.floor(array)) & (np.abs(array) < 2 ** 31)
    if not fits.all():
        at = tuple(np.argwhere(~fits)[0])
        place = "".join(f"[{index}]" for index in at)
        raise ValueError(f"{name}{place} is {array[at]}, which is no index.")
    return np.asarray(array, dtype=np.int32, order="C")


def whole(name: str, value: Any, least: int, most: int) -> int:
    if not isinstance(value, (int, np.integer)) or not least <= value <= most:
        raise ValueError(f"{name} is {value!r}, but it must be a whole number "
                         f"from {least} to {most}.")
    return int(value)


def flag(name: str, value: object) -> bool:
    """A cast alone would take "no" for True."""
    if not isinstance(value, (bool, np.bool_)):
        raise ValueError(f"{name} is {value!r}, but it must be True or False.")
    return bool(value)


def check_shape(name: str, array: NDArray[Any],
                allowed: dict[Shape, str]) -> None:
    """C sees only a count, so a wrong shape of the right size would pass."""
    if array.shape not in allowed:
        raise wrong_shape(name, array.shape, allowed)


def wrong_shape(name: str, shape: Shape,
                allowed: dict[Shape, str]) -> ValueError:
    choices = ", or ".join(f"{right} for {meaning}" if right else meaning
                           for right, meaning in allowed.items())
    return ValueError(
        f"{name} has the shape {shape}, but it must be {choices}.")


def _regular(name: str, value: Any) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError as error:
        _check_rows(name, value)
        raise ValueError(f"{name} is not an array: {error}") from None
    if array.dtype == object and array.ndim > 0:
        # NumPy before 1.24 makes such an array of rows that differ.
        _check_rows(name, value)
    return array


def _check_rows(name: str, rows: Any) -> None:
    shapes = [_regular(f"{name}[{at}]", row).shape
              for at, row in enumerate(rows)]
    for at, shape in enumerate(shapes):
        if shape != shapes[0]:
            raise ValueError(f"{name}[{at}] has the shape {shape}, but "
                             f"{name}[0] has {shapes[0]}.")
