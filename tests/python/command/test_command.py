"""Tests the installed command, which FASTRATE names, from the outside."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import scipy.io

BATCH = """\
{"name": "=1+1 é", "gains": [[3, 1], [0.1, 2]], "noise": 0.3, "totalPower": 1}
{"gains": [[-1]], "noise": 1, "totalPower": 1}
{"gains": [[1, 0, 2], [0, 7, 0], [0, 1, 9]], "noise": 0.7, "maxPower": 1}
"""


class CommandTests(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def shell(self, line: str, code: int = 0) -> str:
        tool = Path(os.environ["FASTRATE"]).parent
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", line], cwd=self.folder, text=True,
            capture_output=True, env={
                **os.environ, "PATH": f"{tool}:{os.environ['PATH']}",
                "LC_ALL": "de_DE.UTF-8"})
        self.assertEqual(code, done.returncode, done.stderr)
        return done.stdout

    def test_numpy_and_scipy_load_the_results_exactly(self) -> None:
        (self.folder / "in.jsonl").write_text(BATCH)
        for kind in ("jsonl", "csv", "npz", "mat"):
            self.shell(f"fastrate solve in.jsonl --output out.{kind}", code=2)
        lines = (self.folder / "out.jsonl").read_text().splitlines()
        rows = [json.loads(line) for line in lines]
        power = [(row["power"] or []) + [np.nan] * 3 for row in rows]
        expected = np.array([values[:3] for values in power])

        npz = np.load(self.folder / "out.npz")
        mat = scipy.io.loadmat(self.folder / "out.mat", squeeze_me=True)
        table = np.genfromtxt(self.folder / "out.csv", delimiter=",",
                              skip_header=1, usecols=(7, 8, 9))
        for loaded in (npz["power"], mat["power"], table):
            np.testing.assert_array_equal(expected, loaded)
        for file in (npz, mat):
            self.assertEqual("=1+1 é", file["name"][0])
            self.assertEqual(["optimal", "invalid", "optimal"],
                             list(file["status"]))
            self.assertEqual(rows[2]["upperBound"], file["upperBound"][2])
        with open(self.folder / "out.csv", newline="") as text:
            self.assertEqual("'=1+1 é", next(csv.DictReader(text))["name"])

    def test_numpy_and_scipy_load_generated_gains(self) -> None:
        generate = "fastrate generate hex --links 7 --count 3"
        expected = [json.loads(line)["gains"]
                    for line in self.shell(generate).splitlines()]
        self.shell(f"{generate} --output g.npy && {generate} --output g.mat")
        np.testing.assert_array_equal(expected, np.load(self.folder / "g.npy"))
        np.testing.assert_array_equal(
            expected, scipy.io.loadmat(self.folder / "g.mat")["gains"])

    def test_numpy_and_scipy_load_carriers(self) -> None:
        generate = "fastrate generate hex --links 2 --carriers 4 --count 3"
        self.shell(f"{generate} -o g.jsonl && {generate} -o g.mat")
        lines = (self.folder / "g.jsonl").read_text().splitlines()
        gains = np.array([json.loads(line)["carriers"] for line in lines])
        np.testing.assert_array_equal(
            gains, scipy.io.loadmat(self.folder / "g.mat")["gains"])

        # As a MATLAB user keeps them, with noise for each link and carrier.
        noise = 1e-11 * np.arange(1, 9).reshape(4, 2)
        scipy.io.savemat(self.folder / "in.mat",
                         {"G": gains.transpose(2, 3, 1, 0), "n": noise.T})
        solve = ("fastrate solve in.mat --carriers --noise var:n"
                 " --max-power 1,2 --method waterfilling")
        self.shell(f"{solve} -o out.npz && {solve} -o out.mat")
        power = np.array([json.loads(line)["power"] for line in
                          self.shell(f"{solve} --format json").splitlines()])
        signal = np.einsum("inkk,ink->ink", gains, power)
        heard = noise + np.einsum("inkl,inl->ink", gains * (1 - np.eye(2)),
                                  power)
        for file in (np.load(self.folder / "out.npz"),
                     scipy.io.loadmat(self.folder / "out.mat")):
            np.testing.assert_array_equal(power, file["power"])
            np.testing.assert_allclose(
                np.log2(1 + signal / heard).sum(axis=1), file["rates"])

    def test_numpy_scipy_and_csv_load_slots(self) -> None:
        self.shell("fastrate generate hex --links 2 --carriers 2 --count 3"
                   " --objective max-min --time-sharing -o g.jsonl"
                   " && fastrate solve g.jsonl --rel-gap 0.01 -o out.jsonl")
        for kind in ("csv", "npz", "mat"):
            self.shell(f"fastrate merge out.jsonl -o out.{kind}")
        lines = (self.folder / "out.jsonl").read_text().splitlines()
        rows = [json.loads(line) for line in lines]
        share, power = np.full((3, 3), np.nan), np.full((3, 3, 2, 2), np.nan)
        for i, row in enumerate(rows):
            for s, slot in enumerate(row["slots"]):
                share[i, s], power[i, s] = slot["share"], slot["power"]
        np.testing.assert_allclose(
            np.nansum(share[..., None, None] * power, axis=1),
            [row["power"] for row in rows], atol=1e-9)

        for file in (np.load(self.folder / "out.npz"), scipy.io.loadmat(
                self.folder / "out.mat", squeeze_me=True)):
            np.testing.assert_array_equal(share, file["slotShare"])
            np.testing.assert_array_equal(power, file["slotPower"])
            self.assertEqual([len(row["slots"]) for row in rows],
                             list(file["slots"]))
            self.assertEqual("max-min", file["objectiveName"][2])
        table = np.genfromtxt(self.folder / "out.csv", delimiter=",",
                              names=True)
        np.testing.assert_array_equal(power[:, 0, 1, 0],
                                      table["slot_0_power_1_0"])

    def test_numpy_and_scipy_load_minus_infinity(self) -> None:
        (self.folder / "in.csv").write_text("3,99\n99,7\n")
        for kind in ("csv", "npz", "mat"):
            self.shell("fastrate solve in.csv --noise 1 --max-power 1"
                       " --objective proportional-fair --method greedy"
                       f" -o out.{kind}")
        with open(self.folder / "out.csv", newline="") as text:
            cell = next(csv.DictReader(text))["objective"]
        self.assertEqual([-np.inf] * 3, [
            float(cell), np.load(self.folder / "out.npz")["objective"].item(),
            scipy.io.loadmat(self.folder / "out.mat")["objective"].item()])

    def test_the_example_in_each_help_works_as_typed(self) -> None:
        for name in ("solve split merge generate compare sweep scale region"
                     .split()):
            with self.subTest(name):
                text = self.shell(f"fastrate {name} --help")
                example = text.split("Example:")[1].split("Usage:")[0]
                self.assertIn(f"fastrate {name}", example)
                self.shell(f"set -e; {example}")
