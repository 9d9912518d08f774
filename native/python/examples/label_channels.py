"""Labels 10,000 channels with their best powers, and scores a heuristic."""

import numpy as np

import fastrate

channels = fastrate.generate("rayleigh", links=10, count=10_000, seed=1)
labels = fastrate.solve_batch(**channels)
np.savez("labels.npz", gains=channels["gains"], power=labels.power)

# A heuristic of our own: only the link with the best direct gain sends.
direct = np.diagonal(channels["gains"], axis1=1, axis2=2)
power = channels["max_power"] * (direct == direct.max(axis=1, keepdims=True))
ours = fastrate.evaluate_batch(power=power, **channels)
wmmse = fastrate.solve_batch(**channels, method="wmmse")

print(labels)
for name, got in ("The best link", ours.objective), ("WMMSE", wmmse.objective):
    share = got / labels.objective
    print(f"{name} gets {share.mean():.1%}, and {share.min():.1%} at worst")
