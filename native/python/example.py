"""Solves the three-link example, and then a batch of Rayleigh channels."""

import numpy as np

import fastrate

gains = [[10.01, 10, 0.01], [0.11, 0.5, 0.06], [1e-5, 1e-6, 0.41]]
best = fastrate.solve(gains, noise=0.1, total_power=1)
print(best.status, f"{best.objective:.6f}", best.power)

channels = np.random.default_rng(1).exponential(size=(1000, 10, 10))
optimum = fastrate.solve_batch(channels, noise=1, max_power=1)
wmmse = fastrate.solve_batch(
    channels, fastrate.Options(method="wmmse"), noise=1, max_power=1)
print(f"WMMSE gets {np.mean(wmmse.objective / optimum.objective):.1%}")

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
