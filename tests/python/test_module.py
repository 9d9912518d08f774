"""Tests the Python module against answers that are known without it."""

import os
import re
import signal
import threading
import unittest
from typing import Any

import numpy as np

import fastrate
from reference import reference_cases

FINE = fastrate.Options(absolute_gap=1e-6)
EQUAL = fastrate.Options(method="equal")


class ModuleTests(unittest.TestCase):
    def test_reference_cases(self) -> None:
        for fields, expected in reference_cases("cases.jsonl"):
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


class CarrierProblemTests(unittest.TestCase):
    def assert_proves(self, optimum: float, result: fastrate.Result) -> None:
        self.assertEqual("optimal", result.status)
        self.assertAlmostEqual(optimum, result.objective, delta=1e-5)

    def test_budgets_equal_the_plain_limits(self) -> None:
        gains = np.random.default_rng(2).exponential(size=(4, 4))
        plain = fastrate.solve(gains, FINE, noise=0.1, total_power=2)
        self.assert_proves(plain.objective, fastrate.solve(
            gains, FINE, noise=0.1, budgets=[{"links": range(4), "limit": 2}]))
        plain = fastrate.solve(gains, FINE, noise=0.1, max_power=[1, 2, 3, 4])
        each = [{"links": [k], "limit": 1, "coefficients": [1 / (k + 1)]}
                for k in range(4)]
        self.assert_proves(plain.objective, fastrate.solve(
            gains, FINE, noise=0.1, budgets=each))

    def test_a_cap_ends_a_rate(self) -> None:
        self.assert_proves(1 + 3, fastrate.solve(
            np.eye(2), FINE, noise=1, total_power=8, max_sinr=[1, 100]))

    def test_links_apart_fill_their_carriers_with_water(self) -> None:
        fields: dict[str, Any] = {
            "carriers": [np.eye(2)] * 3, "options": FINE,
            "noise": [[1, 16], [2, 1], [8, 4]], "max_power": [5, 11]}
        result = fastrate.solve(**fields)
        self.assert_proves(3 + 4, result)
        np.testing.assert_allclose(
            result.power, [[3, 0], [2, 7], [0, 4]], atol=0.03)
        np.testing.assert_allclose(result.rates, [3, 4], atol=1e-4)
        self.assert_proves(7, fastrate.solve(start=result.power, **fields))
        masked = fastrate.solve(max_carrier_power=[1, 2], **fields)
        np.testing.assert_allclose(masked.power, [[1, 2]] * 3, atol=1e-3)

    def test_one_carrier_equals_gains_but_keeps_its_axis(self) -> None:
        gains = np.random.default_rng(3).exponential(size=(3, 3))
        plain = fastrate.solve(gains, noise=0.1, max_power=1)
        result = fastrate.solve(carriers=[gains], noise=0.1, max_power=1)
        np.testing.assert_array_equal([plain.power], result.power)

    def test_a_downlink_equals_its_links_and_budgets(self) -> None:
        heard = np.array([[9, 0.2], [4, 1], [0.5, 6], [0.1, 2]])
        links = fastrate.solve(
            heard[:, [0, 0, 1, 1]], FINE, noise=0.1, budgets=[
                {"links": [0, 1], "limit": 1}, {"links": [2, 3], "limit": 2}])
        serving: Any
        for serving in ("strongest", [0, 0, 1, 1]):
            result = fastrate.solve(heard, FINE, noise=0.1, serving=serving,
                                    station_power=[1, 2])
            self.assert_proves(links.objective, result)
            np.testing.assert_equal(result.serving, [0, 0, 1, 1])

    def test_a_batch_of_downlinks_on_carriers_equals_single_solves(
            self) -> None:
        heard = np.random.default_rng(4).exponential(size=(2, 3, 4, 6)).T
        heard[2, 1, 0, 1] = -1
        fields: dict[str, Any] = {
            "noise": np.linspace(0.1, 1, 12).reshape(4, 3),
            "serving": "strongest", "station_power": [1, 2]}
        batch = fastrate.solve_batch(carriers=heard, **fields)
        self.assertEqual((6, 4, 3), batch.power.shape)
        self.assertEqual([2], list(batch.messages))
        self.assertIn("carriers[1][0][1]", batch.messages[2])
        strongest = heard.sum(axis=1).argmax(axis=-1)
        strongest[2] = -1
        np.testing.assert_equal(batch.serving, strongest)
        for index in (0, 1, 3, 4, 5):
            single = fastrate.solve(carriers=heard[index], **fields)
            np.testing.assert_array_equal(single.power, batch.power[index])
            np.testing.assert_array_equal(single.rates, batch.rates[index])


class BadInputTests(unittest.TestCase):
    def assert_refused(self, words: str, **fields: Any) -> None:
        fields = {"gains": np.eye(2), "noise": 1, "max_power": 1, **fields}
        with self.subTest(words):
            with self.assertRaisesRegex(ValueError, re.escape(words)):
                fastrate.solve(**fields)

    def test_a_wrong_shape_of_the_right_size_is_an_error(self) -> None:
        gains = np.ones((8, 8, 8))
        for name, shape in [
                ("noise", (64,)), ("noise", (4, 2)), ("weights", (2, 4)),
                ("weights", (8, 8, 1)), ("min_rates", (0,)),
                ("max_sinr", (7, 8)), ("total_power", (8, 8))]:
            fields: dict[str, Any] = {
                "noise": 1, "max_power": 1, name: np.ones(shape)}
            words = re.escape(f"{name} has the shape {shape}")
            with self.assertRaisesRegex(ValueError, words):
                fastrate.solve_batch(gains, EQUAL, **fields)
            with self.assertRaisesRegex(ValueError, words):
                fastrate.solve(carriers=gains, options=EQUAL, **fields)
        self.assert_refused("noise has the shape (2, 1)", gains=None,
                            carriers=[np.eye(2)] * 2, noise=[[1], [1]])
        self.assert_refused("weights has the shape (2, 2)", weights=np.eye(2))

    def test_a_row_or_a_column_still_serves_one_instance(self) -> None:
        for limits in ([[3, 7]], [[3], [7]]):
            result = fastrate.solve(np.eye(2), noise=[[1]], max_power=limits)
            np.testing.assert_allclose(result.rates, [2, 3])

    def test_options(self) -> None:
        self.assert_refused("time_limit is '5s'", time_limit="5s")
        self.assert_refused("relative_gap is nan", relative_gap=np.nan)
        self.assert_refused("threads is ", threads=2 ** 32 + 1)
        self.assert_refused("method is 'best'", method="best")
        self.assert_refused("progress is True", progress=True)
        with self.assertRaisesRegex(TypeError, "Did you mean time_limit"):
            fastrate.solve(np.eye(2), noise=1, max_power=1, timelimit=1)

    def test_carriers(self) -> None:
        two = [np.eye(2)] * 2
        self.assert_refused("gains or carriers", carriers=two)
        self.assert_refused("give carriers in place of gains", gains=two)
        self.assert_refused("gains[1] has the shape (1,)", gains=[[1, 0], [1]])
        self.assert_refused("carriers[2] has the shape (3, 3)", gains=None,
                            carriers=[*two, np.eye(3)])
        self.assert_refused("carriers has the shape (0, 2, 2)", gains=None,
                            carriers=np.ones((0, 2, 2)))
        self.assert_refused("start has the shape (4,)", gains=None,
                            carriers=two, start=np.ones(4))
        self.assert_refused("greedy does not take carriers", gains=None,
                            carriers=two, options=fastrate.Options("greedy"))

    def test_budgets(self) -> None:
        good = {"links": [0, 1], "limit": 1}
        self.assert_refused("budgets must be a list", budgets=good)
        self.assert_refused("budgets[0] must be a dict", budgets=[[0, 1]])
        changes: list[tuple[str, dict[str, Any]]] = [
            (" has the key 'coefficient'", {"coefficient": [1, 2]}),
            (".limit is missing", {"limit": None}),
            (".limit must hold numbers", {"limit": "30dBm"}),
            (".links is empty", {"links": []}),
            (".links[1] is 2", {"links": [0, 2]}),
            (".links[1] is 0.5", {"links": [0, 0.5]}),
            (".links[0] is 4294967296", {"links": [2 ** 32]}),
            (".links[1] names link 0 a second time", {"links": [0, 0]}),
            (".links must be a list of indices", {"links": [True, False]}),
            (".coefficients has the shape (0,)", {"coefficients": []}),
            (".coefficients[1] is -1", {"coefficients": [1, -1]})]
        for words, change in changes:
            self.assert_refused(f"budgets[1]{words}",
                                budgets=[good, {**good, **change}])

    def test_stations(self) -> None:
        self.assert_refused("station_power needs serving", station_power=1)
        self.assert_refused("serving is 'best'", serving="best")
        self.assert_refused("serving has the shape (0,)", serving=[])
        self.assert_refused("serving[1] is 2", serving=[0, 2])
        self.assert_refused("station_power has the shape (3,)",
                            serving="strongest", station_power=[1, 2, 3])
