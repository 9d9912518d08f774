"""The seeded channel models of `fastrate generate`."""

import ctypes
from typing import Any, Optional, TypedDict

import numpy as np

from ._arrays import Floats, Indices, check_shape, flag, real, whole
from ._handle import MAX_LINKS
from ._library import check, library
from ._structs import ScenarioStruct

_KINDS = ("rayleigh", "hex", "d2d")
_MAX_CARRIERS = 4096
_MAX_SEED = 2 ** 63 - 1


class Channels(TypedDict, total=False):
    """Keywords for solve_batch or evaluate_batch, in watts."""
    gains: Floats  # instances x K x K
    carriers: Floats  # instances x N x K x K, in place of gains
    noise: float
    max_power: float
    budgets: list[dict[str, Any]]  # of the stations, in place of max_power
    serving: Indices  # by station; each matrix is then users x stations
    station_power: float  # by station, in place of max_power


def generate(scenario: str, links: int, count: int = 1, *, seed: int = 0,
             first: int = 0, snr_db: Optional[float] = None,
             site_distance: Optional[float] = None,
             shadowing_db: Optional[float] = None, fading: bool = True,
             users_per_cell: Optional[int] = None,
             carriers: Optional[int] = None, density: Optional[float] = None,
             longest_link: Optional[float] = None,
             strongest_serves: bool = False,
             by_station: bool = False) -> Channels:
    """Draws a batch, with the same bits as the command on every platform.

        channels = fastrate.generate("hex", links=7, count=100, seed=1)
        best = fastrate.solve_batch(**channels)

    scenario: "rayleigh", "hex" (hexagonal cells) or "d2d" (device to device).
    first: the number of the first instance, to draw a long batch in pieces.
    snr_db: for rayleigh, a power of 1 over the noise; 20 by default.
    site_distance, shadowing_db, fading, users_per_cell, carriers: for hex; by
        default 500 m, 8 dB, True, 1 and 1.
    by_station: for hex; gives users x stations, serving and station_power.
    strongest_serves: for hex; each user hears its own station best on
        average. It implies by_station.
    density, longest_link: for d2d; by default 50 links a km² and 65 m.
    """
    if not isinstance(scenario, str) or scenario not in _KINDS:
        raise ValueError(f"scenario is {scenario!r}, but it must be one of "
                         f"{', '.join(_KINDS)}.")
    struct = ScenarioStruct(
        ctypes.sizeof(ScenarioStruct), _KINDS.index(scenario),
        whole("links", links, 1, MAX_LINKS),
        no_fading=not flag("fading", fading),
        strongest_serves=flag("strongest_serves", strongest_serves),
        by_station=flag("by_station", by_station),
        seed=whole("seed", seed, 0, _MAX_SEED))
    if users_per_cell is not None:
        struct.users_per_cell = whole(
            "users_per_cell", users_per_cell, 1, MAX_LINKS)
    if carriers is not None:
        struct.carriers = whole("carriers", carriers, 1, _MAX_CARRIERS)
    for name, value in dict(
            snr_db=snr_db, site_distance=site_distance, density=density,
            shadowing_db=shadowing_db, longest_link=longest_link).items():
        if value is not None:
            number = real(name, value)
            check_shape(name, number, {(): "one number"})
            setattr(struct, name, number.tobytes())
            setattr(struct, f"{name}_count", 1)

    count = whole("count", count, 0, 2 ** 31 - 1)
    axes = [struct.carriers] if struct.carriers > 1 else []
    users = max(struct.users_per_cell, 1)
    by_station = by_station or strongest_serves
    senders = links // users if by_station else links
    gains = np.empty((count, *axes, links, senders))
    noise, limit = ctypes.c_double(), ctypes.c_double()
    check(library().fastrate_generate(
        ctypes.byref(struct), whole("first", first, 0, _MAX_SEED - count),
        count, gains.ctypes.data, gains.size, ctypes.byref(noise),
        ctypes.byref(limit)))

    channels = Channels(carriers=gains) if axes else Channels(gains=gains)
    channels["noise"] = noise.value
    if by_station:
        channels["serving"] = np.arange(links, dtype=np.int32) // users
        channels["station_power"] = limit.value
    elif users > 1:
        channels["budgets"] = [
            {"links": list(range(link, link + users)), "limit": limit.value}
            for link in range(0, links, users)]
    else:
        channels["max_power"] = limit.value
    return channels
