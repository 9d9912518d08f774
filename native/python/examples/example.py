"""Solves the three-link example, a batch, and each other kind of problem."""

import numpy as np

import fastrate

gains = [[10.01, 10, 0.01], [0.11, 0.5, 0.06], [1e-5, 1e-6, 0.41]]
best = fastrate.solve(gains, noise=0.1, total_power=1)
print(best.status, f"{best.objective:.6f}", best.power)

second = fastrate.solve(gains, noise=0.1, total_power=1, method="dc")
print(second.status, f"{second.objective:.6f}", second.power)

# 1,000 instances of 10 links, each with weights of its own.
rng = np.random.default_rng(1)
channels = rng.exponential(size=(1000, 10, 10))
weights = rng.uniform(size=(1000, 10))
optimum = fastrate.solve_batch(
    channels, noise=1, max_power=1, weights=weights, time_limit=0.1)
print(optimum)

# A scheduler's loop. Each slot has 500 µs, and starts from the last answer.
with fastrate.Solver(10, time_limit=500e-6, warm_start=True) as solver:
    average = np.ones(10)
    for slot in channels:
        chosen = solver.solve(slot, noise=1, max_power=1, weights=1 / average)
        average = 0.99 * average + 0.01 * chosen.rates

# Four users of two stations. A row is a user, and a column a station.
heard = np.array([[9, 0.2], [4, 1], [0.5, 6], [0.1, 2]])
cells = fastrate.solve(heard, noise=0.1, serving="strongest", station_power=1)
print(cells.serving, cells.power)

# Two lines on 32 carriers. Together they may put 0.05 into a third receiver.
tones = np.random.default_rng(2).exponential([[1, .1], [.1, 1]], (32, 2, 2))
spectrum = fastrate.solve(
    carriers=tones, noise=0.01, max_power=1, max_sinr=1000,
    budgets=[{"links": [0, 1], "coefficients": [0.04, 0.02], "limit": 0.05}])
print(spectrum.status, spectrum.power.shape, spectrum.rates)

# Two links that drown each other. Taking turns serves both of them better.
pair = [[3, 8], [8, 15]]
at_once = fastrate.solve(pair, noise=1, max_power=1, objective="max-min")
in_turn = fastrate.solve(
    pair, noise=1, max_power=1, objective="max-min", time_sharing=True)
print(f"{at_once.objective:.2f} and {in_turn.objective:.2f}")  # 0.76 and 1.33
for share, power in in_turn.slots or []:
    print(f"{share:.0%} of the time: {power}")

# Each link draws four times what it sends, and 0.5 even when it is off.
frugal = fastrate.solve(
    pair, noise=1, max_power=1, objective="energy-efficiency",
    inefficiency=4, circuit_power=0.5)
print(f"{frugal.objective:.3f} bit/J/Hz with", frugal.power)

region = fastrate.rate_region(
    pair, noise=1, max_power=1, time_sharing=True, points=3)
print(region.rates.round(2))  # (2, 0), (1, 2) and (0, 4)

# Seven cells that each pick one of LTE's 15 rates.
sites = fastrate.generate("hex", links=7, count=10, seed=1)
coded = fastrate.solve_batch(**sites, rate_table="lte-cqi")
print(coded.steps, fastrate.rate_table("lte-cqi").shape)

# Device-to-device links that are on or off, beside a published scheduler.
pairs = fastrate.generate("d2d", links=12, count=10, seed=1)
for method in "auto", "fplinq":
    on = fastrate.solve_batch(**pairs, power_levels="on-off", method=method)
    print(method, on.objective.mean())
