"""Mirrors the structs of fastrate.h."""

import ctypes
import struct
from ctypes import (
    c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint32, c_void_p)
from typing import Any

import numpy as np

RESULT = np.dtype([
    ("struct_size", "u4"), ("status", "i4"), ("method", "i4"),
    ("has_allocation", "i4"), ("objective", "f8"), ("upper_bound", "f8"),
    ("gap", "f8"), ("nodes", "i8"), ("seconds", "f8"), ("slots", "i8")])

# The same for one result, which NumPy would read slowly.
ONE_RESULT = struct.Struct("Iiiidddqdq")


def _spans(names: str) -> list[tuple[str, Any]]:
    """A char pointer takes bytes and keeps them alive, or an address."""
    return [field for name in names.split()
            for field in ((name, c_char_p), (f"{name}_count", c_size_t))]


class BudgetStruct(ctypes.Structure):
    _fields_ = [*_spans("links"), ("limit", c_double), *_spans("coefficients")]


class SetStruct(ctypes.Structure):
    _fields_ = _spans("links")


class ProblemStruct(ctypes.Structure):
    _fields_ = [
        ("struct_size", c_uint32), ("links", c_int32),
        *_spans("gains noise total_power max_power weights min_rates sinr_gap "
                "self_interference max_sinr max_carrier_power"),
        ("budgets", ctypes.POINTER(BudgetStruct)), ("budget_count", c_size_t),
        ("carriers", c_int32), ("stations", c_int32),
        *_spans("serving station_power"),
        ("objective", c_int32), ("time_sharing", c_int32),
        *_spans("inefficiency circuit_power"),
        ("exclusive", ctypes.POINTER(SetStruct)),
        ("exclusive_count", c_size_t), ("exclusive_stations", c_int32),
        ("reserved", c_int32), *_spans("rate_table power_levels")]


class EachStruct(ctypes.Structure):
    _fields_ = [
        ("struct_size", c_uint32), ("reserved", c_int32),
        *_spans("noise total_power max_power weights min_rates sinr_gap "
                "self_interference max_sinr max_carrier_power station_power "
                "inefficiency circuit_power budget_limits start serving")]


class OptionsStruct(ctypes.Structure):
    _fields_ = [
        ("struct_size", c_uint32), ("method", c_int32),
        ("absolute_gap", c_double), ("relative_gap", c_double),
        ("time_limit_us", c_double), ("node_limit", c_int64),
        ("search_memory", c_int64), ("threads", c_int32),
        ("warm_start", c_int32), ("paper_settings", c_int32),
        ("reserved", c_int32), ("seed", c_int64)]


class ProgressStruct(ctypes.Structure):
    _fields_ = [
        ("context", c_void_p), ("objective", c_double),
        ("upper_bound", c_double), ("gap", c_double), ("nodes", c_int64),
        ("seconds", c_double)]


class ScenarioStruct(ctypes.Structure):
    _fields_ = [
        ("struct_size", c_uint32), ("kind", c_int32), ("links", c_int32),
        ("users_per_cell", c_int32), ("carriers", c_int32),
        ("no_fading", c_int32), ("seed", c_int64),
        *_spans("snr_db site_distance shadowing_db density longest_link"),
        ("strongest_serves", c_int32), ("by_station", c_int32)]
