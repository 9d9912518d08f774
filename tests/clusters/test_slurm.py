"""Runs examples/slurm.sh on a real Slurm, and ends one task in the middle.

    FASTRATE=PATH ./with-slurm python3 test_slurm.py
"""

import csv
import json
import os
import shlex
import signal
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path

FASTRATE = os.environ["FASTRATE"]
SCRIPT = Path(__file__).resolve().parents[2] / "examples" / "slurm.sh"
TASKS = 3
PATIENCE_SECONDS = 240


def wait_for(what: str, find: Callable[[], object],
             pause: float = 0.1) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not find():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited in vain for {what}.")
        time.sleep(pause)


class SlurmTests(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="fastrate slurm ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.shard = self.folder / "run" / "shard-0.jsonl"

        # Asking Slurm for a task's process may take longer than the task.
        self.command = self.folder / "fastrate"
        self.command.write_text(
            "#!/bin/sh\necho $$ > pid-$SLURM_ARRAY_TASK_ID\n"
            f'exec {shlex.quote(FASTRATE)} "$@"\n')
        self.command.chmod(0o755)

    def test_a_batch_survives_a_killed_process(self) -> None:
        self.fastrate("generate rayleigh --links 14 --count 9000 "
                      "--output batch.npy")
        work = "solve batch.npy --noise 0.01 --max-power 1"
        self.run_with_fault(work, "", 3000, 137,
                            lambda job, pid: os.kill(pid, signal.SIGKILL))
        self.fastrate(f"{work} --output whole.csv")
        merged = self.table("run/merged.csv")
        self.assertEqual(9000, len(merged))
        self.assertEqual(self.table("whole.csv"), merged)

    def test_a_study_survives_being_requeued(self) -> None:
        self.fastrate("generate rayleigh --links 14 --count 6000 "
                      "--output batch.npy")
        work = "compare batch.npy --noise 0.01 --max-power 1 --methods fp"
        self.run_with_fault(
            work, "-- --output merged.csv --plot merged.png", 2000, 130,
            lambda job, pid: self.call("scontrol", "requeue", job))
        self.fastrate(f"{work} --output whole.csv --plot whole.png")
        merged, whole = self.table("merged.csv"), self.table("whole.csv")

        # Each task was given one core, and was not told so by a flag.
        self.assertEqual(["1"], [row["cores"] for row in merged])
        self.assertEqual([f"fastrate {work}"],
                         [row["command"] for row in merged])
        for row in merged + whole:
            del row["cores"], row["command"]
        self.assertEqual(whole, merged)
        self.assertEqual((self.folder / "whole.png").read_bytes(),
                         (self.folder / "merged.png").read_bytes())

    def test_a_proof_survives_the_end_of_a_tasks_time(self) -> None:
        def warn(job: str, pid: int) -> None:
            self.call("scancel", "--batch", "--signal=USR1", job)
            wait_for("the script's SIGTERM", lambda: has_sigterm(pid))
            os.kill(pid, signal.SIGCONT)

        self.fastrate("generate hex --links 20 --seed 2 --output hard.jsonl")
        self.run_with_fault("split hard.jsonl --parts 96",
                            "-- --output merged.json", 32, 130, warn)
        merged = json.loads((self.folder / "merged.json").read_text())
        whole = json.loads(self.fastrate("solve hard.jsonl --format json"))
        self.assertEqual(["optimal"] * 2, [merged["status"], whole["status"]])
        self.assertEqual(list(whole), list(merged))
        self.assertAlmostEqual(whole["objective"], merged["objective"], 6)
        self.assertLessEqual(whole["objective"], merged["upperBound"])
        self.assertLessEqual(merged["gap"], 1e-4 * merged["objective"])

    def run_with_fault(self, work: str, merge: str, lines: int, code: int,
                       fault: Callable[[str, int], object]) -> None:
        """Shard 0 has so many lines. The fault must end it with the code."""
        said = self.call(str(SCRIPT), "run", *work.split(), *merge.split())
        job = said.split("shards: job ")[1].split()[0] + "_0"
        wait_for("the first task's results", self.finished, 0.002)
        pid = int((self.folder / "pid-0").read_text())

        # Held still, it cannot finish before the fault arrives.
        os.kill(pid, signal.SIGSTOP)
        before = self.finished()
        self.assertLess(before.count(b"\n"), lines)
        fault(job, pid)
        wait_for("all jobs", lambda: not self.call("squeue", "-h"), 0.3)

        log = self.shard.with_suffix(".log").read_text()
        self.assertIn(f"ends with code {code}.", log)
        self.assertRegex(log, r"after 1 restarts\.\n.* ends with code 0\.\n$")
        self.assertTrue(self.finished().startswith(before))
        self.assertEqual(lines, self.finished().count(b"\n"))

    def finished(self) -> bytes:
        written = self.shard.read_bytes() if self.shard.exists() else b""
        return written[:written.rfind(b"\n") + 1]

    def table(self, name: str) -> list[dict[str, str]]:
        """Without the times."""
        self.assertTrue((self.folder / name).exists(),
                        (self.folder / "run" / "merge.log").read_text())
        with open(self.folder / name, newline="") as file:
            return [{column: cell for column, cell in row.items()
                     if not column.lower().endswith("seconds")}
                    for row in csv.DictReader(file)]

    def fastrate(self, arguments: str) -> str:
        return self.call(FASTRATE, *arguments.split())

    def call(self, *words: str) -> str:
        done = subprocess.run(
            words, cwd=self.folder, capture_output=True, text=True,
            timeout=PATIENCE_SECONDS,
            env={**os.environ, "TASKS": str(TASKS), "CORES": "1",
                 "FASTRATE": str(self.command)})
        self.assertFalse(done.returncode, done.stderr)
        return done.stdout


def has_sigterm(pid: int) -> bool:
    status = Path(f"/proc/{pid}/status").read_text()
    pending = int(status.split("ShdPnd:")[1].split()[0], 16)
    return bool(pending & 1 << (signal.SIGTERM - 1))


if __name__ == "__main__":
    unittest.main()
