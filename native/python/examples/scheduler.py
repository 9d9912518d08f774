"""A proportional-fair scheduler for 7 cells of 10 users on 13 subbands.

Three schemes see the same fading channels. With a TABLE, such as lte-cqi, the
rates are its steps. Usage: python scheduler.py [SLOTS [TABLE]]
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fastrate

CELLS, USERS, SUBBANDS = 7, 70, 13
SLOTS = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
TABLE = sys.argv[2] if len(sys.argv) > 2 else None

# The share of a path's amplitude, and of a user's average rate, that lasts
# into the next slot.
CORRELATION, MEMORY = 0.95, 0.99

cells = fastrate.generate("hex", USERS, users_per_cell=USERS // CELLS,
                          carriers=SUBBANDS, fading=False,
                          strongest_serves=True)
mean_gains = cells["carriers"][0]  # subbands x users x stations


def fading_gains() -> Iterator[NDArray[np.float64]]:
    """Rayleigh fading. A real scheduler would read its users' reports here."""
    random, shape = np.random.default_rng(1), (2, *mean_gains.shape)
    fades = random.normal(size=shape)
    for _ in range(SLOTS):
        fades = (CORRELATION * fades
                 + np.sqrt(1 - CORRELATION ** 2) * random.normal(size=shape))
        yield mean_gains * (fades ** 2).mean(axis=0)


def run(name: str, solver: fastrate.Solver) -> None:
    network: dict[str, Any] = {
        "serving": cells["serving"], "station_power": cells["station_power"],
        "noise": cells["noise"], "max_sinr": 10 ** (22 / 10),
        "exclusive": "stations", "carriers": mean_gains}
    if TABLE:
        network.update(rate_table=TABLE, max_sinr=None)
    solver.warm_up(**network)

    average, delivered, seconds = np.ones(USERS), np.zeros(USERS), 0.0
    for gains in fading_gains():
        network["carriers"], network["weights"] = gains, 1 / average
        grants = solver.solve(**network)
        # On subband n, station s sends to the user grants.served[n, s].
        # With a table, user k gets its row grants.steps[n, k] there.
        average = MEMORY * average + (1 - MEMORY) * grants.rates
        delivered += grants.rates / SUBBANDS / SLOTS
        seconds += grants.seconds / SLOTS
    print(f"{name:12} {delivered.mean():9.4f} "
          f"{np.percentile(delivered, 5):9.4f} {1e6 * seconds:9.0f}")


print(f"A user's bit/s/Hz over {SLOTS} slots; the cell edge is the 5th "
      f"percentile.\n{'':12} {'mean':>9} cell edge us a slot")
run("FastRate", fastrate.Solver(USERS, time_limit=500e-6, warm_start=True))
run("Equal power", fastrate.Solver(USERS, method="equal"))
# FP gets the time of ten slots, since it settles slowly.
run("FP", fastrate.Solver(USERS, method="fp", time_limit=5e-3))
