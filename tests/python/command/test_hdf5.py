"""Reads a grid of h5py's options with the command, against NumPy's values."""

import itertools
import json
import os
import random
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import h5py
import numpy as np

SHAPE = (7, 3, 3)
NOISE = 1e5
GAINS = np.random.default_rng(1).uniform(1, 9, SHAPE)
# Round numbers shrink, so some chunks are compressed and others are not.
GAINS[4:] = GAINS[4:].round()
FILTERS: list[dict[str, Any]] = [
    {}, {"compression": "gzip", "shuffle": True}, {"compression": "lzf"},
    {"fletcher32": True}, {"compression": "lzf", "shuffle": True},
    {"compression": "lzf", "shuffle": True, "fletcher32": True}]
CHUNKS = [(2, 2, 2), (1, 3, 3), (3, 1, 2), SHAPE]
# Each axis is fixed, may grow somewhat, or may grow without limit.
LARGEST = list(itertools.product(*[(n, n + 4, None) for n in SHAPE]))
STORAGE = list(itertools.product(CHUNKS, FILTERS, [0, 512, 2048]))
# Every version and largest shape meets this many of the ways to store.
SAMPLES = int(os.environ.get("FASTRATE_HDF5_SAMPLES", "3"))


def solved_rates(path: Path) -> Any:
    done = subprocess.run(
        [os.environ["FASTRATE"], "solve", path, "--noise", str(NOISE),
         "--max-power", "1", "--abs-gap", "1e-9", "--format", "json"],
        capture_output=True, text=True)
    return done.stderr if done.returncode else [
        json.loads(line)["rates"] for line in done.stdout.splitlines()]


class Hdf5Tests(unittest.TestCase):
    def test_every_way_to_store_an_array_gives_the_same_rates(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        chooser = random.Random(1)
        cases = [(libver, largest, *storage)
                 for libver in ("earliest", "v110") for largest in LARGEST
                 for storage in chooser.sample(STORAGE, SAMPLES)]
        paths = [folder / f"{number}.h5" for number in range(len(cases))]
        for path, (libver, largest, chunks, filters, block) in zip(
                paths, cases):
            with h5py.File(path, "w", libver=libver,
                           userblock_size=block) as file:
                file.create_dataset("H", data=GAINS, chunks=chunks,
                                    maxshape=largest, **filters)

        # In so much noise every link is on, and its rate shows its whole row.
        own = np.einsum("nkk->nk", GAINS)
        expected = np.log1p(own / (GAINS.sum(2) - own + NOISE)) / np.log(2)
        with ThreadPoolExecutor(2) as pool:
            for case, rates in zip(cases, pool.map(solved_rates, paths)):
                with self.subTest(case):
                    self.assertIsInstance(rates, list)
                    np.testing.assert_allclose(rates, expected, rtol=1e-9)
