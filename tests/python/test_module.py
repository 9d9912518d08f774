"""Tests the Python module against the reference cases."""

import json
import os
import re
import signal
import threading
import unittest
from pathlib import Path

import numpy as np

import fastrate

CASES = Path(__file__).parents[1] / "FastRate.Tests/Reference/cases.jsonl"


class ModuleTests(unittest.TestCase):
    def test_reference_cases(self) -> None:
        for line in CASES.read_text().splitlines():
            case = json.loads(line)
            fields = {re.sub("([A-Z])", r"_\1", name).lower(): value
                      for name, value in case["problem"].items()}
            expected = case["expected"]
            with self.subTest(fields.pop("name")):
                result = fastrate.solve(
                    options=fastrate.Options(absolute_gap=1e-4), **fields)
                if expected.get("infeasible"):
                    self.assertEqual("infeasible", result.status)
                    self.assertIn("minRates", result.message)
                    continue
                self.assertEqual("optimal", result.status)
                self.assertGreaterEqual(result.upper_bound, expected["lower"])
                self.assertLessEqual(result.objective, expected["upper"])
                self.assertLessEqual(result.gap, 1e-4)

    def test_a_batch_equals_single_solves_in_any_layout(self) -> None:
        gains = np.random.default_rng(1).exponential(size=(4, 4, 20)).T
        gains[3, 0, 1] = -1
        batch = fastrate.solve_batch(gains, noise=0.1, max_power=[1, 2, 3, 4])
        self.assertEqual([3], list(batch.messages))
        self.assertEqual("invalid", batch.status[3])
        single = fastrate.solve(gains[7], noise=0.1, max_power=[1, 2, 3, 4])
        np.testing.assert_array_equal(single.power, batch.power[7])

    def test_bad_input_names_its_cause(self) -> None:
        with self.assertRaisesRegex(ValueError, r"noise\[1\]"):
            fastrate.solve(np.eye(2), noise=[1, 0], total_power=1)
        with self.assertRaisesRegex(ValueError, "K x K"):
            fastrate.solve(np.ones((2, 8)), noise=1, total_power=1)
        with self.assertRaisesRegex(ValueError, "complex"):
            fastrate.solve(1j * np.eye(2), noise=1, total_power=1)
        with self.assertRaisesRegex(TypeError, "min_rate is not one of"):
            fastrate.solve(np.eye(2), noise=1, total_power=1, min_rate=1)

    def test_ctrl_c_ends_a_long_solve(self) -> None:
        gains = np.random.default_rng(1).exponential(size=(200, 200))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        with self.assertRaises(KeyboardInterrupt):
            fastrate.solve(gains, noise=0.01, total_power=1)
