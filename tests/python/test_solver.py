"""Tests the reusable solver: warm starts, progress, and ways to stop it."""

import itertools
import os
import signal
import threading
import unittest
from collections.abc import Callable
from typing import Any

import numpy as np

import fastrate


def instance(links: int, seed: int = 0) -> dict[str, Any]:
    channels = fastrate.generate("rayleigh", links, seed=seed)
    return {**channels, "gains": channels["gains"][0]}


# Neither ends by itself. The first runs on the caller's thread, and the second
# on another.
ENDLESS = [{**instance(32), "method": "dc"}, instance(200)]


class SolverTests(unittest.TestCase):
    def test_nothing_is_left_of_the_last_problem(self) -> None:
        with fastrate.Solver(8) as solver:
            first = solver.solve(**instance(8), weights=np.arange(8))
            kept = first.power.copy()
            for links in (3, 8):
                np.testing.assert_array_equal(
                    fastrate.solve(**instance(links)).power,
                    solver.solve(**instance(links)).power)
            np.testing.assert_array_equal(kept, first.power)
            with self.assertRaisesRegex(ValueError, "links is 9"):
                solver.solve(**instance(9))
        with self.assertRaisesRegex(ValueError, "closed"):
            solver.solve(**instance(3))

    def test_a_solve_after_any_other_equals_one_alone(self) -> None:
        random = np.random.default_rng(4)
        forms: list[Callable[[], dict[str, Any]]] = [
            lambda: {},
            lambda: {"weights": None},
            lambda: {"weights": random.uniform()},
            lambda: {"weights": int(random.integers(1, 9))},
            lambda: {"weights": random.uniform(size=3)},
            lambda: {"weights": random.uniform(size=6)[::-2]},
            lambda: {"weights": random.uniform(size=(3, 1)).tolist()},
            lambda: {"min_rates": np.float32(random.uniform(5, 9))},
            lambda: {"objective": "max-min"}]
        solver, kept = fastrate.Solver(3), []
        for pair in itertools.product(forms, repeat=2):
            for form in pair:
                fields = {"gains": random.exponential(size=(3, 3)).T,
                          "noise": random.uniform(), "max_power": 1, **form()}
                kept.append((solver.solve(**fields), fastrate.solve(**fields)))
        for reused, alone in kept:
            np.testing.assert_equal({**vars(reused), "seconds": 0},
                                    {**vars(alone), "seconds": 0})
        self.assertEqual({"optimal", "infeasible"},
                         {reused.status for reused, _ in kept})

    def test_bad_input_is_refused_after_good_input_of_its_size(self) -> None:
        solver = fastrate.Solver(4)
        good: dict[str, Any] = {
            "gains": np.eye(4), "noise": 1, "max_power": 1, "weights": [1] * 4}
        for message, bad in (("weights has the shape", np.ones((2, 2))),
                             ("weights is complex", np.ones(4, complex)),
                             (r"weights\[1\] is -1", [1, -1, 1, 1])):
            self.assertAlmostEqual(4, solver.solve(**good).objective)
            with self.assertRaisesRegex(ValueError, message):
                solver.solve(**{**good, "weights": bad})

    def test_keywords_override_options_for_one_call(self) -> None:
        solver = fastrate.Solver(3, fastrate.Options("dc"), method="equal")
        self.assertEqual(
            ["feasible", "optimal", "feasible"],
            [solver.solve(**instance(3), **keywords).status
             for keywords in ({}, {"method": "prices"}, {})])
        solver.options = fastrate.Options(node_limit=10 ** 30)
        solver.warm_up()
        batch = solver.solve_batch(**fastrate.generate("hex", 3, 2))
        self.assertEqual(["optimal"] * 2, list(batch.status))
        with self.assertRaisesRegex(TypeError, "go to solve"):
            fastrate.Solver(3, noise=1)

    def test_a_warm_start_carries_the_last_answer(self) -> None:
        losses: dict[bool, float] = {}
        for warm in (False, True):
            solver = fastrate.Solver(24, warm_start=warm)
            losses[warm] = max(
                solver.solve(**problem).objective
                - solver.solve(**problem, node_limit=0).objective
                for problem in (instance(24, seed) for seed in range(20)))
        self.assertGreater(losses[False], 1e-3)
        self.assertLess(losses[True], 1e-6)

    def test_progress_comes_on_the_callers_thread_and_ends_at_the_result(
            self) -> None:
        for problem in ENDLESS:
            seen: list[tuple[int, fastrate.Progress]] = []
            solver = fastrate.Solver(
                200, node_limit=40, progress_interval=0,
                progress=lambda at: seen.append((threading.get_ident(), at)))
            result = solver.solve(**problem)
            self.assertGreater(len(seen), 1)
            self.assertEqual({threading.get_ident()}, {by for by, _ in seen})
            self.assertEqual((result.objective, result.upper_bound),
                             seen[-1][1][:2])

    def test_a_callback_stops_the_search_and_the_solver_goes_on(self) -> None:
        errors: list[Exception] = []

        def report(_: fastrate.Progress) -> None:
            if errors:
                raise errors.pop()

        solver = fastrate.Solver(200, progress=report)
        for problem in ENDLESS:
            errors.append(StopIteration())
            self.assertEqual("cancelled", solver.solve(**problem).status)
            errors.append(ZeroDivisionError())
            with self.assertRaises(ZeroDivisionError):
                solver.solve(**problem)
            self.assertEqual("optimal", solver.solve(**instance(3)).status)

    def test_ctrl_c_and_cancel(self) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        solver = fastrate.Solver(200)
        for problem in ENDLESS * 2:
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            with self.assertRaises(KeyboardInterrupt):
                solver.solve(**problem)
            threading.Timer(0.2, solver.cancel).start()
            self.assertEqual("cancelled", solver.solve(**problem).status)

    def test_a_second_call_during_one_is_refused(self) -> None:
        solver: fastrate.Solver = fastrate.Solver(
            3, progress=lambda _: solver.solve(**instance(3)))
        with self.assertRaisesRegex(RuntimeError, "middle of a solve"):
            solver.solve(**instance(3))
