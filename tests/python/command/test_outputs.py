"""Tests what the command leaves behind under signals, pipes and other runs."""

import os
import re
import signal
import stat
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
import scipy.io

TOOL = os.environ["FASTRATE"]
SMALL = '{"name": "a😀b", "gains": [[3]], "noise": 1, "maxPower": 1}'
# Far more work than any test waits for.
ENDLESS = ["solve", "hard.jsonl", "--threads", "1", "--time-limit", "100ms",
           "--abs-gap", "1e-6"]


class OutputTests(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "small.json").write_text(SMALL, encoding="utf-8")

    def start(self, *words: str) -> "subprocess.Popen[str]":
        run = self.enterContext(subprocess.Popen(
            [TOOL, *words], cwd=self.folder, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(run.kill)
        return run

    def finish(self, *words: str) -> int:
        return self.start(*words).wait(60)

    def start_endless(self, *words: str) -> "subprocess.Popen[str]":
        self.assertEqual(0, self.finish(
            "generate", "hex", "--links", "37", "--count", "900",
            "-o", "hard.jsonl"))
        return self.start(*ENDLESS, *words)

    def wait_for(self, pattern: str) -> None:
        deadline = time.monotonic() + 60
        while not any(self.folder.glob(pattern)):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def test_a_running_batch_keeps_its_output(self) -> None:
        self.start_endless("-o", "out.csv")
        self.wait_for("out.csv.run")
        self.assertEqual(
            2, self.finish("solve", "small.json", "-o", "out.csv"))
        self.assertTrue((self.folder / "out.csv.run").exists())

    def test_a_signal_that_comes_twice_still_writes_the_results(self) -> None:
        for number in (signal.SIGTERM, signal.SIGHUP):
            with self.subTest(number):
                run = self.start_endless("-o", "out.npz")
                self.wait_for("*out.npz*")
                time.sleep(2)
                run.send_signal(number)
                time.sleep(0.005)
                run.send_signal(number)
                run.wait(60)
                output = self.folder / "out.npz"
                self.assertEqual([output], list(self.folder.glob("*out*")))
                with np.load(output) as results:
                    self.assertGreater(results["objective"][0], 0)
                output.unlink()

    def test_a_closed_pipe_stops_the_run(self) -> None:
        run = self.start_endless("--format", "json")
        assert run.stdout
        self.assertIn("objective", run.stdout.readline())
        run.stdout.close()
        run.wait(30)

    def test_a_named_pipe_is_written_and_stays_a_pipe(self) -> None:
        for name in ("out.csv", "out.npz"):
            os.mkfifo(self.folder / name)
            run = self.start("solve", "small.json", "-o", name)
            read = subprocess.run(["cat", self.folder / name], timeout=60,
                                  capture_output=True)
            self.assertIn(b"objective", read.stdout)
            self.assertEqual(0, run.wait(60))
            self.assertTrue((self.folder / name).is_fifo())

    def test_tables_fit_a_screen_of_80_columns(self) -> None:
        shown = subprocess.run(
            ["script", "-qec", f"stty cols 80; {TOOL} compare small.json",
             os.devnull], cwd=self.folder, capture_output=True, check=True,
            stdin=subprocess.DEVNULL, encoding="utf-8", timeout=60).stdout
        rows = re.findall("│.*│", shown)
        self.assertIn("99th percentile", shown)
        self.assertLessEqual(max(map(len, rows)), 80)

    def test_a_replaced_file_keeps_its_mode(self) -> None:
        output = self.folder / "out.mat"
        output.touch(0o600)
        self.assertEqual(
            0, self.finish("solve", "small.json", "-o", "out.mat"))
        self.assertEqual(0o600, stat.S_IMODE(output.stat().st_mode))
        self.assertEqual(
            "a😀b", scipy.io.loadmat(output, squeeze_me=True)["name"])
