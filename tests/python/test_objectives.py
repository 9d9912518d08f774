"""Tests objectives, schedules and rate regions against known answers."""

import re
import unittest
from typing import Any

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import fastrate
from reference import reference_cases

FINE = fastrate.Options(absolute_gap=1e-6)
UNIT: dict[str, Any] = {"options": FINE, "noise": 1, "max_power": 1}
# Alone they get 2 and 4 bits, and together next to nothing.
DROWNING = np.array([[3, 100], [100, 15]])


def rates_of(gains: Any, power: Any) -> Any:
    """Under a noise of 1, and summed over any carriers."""
    signal = np.diagonal(gains, axis1=-2, axis2=-1) * power
    heard = np.einsum("...kl,...l->...k", gains, power)
    return np.atleast_2d(np.log2(1 + signal / (1 + heard - signal))).sum(0)


def average_rates(gains: Any, slots: Any) -> Any:
    return sum(share * rates_of(gains, power) for share, power in slots)


class ObjectiveTests(unittest.TestCase):
    def assert_proves(self, optimum: float, result: fastrate.Result) -> None:
        self.assertEqual("optimal", result.status)
        self.assertAlmostEqual(optimum, result.objective, delta=1e-5)
        self.assertGreaterEqual(result.upper_bound, optimum - 1e-12)

    def test_reference_cases(self) -> None:
        for fields, expected in reference_cases("wider-cases.jsonl"):
            with self.subTest(fields.pop("name")):
                result = fastrate.solve(
                    options=fastrate.Options(relative_gap=1e-3), **fields)
                if expected.get("infeasible"):
                    self.assertEqual("infeasible", result.status)
                    continue
                slack = 1e-7 * abs(expected["upper"])
                self.assertEqual("optimal", result.status)
                self.assertGreaterEqual(result.upper_bound + slack,
                                        expected["lower"])
                self.assertLessEqual(result.objective - slack,
                                     expected["upper"])
                self.assertLessEqual(result.gap, 1e-3 * abs(result.objective))

    def test_max_min_follows_the_weights(self) -> None:
        result = fastrate.solve(np.eye(2), FINE, noise=1, total_power=4,
                                weights=[1, 2], objective="max-min")
        self.assert_proves(1, result)
        assert_allclose(result.power, [1, 3], atol=1e-4)
        self.assertIsNone(result.slots)

    def test_proportional_fairness_may_be_negative(self) -> None:
        self.assert_proves(2 * np.log(0.5), fastrate.solve(
            np.eye(2), FINE, noise=1, total_power=2 * (2 ** 0.5 - 1),
            objective="proportional-fair"))

    def test_a_heuristic_that_starves_a_link_gets_minus_infinity(self) -> None:
        result = fastrate.solve(
            np.diag([1, 0.01]), fastrate.Options("waterfilling"), noise=1,
            total_power=3, objective="proportional-fair")
        self.assertEqual(("feasible", -np.inf, np.inf),
                         (result.status, result.objective, result.gap))

    def test_a_link_that_can_have_no_rate_is_left_out(self) -> None:
        gains = [np.diag([3, 3]), np.diag([3, 0])]
        result = fastrate.solve(gains[1], objective="proportional-fair",
                                **UNIT)
        self.assert_proves(np.log(2), result)
        self.assertIn("left out", result.message)
        batch = fastrate.solve_batch(gains, objective="proportional-fair",
                                     **UNIT)
        assert_allclose(batch.objective, np.log([4, 2]), atol=1e-5)
        self.assertEqual({1: result.message}, batch.messages)
        batch = fastrate.solve_batch(gains, objective="max-min", **UNIT)
        self.assertEqual([1], list(batch.messages))
        self.assertIn("the least rate is 0", batch[1].message)

    def test_efficiencies_leave_power_unspent(self) -> None:
        # log2(1 + p) / (1 + p) is largest at p = e - 1.
        best = np.log2(np.e) / np.e
        for objective, inefficiency, optimum in [
                ("energy-efficiency", [2], best / 2),
                ("sum-energy-efficiency", [1, 3], best + best / 3)]:
            result = fastrate.solve(
                np.eye(2), FINE, noise=1, total_power=30, objective=objective,
                inefficiency=inefficiency, circuit_power=[1, 3])
            self.assert_proves(optimum, result)
            assert_allclose(result.power, np.e - 1, atol=0.02)

    def test_least_power_solves_the_linear_equations(self) -> None:
        gains = np.array([[2, 0.1, 0.3], [0.2, 1, 0.1], [0.1, 0.4, 3]])
        result = fastrate.solve(gains, fastrate.Options("least-power"),
                                noise=1, max_power=9, min_rates=1)
        self.assertEqual("feasible", result.status)
        assert_allclose(result.power, np.linalg.solve(
            2 * np.diag(np.diag(gains)) - gains, np.ones(3)), rtol=1e-6)


class ScheduleTests(unittest.TestCase):
    def test_links_that_drown_each_other_take_turns(self) -> None:
        result = fastrate.solve(DROWNING, objective="max-min",
                                time_sharing=True, **UNIT)
        self.assertAlmostEqual(4 / 3, result.objective, delta=1e-5)
        assert_allclose(
            sorted([slot.share, *slot.power] for slot in result.slots or []),
            [[1 / 3, 0, 1], [2 / 3, 1, 0]], atol=1e-4)

    def test_only_a_schedule_meets_some_minimum_rates(self) -> None:
        fields = {"min_rates": [0.5, 1], **UNIT}
        self.assertEqual("infeasible",
                         fastrate.solve(DROWNING, **fields).status)
        result = fastrate.solve(DROWNING, time_sharing=True, **fields)
        assert_allclose(result.rates, [0.5, 3], atol=1e-5)
        fields["min_rates"] = [1.5, 2]
        result = fastrate.solve(DROWNING, time_sharing=True, **fields)
        self.assertEqual(("infeasible", []), (result.status, result.slots))

    def test_the_slots_of_a_batch_on_carriers_give_its_results(self) -> None:
        gains = np.random.default_rng(1).exponential(9, size=(4, 2, 3, 3))
        gains[1, 0, 0, 0] = -1
        batch = fastrate.solve_batch(
            carriers=gains, noise=1, max_power=1, time_sharing=True,
            objective="proportional-fair")
        assert batch.slots is not None
        self.assertEqual(["optimal", "invalid", "optimal", "optimal"],
                         list(batch.status))
        self.assertEqual([], batch.slots[1])
        for at in (0, 2, 3):
            shares, powers = map(np.array, zip(*batch.slots[at]))
            rates = average_rates(gains[at], batch.slots[at])
            self.assertGreater(rates.min(), 0)
            self.assertAlmostEqual(1, shares.sum(), delta=1e-12)
            self.assertLessEqual(powers.sum(axis=1).max(), 1 + 1e-12)
            assert_allclose(batch.power[at], np.tensordot(shares, powers, 1))
            assert_allclose(batch.rates[at], rates)
            self.assertAlmostEqual(np.log(rates).sum(), batch.objective[at])


class RegionTests(unittest.TestCase):
    def test_links_apart_spend_their_total_along_the_edge(self) -> None:
        region = fastrate.rate_region(np.diag([1, 2]), FINE, noise=1,
                                      total_power=3, points=9)
        self.assertEqual(["optimal"] * 9, list(region.status))
        assert_allclose(region.rates[[0, -1]], [[2, 0], [0, np.log2(7)]],
                        atol=1e-5)
        assert_allclose((2 ** region.rates - 1) @ [1, 0.5], 3, atol=1e-4)
        assert_allclose((2 ** region.rates - 1) / [1, 2], region.power,
                        atol=1e-4)
        assert_allclose(region.relative_gap, 0, atol=1e-6)
        self.assertIsNone(region.slots)

    def test_time_sharing_fills_the_region_out_to_a_line(self) -> None:
        region = fastrate.rate_region(DROWNING, time_sharing=True, points=5,
                                      **UNIT)
        assert_allclose(region.rates, np.linspace([2, 0], [0, 4], 5),
                        atol=1e-4)
        assert_allclose(
            [average_rates(DROWNING, slots) for slots in region.slots or []],
            region.rates, atol=1e-4)
        hollow = fastrate.rate_region(DROWNING, points=5, **UNIT)
        self.assertLess(hollow.rates[2] @ [1 / 2, 1 / 4], 0.2)

    def test_regions_with_few_points(self) -> None:
        none = fastrate.rate_region(DROWNING, min_rates=1, **UNIT)
        self.assertEqual((0, 2), none.rates.shape)
        line = fastrate.rate_region(np.diag([3, 0]), **UNIT)
        assert_allclose(line.rates, [[2, 0], [0, 0]], atol=1e-5)
        assert_array_equal(np.isnan(line.relative_gap), [False, False])


class BadInputTests(unittest.TestCase):
    def test_a_problem(self) -> None:
        efficiency = {"objective": "energy-efficiency", "circuit_power": 1}
        changes: list[tuple[str, dict[str, Any]]] = [
            ("objective is 'maxmin', but it must be one of sum-rate, max-min",
             {"objective": "maxmin"}),
            ("objective is 1,", {"objective": 1}),
            ("time_sharing is 'no'", {"time_sharing": "no"}),
            ("method is 'least_power'",
             {"options": fastrate.Options("least_power")}),
            ("All weights are 0", {"objective": "max-min", "weights": 0}),
            ("needs a circuitPower", {**efficiency, "circuit_power": None}),
            ("circuit_power has the shape (2, 2)",
             {**efficiency, "circuit_power": np.eye(2)}),
            ("inefficiency[1] is -1", {**efficiency, "inefficiency": [1, -1]}),
            ("timeSharing does not go with objective energy-efficiency",
             {**efficiency, "time_sharing": True})]
        for words, change in changes:
            with self.assertRaisesRegex(ValueError, re.escape(words)):
                fastrate.solve(DROWNING, **{**UNIT, **change})
            with self.assertRaisesRegex(ValueError, re.escape(words)):
                fastrate.solve_batch([DROWNING], **{**UNIT, **change})

    def test_a_region(self) -> None:
        with self.assertRaisesRegex(ValueError, "two links, but .* has 3"):
            fastrate.rate_region(np.eye(3), **UNIT)
        points: Any
        for points in (1, -5, 2.5, 10 ** 12):
            with self.assertRaisesRegex(ValueError, f"points is {points}"):
                fastrate.rate_region(DROWNING, points=points, **UNIT)
