"""Tells which build of the C library this processor can run."""

import ctypes
import platform
import sys
from typing import Optional

# For each of glibc's indices of a CPUID leaf: a register, and bits of it.
_FMA_MOVBE_AVX = (0, 2, (12, 22, 28))
_BMI1_AVX2_BMI2 = (1, 1, (3, 5, 8))
_AVX512_F_DQ_CD_BW_VL = (1, 1, (16, 17, 28, 30, 31))


class _Leaf(ctypes.Structure):
    _fields_ = [("present", ctypes.c_uint * 4), ("usable", ctypes.c_uint * 4)]


def x86_level() -> Optional[int]:
    """4 with AVX-512, 3 with AVX2, and else 2; None if it cannot be told.

    It asks glibc, so that it chooses as the loader does for a C program.
    """
    if sys.platform != "linux" or platform.machine() != "x86_64":
        return None
    query = getattr(ctypes.CDLL(None), "__x86_get_cpuid_feature_leaf", None)
    if query is None:
        return None
    query.restype = ctypes.POINTER(_Leaf)
    leaves = [query(index).contents for index in range(2)]

    def has(index: int, register: int, bits: tuple[int, ...]) -> bool:
        return all(leaves[index].usable[register] >> bit & 1 for bit in bits)

    if not (has(*_FMA_MOVBE_AVX) and has(*_BMI1_AVX2_BMI2)):
        return 2
    return 4 if has(*_AVX512_F_DQ_CD_BW_VL) else 3
