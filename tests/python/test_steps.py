"""Tests rate tables, power levels, steps and the seed."""

import itertools
import unittest
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import fastrate

# Out of order, and row 2 is useless.
TABLE = [[7, 3], [1, 1], [8, 2], [3, 2]]
UNIT: dict[str, Any] = {"noise": 1, "max_power": 1}
GAINS = np.random.default_rng(1).exponential(size=(6, 4, 4)) * (
    2 + 30 * np.eye(4))


def sinrs(gains: Any, power: Any) -> Any:
    direct = np.diag(gains)
    return direct * power / (1 + (gains - np.diag(direct)) @ power)


class TableTests(unittest.TestCase):
    def test_steps_are_what_a_user_looks_up(self) -> None:
        table = fastrate.rate_table("lte-cqi")
        batch = fastrate.solve_batch(GAINS, rate_table="lte-cqi", **UNIT)
        for gains, best in zip(GAINS, batch):
            rows = np.searchsorted(
                table[:, 0], sinrs(gains, best.power), side="right") - 1
            assert_array_equal(best.steps, rows)
            assert_array_equal(best.rates, np.append(table[:, 1], 0)[rows])
            alone = fastrate.solve(gains, rate_table=table, **UNIT)
            assert_array_equal(alone.steps, rows)
        assert_array_equal(batch.columns()["steps_3"], batch.steps[:, 3])

    def test_each_instance_has_its_own_and_an_invalid_one_none(self) -> None:
        with ThreadPoolExecutor(1) as pool:
            for more in {}, {"executor": pool, "chunk_size": 1}:
                batch = fastrate.solve_batch(
                    np.full((3, 1, 1), 10), noise=[[1], [-1], [5]],
                    max_power=1, rate_table=TABLE, **more)
                assert_array_equal(batch.steps, [[0], [-1], [1]])

    def test_evaluate_on_carriers(self) -> None:
        carriers = np.array([np.diag([10, 4]), np.diag([0.5, 1])])
        keywords: dict[str, Any] = {
            "power": np.ones((2, 2)), "noise": 1, "rate_table": TABLE}
        score = fastrate.evaluate(carriers=carriers, **keywords)
        self.assertEqual(score.objective, 6)
        assert_array_equal(score.steps, [[0, 3], [-1, 1]])
        scores = fastrate.evaluate_batch(
            carriers=[carriers, carriers[::-1]], **keywords)
        assert_array_equal(scores.steps, [score.steps, score.steps[::-1]])

    def test_each_slot_has_steps(self) -> None:
        pair = [[4, 80], [80, 15]]
        keywords = {**UNIT, "rate_table": TABLE, "objective": "max-min",
                    "time_sharing": True}
        for best in (fastrate.solve(pair, **keywords),
                     fastrate.solve_batch([pair, pair], **keywords)[1]):
            self.assertAlmostEqual(best.objective, 1.2, 3)
            self.assertCountEqual(best.steps.tolist(), [[3, -1], [-1, 0]])
            assert_array_equal(
                best.steps >= 0, [slot.power > 0 for slot in best.slots])

    def test_without_a_table_there_are_no_steps(self) -> None:
        with fastrate.Solver(4) as solver:
            solver.solve(GAINS[0], rate_table=TABLE, **UNIT)
            self.assertIsNone(solver.solve(GAINS[0], **UNIT).steps)

    def test_bad_input(self) -> None:
        for words, keywords in [
                ("rate_table is empty", {"rate_table": []}),
                (r"shape \(2, 3\)", {"rate_table": np.ones((2, 3))}),
                ("threshold of rateTable", {"rate_table": [[-3, 1]]}),
                ("names no preset", {"rate_table": "lte-cqi\0"}),
                ("at least one share", {"power_levels": []}),
                ("must be 'on-off'", {"power_levels": "on"}),
                (r"powerLevels\[1\]", {"power_levels": [1, 2]}),
                ("seed is 1.5", {"seed": 1.5})]:
            with self.assertRaisesRegex(ValueError, words):
                fastrate.solve(GAINS[0], **UNIT, **keywords)


class LevelTests(unittest.TestCase):
    def test_against_every_choice(self) -> None:
        for given, levels in ("on-off", [0, 1]), ([1, 0.25], [0, 0.25, 1]):
            batch = fastrate.solve_batch(
                GAINS, power_levels=given, absolute_gap=1e-7, **UNIT)
            assert_allclose(batch.objective, [
                max(np.log2(1 + sinrs(gains, np.array(power))).sum()
                    for power in itertools.product(levels, repeat=4))
                for gains in GAINS])

    def test_the_schedulers_switch_links(self) -> None:
        for method in ("fplinq", "flashlinq", "itlinq", "itlinq-plus",
                       "greedy-links", "strongest-links"):
            batch = fastrate.solve_batch(
                GAINS, power_levels="on-off", method=method, **UNIT)
            self.assertEqual(set(batch.status), {"feasible"})
            self.assertIn(set(batch.power.flat), [{0, 1}, {1}])

    def test_random_follows_the_seed(self) -> None:
        batch = fastrate.solve_batch(GAINS, method="random", seed=7, **UNIT)
        for seed in 7, 8:
            one = fastrate.solve(GAINS[2], method="random", seed=seed, **UNIT)
            self.assertEqual((one.power == batch.power[2]).all(), seed == 7)
