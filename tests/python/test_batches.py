"""Tests fields for each instance, scoring, scenarios and results as data."""

import contextlib
import io
import json
import pickle
import re
import unittest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import fastrate

RELEASED = Path(__file__).parents[1] / "FastRate.Tests/Released/0.1.0"
RANDOM = np.random.default_rng(1)


class EachInstanceTests(unittest.TestCase):
    def assert_equals_single_solves(self, shared: dict[str, Any],
                                    **each: Any) -> None:
        batch = fastrate.solve_batch(**shared, **each)
        self.assertEqual({}, batch.messages)
        for at, result in enumerate(batch):
            own = {name: value[at] for name, value in each.items()}
            single = fastrate.solve(**shared, **own)
            np.testing.assert_array_equal(single.power, result.power)
            self.assertEqual(single.objective, result.objective)

    def test_a_column_is_for_the_instances_also_if_n_equals_k(self) -> None:
        gains, noise = np.array([np.eye(8)] * 8), 2.0 ** np.arange(8)
        each = fastrate.solve_batch(gains, noise=noise[:, None], max_power=1)
        np.testing.assert_allclose(each.objective, 8 * np.log2(1 + 1 / noise))
        links = fastrate.solve_batch(gains, noise=noise, max_power=1)
        np.testing.assert_allclose(
            links.objective, np.log2(1 + 1 / noise).sum())

    def test_each_field(self) -> None:
        gains = RANDOM.exponential(size=(5, 3, 3)) + 3 * np.eye(3)
        shared = {"noise": 0.1, "max_power": 1}
        for name, low, high in [
                ("noise", 0.1, 1), ("max_power", 0.5, 2), ("weights", 1, 3),
                ("min_rates", 0.1, 0.3), ("self_interference", 0, 0.1),
                ("max_sinr", 2, 9), ("max_carrier_power", 0.1, 1),
                ("total_power", 0.1, 1), ("sinr_gap", 1, 3)]:
            is_single = name in ("total_power", "sinr_gap")
            for shape in [(5, 1), (5,) if is_single else (5, 3)]:
                with self.subTest(name, shape=shape):
                    self.assert_equals_single_solves(
                        {key: shared[key] for key in shared.keys() - {name}},
                        gains=gains,
                        **{name: RANDOM.uniform(low, high, shape[::-1]).T})
        self.assert_equals_single_solves(
            {**shared, "objective": "energy-efficiency"}, gains=gains,
            inefficiency=RANDOM.uniform(1, 4, (5, 3)),
            circuit_power=RANDOM.uniform(1, 4, (5, 1)))

    def test_starts_are_kept_without_time_to_search(self) -> None:
        channels = fastrate.generate("rayleigh", 16, 500, snr_db=10)
        best = fastrate.solve_batch(**channels)
        cold = fastrate.solve_batch(**channels, node_limit=0)
        warm = fastrate.solve_batch(**channels, node_limit=0, start=best.power)
        self.assertTrue((cold.objective < best.objective - 1e-3).any())
        self.assertTrue((warm.objective > best.objective - 1e-6).all())

    def test_carriers_and_stations(self) -> None:
        heard = RANDOM.exponential(size=(5, 4, 3, 2))
        for shape in [(5, 4, 3), (5, 3), (5, 1)]:
            self.assert_equals_single_solves(
                {"serving": "strongest"}, carriers=heard,
                noise=RANDOM.uniform(0.1, 1, shape),
                station_power=RANDOM.uniform(1, 2, (5, 2)))
        square = np.ones((4, 4, 2, 2))
        with self.assertRaisesRegex(ValueError, r"\(1, 4, 2\).*\(4, 1, 2\)"):
            fastrate.solve_batch(
                carriers=square, noise=np.ones((4, 2)), max_power=1)
        noise = RANDOM.uniform(1, 2, (4, 2))
        for given in noise[None], noise[:, None]:
            score = fastrate.evaluate_batch(
                carriers=square, power=np.ones((4, 2)), noise=given)
            rates = np.log2(1 + 1 / (1 + np.broadcast_to(given, (4, 4, 2))))
            np.testing.assert_allclose(score.rates, rates.sum(axis=1))

    def test_budgets(self) -> None:
        batch = fastrate.solve_batch([np.eye(2)] * 3, noise=1, budgets=[
            {"links": [0], "limit": [1, -1, 3]}, {"links": [1], "limit": 7}])
        np.testing.assert_allclose(batch.rates, [[1, 3], [0, 0], [2, 3]])
        self.assertIn("budgets[0].limit is -1", batch.messages[1])

    def test_an_empty_batch(self) -> None:
        batch = fastrate.solve_batch(
            np.ones((0, 2, 2)), noise=np.ones((0, 2)), max_power=1)
        self.assertEqual((0, 2), batch.power.shape)
        self.assertIn("none", repr(batch))


class ProgressTests(unittest.TestCase):
    def test_the_count_rises_to_the_total(self) -> None:
        seen: list[tuple[int, int]] = []
        fastrate.solve_batch(
            **fastrate.generate("rayleigh", 128, 20), time_limit=0.02,
            threads=1, progress=lambda *report: seen.append(report))
        self.assertEqual(sorted(seen), seen)
        self.assertEqual((20, 20), seen[-1])
        self.assertTrue(any(0 < done < 20 for done, _ in seen))

    def test_the_bar_is_drawn_when_asked_or_watched(self) -> None:
        class Terminal(io.StringIO):
            def isatty(self) -> bool:
                return True

        for stream, progress, count, is_drawn in [
                (io.StringIO(), True, 2, True), (Terminal(), None, 12, True),
                (Terminal(), False, 12, False),
                (io.StringIO(), None, 12, False)]:
            with contextlib.redirect_stderr(stream):
                fastrate.solve_batch(
                    **fastrate.generate("rayleigh", 128, count), threads=1,
                    time_limit=0.1, progress=progress)
            self.assertRegex(stream.getvalue(), (
                rf"#\] {count} of {count} *\n$" if is_drawn else "^$"))


class EvaluationTests(unittest.TestCase):
    def test_scores_follow_the_formula(self) -> None:
        gains = RANDOM.exponential(size=(200, 6, 6))
        power, weights = RANDOM.uniform(size=(2, 200, 6))
        signal = np.einsum("nkk,nk->nk", gains, power)
        heard = np.einsum("nkl,nl->nk", gains, power)
        rates = np.log2(1 + signal / (0.1 + heard - signal))
        score = fastrate.evaluate_batch(
            gains, power, noise=0.1, weights=weights, total_power=3)
        np.testing.assert_allclose(score.rates, rates)
        np.testing.assert_allclose(score.objective, (weights * rates).sum(1))
        np.testing.assert_array_equal(score.feasible, power.sum(axis=1) <= 3)

    def test_one_instance_needs_no_limit(self) -> None:
        gains = [[6, 1], [0, 7]]
        score = fastrate.evaluate(gains, [1, 1], noise=1, objective="max-min")
        self.assertAlmostEqual(2, score.objective)
        self.assertTrue(score.feasible)
        self.assertFalse(
            fastrate.evaluate(gains, [1, 1], noise=1, min_rates=2.5).feasible)

    def test_bad_powers(self) -> None:
        for power, words in [([[1, 1], [1, -1]], "In instance 1: power[1]"),
                             (np.ones(4), "power has the shape (4,)")]:
            with self.assertRaisesRegex(ValueError, re.escape(words)):
                fastrate.evaluate_batch([np.eye(2)] * 2, power, noise=1)
        with self.assertRaisesRegex(TypeError, "method is an option"):
            fastrate.evaluate(np.eye(2), [1, 1], noise=1, method="dc")


class ScenarioTests(unittest.TestCase):
    def test_a_seed_gives_the_bits_of_the_released_command(self) -> None:
        for kind in ("rayleigh", "hex", "d2d"):
            lines = (RELEASED / f"seed-5-{kind}.jsonl").read_text()
            stored = [json.loads(line) for line in lines.splitlines()]
            drawn = fastrate.generate(kind, 3, 2, seed=5)
            self.assertEqual([one["gains"] for one in stored],
                             drawn["gains"].tolist())
            self.assertEqual((stored[0]["noise"], stored[0]["maxPower"]),
                             (drawn["noise"], drawn["max_power"]))
            later = fastrate.generate(kind, 3, seed=5, first=1)
            self.assertEqual([stored[1]["gains"]], later["gains"].tolist())

    def test_users_share_their_station_over_the_carriers(self) -> None:
        cells = fastrate.generate("hex", 4, 2, users_per_cell=2, carriers=3)
        best = fastrate.solve_batch(**cells, relative_gap=0.01)
        stations = best.power.reshape(2, 3, 2, 2).sum(axis=(1, 3))
        self.assertAlmostEqual(20, stations.max(), delta=0.01)

    def test_bad_parameters(self) -> None:
        for words, arguments, keywords in [
                ("scenario is 'grid'", ("grid", 3), {}),
                ("links is 2.5", ("hex", 2.5), {}),
                ("seed is -1", ("hex", 3), {"seed": -1}),
                ("density is a parameter of d2d", ("hex", 3), {"density": 1}),
                ("multiple of 2", ("hex", 3), {"users_per_cell": 2})]:
            with self.assertRaisesRegex(ValueError, words):
                fastrate.generate(*arguments, **keywords)


class ResultTests(unittest.TestCase):
    def setUp(self) -> None:
        self.batch = fastrate.solve_batch(
            [np.eye(2)] * 3, noise=[[1], [0], [1]], max_power=[3, 7])

    def test_printing(self) -> None:
        self.assertRegex(repr(self.batch), r"status: 2 optimal, 1 invalid\n"
                         r" +objective: mean 5,(.*\n)+ +messages: 1: noise")
        self.assertRegex(str(self.batch[-1]),
                         r"objective: 5\n(.*\n)+ +power: \[3\. 7\.\]")
        self.assertNotIn("slots", str(self.batch[0]))

    def test_pickling(self) -> None:
        batch, one = pickle.loads(pickle.dumps((self.batch, self.batch[0])))
        np.testing.assert_equal(vars(self.batch), vars(batch))
        np.testing.assert_equal(vars(self.batch[0]), vars(one))

    def test_data_frames(self) -> None:
        flat = pd.DataFrame(self.batch.columns())
        self.assertEqual([7, 0, 7], list(flat.power_1))
        self.assertIn("noise is 0", flat.message[1])
        for rows in (list(self.batch), self.batch):
            self.assertEqual(["optimal", "invalid", "optimal"],
                             list(pd.DataFrame(rows).status))
