"""Tests the module in processes with other processors and memory limits."""

import importlib.metadata
import os
import subprocess
import sys
import unittest
from pathlib import Path
from unittest import mock

import fastrate
from fastrate import _library

SOLVE = """
import fastrate, numpy as np
assert fastrate.solve([[3]], noise=1, max_power=1, method="dc").objective == 2
"""


def run(code: str, *launcher: str, **environment: str) -> str:
    done = subprocess.run(
        [*launcher, sys.executable, "-c", code], text=True, timeout=120,
        capture_output=True,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **environment})
    return f"{done.stdout}{done.stderr}exit {done.returncode}"


class HostTests(unittest.TestCase):
    def test_the_versions_agree(self) -> None:
        self.assertEqual(fastrate.version(), fastrate.__version__)
        self.assertEqual(importlib.metadata.version("fastrate"),
                         fastrate.__version__)

    def test_a_processor_without_avx2_raises(self) -> None:
        self.assertRegex(run(SOLVE, "qemu-x86_64", "-cpu", "Nehalem"),
                         "OSError: fastrate needs .* AVX2.*\nexit 1$")

    def test_the_widest_build_that_can_run_is_chosen(self) -> None:
        flags = set(Path("/proc/cpuinfo").read_text().split())
        wide = flags >= {f"avx512{part}" for part in "f bw cd dq vl".split()}
        self.assertEqual(512 if wide else 256, fastrate.vector_bits())
        self.assertEqual("256\nexit 0", run(
            SOLVE + "print(fastrate.vector_bits())",
            GLIBC_TUNABLES="glibc.cpu.hwcaps=-AVX512F"))
        self.assertEqual(["lib", "x86-64-v4"], [
            _library._find(level).parent.name for level in (3, 4)])

    def test_a_named_library_has_no_fallback(self) -> None:
        with mock.patch.dict(os.environ, FASTRATE_LIBRARY="missing.so"):
            with self.assertRaisesRegex(OSError, "missing.so, which is no"):
                _library._find(3)

    def test_most_of_a_limited_address_space_is_left(self) -> None:
        for limit in (2 ** 30, 3 * 10 ** 9):
            self.assertEqual("exit 0", run(
                f"{SOLVE}np.empty({int(0.55 * limit)}, np.uint8)",
                "prlimit", f"--as={limit}"))

    def test_too_much_for_the_limit_raises(self) -> None:
        self.assertRegex(run(
            SOLVE + "fastrate.solve(np.eye(4096), noise=1, max_power=1)",
            "prlimit", f"--as={2 ** 30}"), "\nMemoryError: .*\nexit 1$")

    def test_a_heap_that_fills_up_raises_and_recovers(self) -> None:
        self.assertEqual("full\n150000\nexit 0", run(SOLVE + """
for count in 300_000, 1_000_000, 300_000:
    gains = np.ones((count, 2, 2))
    gains[::2] = -1
    try:
        batch = fastrate.solve_batch(gains, noise=1, max_power=1, threads=1)
    except MemoryError:
        print("full")
print(len(batch.messages))
""", "prlimit", f"--as={2 ** 30}"))
