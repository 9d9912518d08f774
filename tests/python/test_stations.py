"""Tests stations, exclusive sets, served users and masks."""

import itertools
import unittest
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

import fastrate

# Users 0 and 1 are best on a carrier each, and station 1 reaches its user only
# on the first. They get 2, 2 and 3 bits.
HEARD = np.array([[[3, 0], [1, 0], [0, 7]], [[1, 0], [3, 0], [0, 0]]], float)
CELLS: dict[str, Any] = {"noise": 1, "serving": [0, 0, 1],
                         "station_power": [2, 1], "exclusive": "stations"}


class ExclusiveTests(unittest.TestCase):
    def test_listed_sets_against_every_choice_of_links(self) -> None:
        gains = np.random.default_rng(5).exponential(size=(6, 5, 5))
        gains += 30 * gains * np.eye(5)
        sets = [[0, 1], [1, 4], [2, 3, 4]]
        fields: dict[str, Any] = {"noise": 1, "relative_gap": 1e-7}
        best = np.max([
            fastrate.solve_batch(gains, max_power=on, **fields).objective
            for on in map(np.array, itertools.product((0, 1), repeat=5))
            if on.any() and all(on[one].sum() <= 1 for one in sets)], axis=0)
        batch = fastrate.solve_batch(
            gains, max_power=1, exclusive=sets, **fields)
        np.testing.assert_allclose(batch.objective, best, rtol=1e-6)
        single = fastrate.solve(
            gains[0], max_power=1, exclusive=iter(sets), **fields)
        self.assertAlmostEqual(best[0], single.objective, 5)
        self.assertIsNone(single.served)
        self.assertFalse(fastrate.evaluate(
            gains[0], [1, 1, 0, 0, 0], noise=1, exclusive=sets).feasible)

    def test_a_station_serves_one_user_where_two_would_earn_more(self) -> None:
        fields: dict[str, Any] = {
            "noise": 1, "serving": [0, 0], "station_power": 1,
            "max_sinr": 0.5, "weights": [1, 2]}
        with fastrate.Solver(2) as solver:
            one = solver.solve([[100], [100]], exclusive="stations", **fields)
            both = solver.solve([[100], [100]], **fields)
        self.assertAlmostEqual(2 * np.log2(1.5), one.objective, 3)
        self.assertAlmostEqual(3 * np.log2(1.5), both.objective, 3)
        np.testing.assert_array_equal(one.served, [1])

    def test_bad_input(self) -> None:
        for words, fields in [
                ("exclusive[1][1] is 2", {"exclusive": [[0], [1, 2]]}),
                ("exclusive[0][1] is 0.5", {"exclusive": [[0, 0.5]]}),
                ("exclusive[0][1] names link 1", {"exclusive": [[1, 1]]}),
                ("exclusive[1] is empty", {"exclusive": [[0], []]}),
                ("exclusive[0] must be a list", {"exclusive": [0, 1]}),
                ("exclusive is 'cells'", {"exclusive": "cells"}),
                ("exclusive is True", {"exclusive": True}),
                ("needs serving", {"exclusive": "stations"}),
                ("serving has the shape (2, 2)", {"serving": np.eye(2)})]:
            with self.subTest(words), self.assertRaises(ValueError) as caught:
                fastrate.solve(np.eye(2), noise=1, max_power=1, **fields)
            self.assertIn(words, str(caught.exception))


class ServedTests(unittest.TestCase):
    def test_one_instance(self) -> None:
        result = fastrate.solve(carriers=HEARD, **CELLS)
        self.assertAlmostEqual(7, result.objective, 2)
        np.testing.assert_array_equal(result.served, [[0, 2], [1, -1]])

    def test_each_way_to_give_a_batch_its_stations(self) -> None:
        heard = np.array([HEARD, -HEARD, HEARD[::-1]])
        served = [[[0, 2], [1, -1]], [[-1, -1]] * 2, [[1, -1], [0, 2]]]
        for serving in [0, 0, 1], "strongest", [[0, 0, 1]] * 3:
            batch = fastrate.solve_batch(
                carriers=heard, **{**CELLS, "serving": serving})
            np.testing.assert_array_equal(batch.served, served)
            np.testing.assert_array_equal(batch[2].served, served[2])
            self.assertEqual([1, -1, 0], list(batch.columns()["served_1_0"]))

    def test_users_change_their_stations(self) -> None:
        with ThreadPoolExecutor(1) as pool:
            for how in {}, {"executor": pool, "chunk_size": 2}:
                batch = fastrate.solve_batch(
                    [[[1, 3]]] * 3, noise=1, station_power=[7, 5],
                    serving=[[0], [2], [1]], **how)
                np.testing.assert_allclose(batch.objective, [3, np.nan, 4])
                np.testing.assert_array_equal(batch.serving, [[0], [-1], [1]])
                np.testing.assert_array_equal(
                    batch.served, [[0, -1], [-1, -1], [-1, 0]])
                self.assertIn("serving[0] is 2", batch.messages[1])


class MaskTests(unittest.TestCase):
    # It keeps each user of station 0 off its better carrier.
    MASK = np.array([[0, 9, 9], [9, 0, 9]])

    def test_one_for_all_and_one_for_each(self) -> None:
        single = fastrate.solve(
            carriers=HEARD, max_carrier_power=self.MASK, **CELLS)
        np.testing.assert_array_equal(single.served, [[1, 2], [0, -1]])
        masks = [self.MASK, self.MASK[::-1], self.MASK]
        with ThreadPoolExecutor(1) as pool:
            # A chunk has as many instances as carriers.
            for how in {}, {"executor": pool, "chunk_size": 2}:
                for mask, best in (self.MASK, 5), (masks, [5, 7, 5]):
                    batch = fastrate.solve_batch(
                        carriers=[HEARD] * 3, max_carrier_power=mask,
                        **CELLS, **how)
                    np.testing.assert_allclose(batch.objective, best, 1e-3)

    def test_an_ambiguous_shape_keeps_its_released_meaning(self) -> None:
        with self.assertWarnsRegex(UserWarning, r"Give \(1, 2, 1\)"):
            batch = fastrate.solve_batch(carriers=np.ones((2, 2, 1, 1)),
                                         noise=1, max_carrier_power=[[1], [3]])
        np.testing.assert_allclose(batch.objective, [2, 4], 1e-3)


class ScenarioTests(unittest.TestCase):
    def test_by_station_is_the_same_draw(self) -> None:
        shape: dict[str, Any] = {"users_per_cell": 2, "carriers": 3, "seed": 4}
        links = fastrate.generate("hex", 6, 2, **shape)
        cells = fastrate.generate("hex", 6, 2, by_station=True, **shape)
        np.testing.assert_array_equal(
            cells["carriers"][..., cells["serving"]], links["carriers"])
        self.assertEqual(20, cells["station_power"])

    def test_the_strongest_serves(self) -> None:
        for strongest in True, False:
            cells = fastrate.generate(
                "hex", 70, 3, users_per_cell=10, fading=False,
                by_station=True, strongest_serves=strongest)
            self.assertEqual(strongest, np.all(
                cells["gains"].argmax(axis=2) == cells["serving"]))

    def test_64_stations_of_32_users_on_275_carriers(self) -> None:
        # Between links these would be over a billion gains.
        cells = fastrate.generate("hex", 2048, users_per_cell=32, carriers=275,
                                  strongest_serves=True)
        heard, serving = cells.pop("carriers")[0], cells["serving"]
        result = fastrate.solve(
            carriers=heard, exclusive="stations", method="equal", **cells)
        assert result.served is not None
        np.testing.assert_array_equal(
            serving[result.served], [np.arange(64)] * 275)
        sent = result.power.reshape(275, 64, 32).sum(axis=2)
        np.testing.assert_allclose(sent, 20 / 275)

        signal = heard[:, np.arange(2048), serving] * result.power
        rest = np.einsum("nks,ns->nk", heard, sent) - signal + cells["noise"]
        np.testing.assert_allclose(
            result.rates, np.log2(1 + signal / rest).sum(axis=0), 1e-6)
        score = fastrate.evaluate(carriers=heard, power=result.power,
                                  exclusive="stations", **cells)
        self.assertTrue(score.feasible)
        np.testing.assert_allclose(score.rates, result.rates)
