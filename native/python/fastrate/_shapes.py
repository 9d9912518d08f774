"""The shapes that a field may have. C sees only how many numbers there are."""

import functools
import warnings
from typing import NamedTuple, Optional

from ._arrays import Shape, wrong_shape

# The fields that may differ from carrier to carrier.
OF_EACH_POWER = ("noise", "max_carrier_power")


class Sizes(NamedTuple):
    instances: Optional[int]  # None outside a batch
    power: Shape  # of one instance: K, or N x K with carriers
    stations: int


@functools.lru_cache(maxsize=1024)
def has_rows(name: str, shape: Shape, sizes: Sizes) -> bool:
    """Whether each instance has its own values. A wrong shape is an error."""
    shared, own = _shared(name, sizes), _own(name, sizes)
    if shape in shared and shape in own and shape[0] != 1:
        doubt = (f"{name} has the shape {shape}, which could be for each "
                 f"carrier or for each instance. Give {(1, *shape)} for the "
                 f"first, or {(shape[0], 1, shape[1])} for the second.")
        if name == "noise":
            raise ValueError(doubt)

        # Before there were masks, this shape had only one meaning.
        warnings.warn(f"{doubt} It is taken for the second.")
        return True
    if shape in shared or shape in _with_unit_axes(shared, sizes):
        return False
    if shape in own:
        return True
    raise wrong_shape(name, shape, {**shared, **own})


def _shared(name: str, sizes: Sizes) -> dict[Shape, str]:
    shapes: dict[Shape, str] = {(): "one number"}
    if name == "station_power":
        shapes[sizes.stations, ] = "each station"
    elif not name.endswith(("total_power", "sinr_gap", ".limit")):
        shapes[sizes.power[-1:]] = "each link"
    if name in OF_EACH_POWER and len(sizes.power) == 2:
        shapes[sizes.power] = "each carrier and link"
    return shapes


def _own(name: str, sizes: Sizes) -> dict[Shape, str]:
    count, shared = sizes.instances, _shared(name, sizes)
    if count is None:
        return {}
    shapes: dict[Shape, str] = {}
    if list(shared) == [()]:
        shapes[count, ] = "each instance"
    for row, meaning in shared.items():
        shapes[(count, *(row or (1,)))] = (
            f"{meaning} of each instance" if row else "each instance")
    if name in OF_EACH_POWER and len(sizes.power) == 2:
        shapes[count, 1, sizes.power[1]] = "each link of each instance"
    return shapes


def _with_unit_axes(shared: dict[Shape, str], sizes: Sizes) -> list[Shape]:
    """MATLAB's files give these. A column in a batch would mean instances."""
    shapes = [(1, *shape) for shape in shared]
    if () in shared:
        shapes.append((1, 1))
    if sizes.instances is None and len(sizes.power) == 1:
        shapes += [(*shape, 1) for shape in shared]
    return shapes
