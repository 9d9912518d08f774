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
