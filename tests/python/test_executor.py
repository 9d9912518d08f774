"""Tests solve_batch on the executors of the standard library."""

import dataclasses
import multiprocessing
import unittest
from concurrent.futures import (
    Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor)
from typing import Any

import numpy as np

import fastrate

RANDOM = np.random.default_rng(3)


def answers(batch: fastrate.BatchResult) -> dict[str, Any]:
    return {**dataclasses.asdict(batch), "seconds": batch.seconds.shape}


class Holding(Executor):
    """Solves the first chunk at once, and never starts another."""

    def __init__(self) -> None:
        self.futures: list[Future[Any]] = []

    def submit(self, function: Any, *arguments: Any) -> Any:
        self.futures.append(Future())
        if len(self.futures) == 1:
            self.futures[0].set_result(function(*arguments))
        return self.futures[-1]


class ExecutorTests(unittest.TestCase):
    def assert_as_local(self, **keywords: Any) -> fastrate.BatchResult:
        local = fastrate.solve_batch(**keywords)
        with ThreadPoolExecutor(2) as pool:
            for size in None, 2, 3, 100:
                np.testing.assert_equal(answers(fastrate.solve_batch(
                    **keywords, executor=pool, chunk_size=size)),
                    answers(local))
        return local

    def test_each_instance_keeps_its_own_fields(self) -> None:
        self.assert_as_local(
            gains=RANDOM.exponential(size=(7, 3, 3)), max_power=[1, 2, 3],
            noise=RANDOM.uniform(0.1, 1, (7, 1)), sinr_gap=np.arange(1, 8),
            weights=RANDOM.uniform(size=(7, 3)), method="local",
            start=RANDOM.uniform(size=(7, 3)),
            budgets=[{"links": [0, 1], "limit": RANDOM.uniform(size=7)},
                     {"links": [1, 2], "limit": 2}])

    def test_as_many_instances_in_a_chunk_as_carriers(self) -> None:
        tones = RANDOM.exponential(size=(5, 3, 2, 2))
        for shape in (3, 2), (5, 2), (5, 1), (1, 2), (5, 3, 2):
            self.assert_as_local(carriers=tones, max_power=1, method="local",
                                 noise=RANDOM.uniform(0.1, 1, shape))

    def test_stations_and_slots(self) -> None:
        self.assert_as_local(
            gains=RANDOM.exponential(size=(5, 4, 2)), noise=0.1,
            serving="strongest", station_power=RANDOM.uniform(1, 2, (5, 2)))
        self.assert_as_local(
            gains=RANDOM.exponential(size=(5, 2, 2)), noise=0.1, max_power=1,
            objective="max-min", time_sharing=True)

    def test_a_bad_instance_costs_only_itself(self) -> None:
        gains, weights = np.ones((7, 2, 2)), np.ones((7, 2))
        rates, total = np.zeros((7, 1)), np.ones(7)
        gains[1, 0, 1], rates[3], total[4], weights[6, 1] = -1, 9, -1, np.nan
        local = self.assert_as_local(gains=gains, noise=1, total_power=total,
                                     weights=weights, min_rates=rates)
        self.assertEqual([1, 3, 4, 6], list(local.messages))

    def test_no_instances(self) -> None:
        self.assert_as_local(gains=np.ones((0, 2, 2)), noise=1, max_power=1)

    def test_processes_that_were_forked_or_spawned(self) -> None:
        channels = fastrate.generate("rayleigh", links=6, count=600)
        local = answers(fastrate.solve_batch(**channels))
        for method in "fork", "spawn":
            context = multiprocessing.get_context(method)
            with ProcessPoolExecutor(2, context) as pool:
                with self.assertRaisesRegex(ValueError, "weights is -1"):
                    fastrate.solve_batch(**channels, weights=-1, executor=pool)
                np.testing.assert_equal(answers(
                    fastrate.solve_batch(**channels, executor=pool)), local)

    def test_an_interruption_cancels_the_chunks_that_wait(self) -> None:
        def interrupt(done: int, total: int) -> None:
            raise KeyboardInterrupt(f"{done} of {total}")

        held = Holding()
        with self.assertRaisesRegex(KeyboardInterrupt, "4 of 9"):
            fastrate.solve_batch(np.ones((9, 2, 2)), noise=1, max_power=1,
                                 executor=held, chunk_size=4,
                                 progress=interrupt)
        self.assertEqual([False, True, True],
                         [future.cancelled() for future in held.futures])

    def test_mistakes_are_found_before_anything_is_sent(self) -> None:
        held = Holding()
        mistakes: list[tuple[str, dict[str, Any]]] = [
            ("weights has the shape", {"weights": np.ones((8, 2))}),
            ("method is", {"method": "best"}),
            ("chunk_size is 0", {"chunk_size": 0}),
            ("chunk_size needs executor", {"chunk_size": 1, "executor": None}),
            ("must be a concurrent.futures.Executor", {"executor": 4})]
        for message, wrong in mistakes:
            with self.assertRaisesRegex((ValueError, TypeError), message):
                fastrate.solve_batch(np.ones((9, 2, 2)), noise=1, max_power=1,
                                     **{"executor": held, **wrong})
        self.assertEqual([], held.futures)
