"""Solves a batch on a private Dask cluster, and kills a worker meanwhile."""

import dataclasses
import os
import signal
import tempfile
import unittest

import dask
import numpy as np
from distributed import Client, LocalCluster

import fastrate

COUNT = 12_000


class DaskTests(unittest.TestCase):
    def setUp(self) -> None:
        # Dask would try for 30 s to reach the worker that is killed.
        self.enterContext(dask.config.set(
            {"distributed.comm.timeouts.connect": "10s"}))
        cluster = LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1",
            protocol="tcp", dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            worker_dashboard_address="127.0.0.1:0", dashboard=False,
            local_directory=self.enterContext(tempfile.TemporaryDirectory()))
        self.client = self.enterContext(Client(self.enterContext(cluster)))

    def test_a_killed_worker_loses_and_repeats_nothing(self) -> None:
        client = self.client
        channels = fastrate.generate("rayleigh", links=18, count=COUNT)
        weights = np.random.default_rng(0).uniform(0.5, 1, (COUNT, 18))
        address, pid = next(iter(client.run(os.getpid).items()))
        reports: list[int] = []
        lost: list[str] = []

        def kill_once(done: int, total: int) -> None:
            reports.append(done)
            if len(reports) == 10:
                # Held still, it cannot finish what it was given.
                os.kill(pid, signal.SIGSTOP)
                lost.extend(client.processing()[address])
                os.kill(pid, signal.SIGKILL)

        batch = fastrate.solve_batch(
            **channels, weights=weights, executor=client.get_executor(),
            progress=kill_once)
        self.assertTrue(lost, "The worker was idle when it was killed.")
        self.assertNotIn(address, client.scheduler_info()["workers"])
        self.assertEqual(COUNT, reports[-1])
        self.assertEqual(COUNT, len(set(batch.objective)))
        local = fastrate.solve_batch(**channels, weights=weights)
        np.testing.assert_equal({**dataclasses.asdict(batch), "seconds": 0},
                                {**dataclasses.asdict(local), "seconds": 0})

    def test_the_manuals_sample(self) -> None:
        client = self.client
        channels = fastrate.generate("hex", links=7, count=100)
        page = os.path.join(os.path.dirname(__file__),
                            "../../docs/guide/clusters.md")
        with open(page, encoding="utf-8") as file:
            sample = file.read().split("```python\n")[1].split("```")[0]
        names = {"fastrate": fastrate, "client": client, "channels": channels}
        exec(sample, names)
        np.testing.assert_array_equal(
            fastrate.solve_batch(**channels).power, names["labels"].power)
        with self.assertRaisesRegex(TypeError, r"client\.get_executor\(\)"):
            fastrate.solve_batch(**channels, executor=client)


if __name__ == "__main__":
    unittest.main()
