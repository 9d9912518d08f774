"""Times small solves from Python beside C: python overhead.py ARCHIVE_FOLDER.

The two take turns on the same instances, and each keeps its best of 15 rounds.
"""

import ctypes
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

COUNT, ROUNDS, MOST_LINKS = 1000, 15, 64


def load_c_caller(archive: Path) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["cc", "-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC",
             Path(__file__).with_suffix(".c"), f"-I{archive}/include",
             f"-L{archive}/lib", f"-Wl,-rpath,{archive}/lib", "-lfastrate",
             "-o", f"{folder}/caller.so"], check=True)
        function = ctypes.CDLL(f"{folder}/caller.so").time_solves
    function.restype = ctypes.c_double
    function.argtypes = [ctypes.c_int32, ctypes.c_size_t,
                         *[ctypes.c_void_p] * 2, *[ctypes.c_double] * 2]
    return function


def seconds(solve: Any, instances: list[Any], weights: Any) -> float:
    started = time.perf_counter()
    for gains in instances:
        solve(gains, noise=0.01, max_power=1, weights=weights)
    return time.perf_counter() - started


def main(archive: Path) -> None:
    sys.path.insert(0, str(archive / "python"))
    import fastrate

    in_c, solver = load_c_caller(archive), fastrate.Solver(MOST_LINKS)
    print(f"Microseconds a solve, with {fastrate.vector_bits()}-bit vectors\n"
          "| Rayleigh | C | Solver.solve | More than C | fastrate.solve |\n"
          "| --- | --- | --- | --- | --- |")
    for links, weighted in (3, False), (8, False), (8, True), (16, True):
        gains = fastrate.generate("rayleigh", links, COUNT, seed=1)["gains"]
        weights = np.linspace(1, 2, links) if weighted else None
        address = None if weights is None else weights.ctypes.data
        rounds = [(in_c(links, COUNT, gains.ctypes.data, address, 0.01, 1),
                   seconds(solver.solve, list(gains), weights),
                   seconds(fastrate.solve, list(gains), weights))
                  for _ in range(ROUNDS)]
        c, reused, once = 1e6 * np.min(rounds, axis=0) / COUNT
        if c < 0:
            sys.exit("The C caller failed.")
        print(f"| K = {links}{', weights' * weighted} | {c:.1f} | {reused:.1f}"
              f" | {reused - c:.1f} | {once:.0f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
