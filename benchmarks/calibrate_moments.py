"""Measures how far single copies stray while they are active, as a share of what is allowed.

A copy is active while the moment grows by at most ``(1 + epsilon) / (1 - epsilon)``. Each stream
here is the hardest known for its bank, and every copy is read at ten points of that stretch.
"""

import math

import numpy as np

import seawall as sw
from seawall.core._secrets import Secret
from seawall.moments._draws import draws

READINGS = 10


def flat(keys, order):
    return np.ones(keys, np.int64)


def few_large(keys, order):
    """So few that a clash of two of them is as large as the error allowed."""
    return np.full(20, 1000, np.int64)


def large_among_small(keys, order):
    return np.append(round(keys ** (1 / order)), np.ones(keys - 1, np.int64))


def zipf(keys, order):
    return (keys // np.arange(1, keys + 1)).astype(np.int64)[::-1]


def shares_used(summary, counts, copies, rng):
    bank, plan, order = summary._bank, summary._switch.plan, summary._moment_order
    fingerprints = np.sort(rng.integers(0, 2**64, len(counts), dtype=np.uint64))
    totals = np.cumsum(counts.astype(float) ** order)
    growth = math.exp(2 * plan.over + plan.under + plan.step)
    ends = np.searchsorted(totals, np.geomspace(totals[-1] / growth, totals[-1], READINGS))
    ends = np.unique(np.minimum(ends, len(counts) - 1) + 1)
    secret, worst = Secret.new(int(rng.integers(2**62))), np.zeros(copies)
    for generation in range(copies):
        copy = np.zeros(bank.size, bank.dtype)
        for start, end in zip([0, *ends], ends, strict=False):
            these, weights = fingerprints[start:end], counts[start:end]
            for _, keys, drawn in draws(secret, these, np.array([generation]), bank.blocks):
                bank.add(copy, drawn[0], these[keys], weights[keys])
            error = abs(math.log(bank.estimate(copy) / totals[end - 1]))
            worst[generation] = max(worst[generation], error / plan.over)
    return worst


def main():
    rng = np.random.default_rng(0)
    every = (flat, large_among_small, zipf)
    trials = [
        (sw.Moment(2), (few_large, *every), 2000, 20_000),
        (sw.SwitchingDistinct(), (flat,), 50_000, 2000),
        *((sw.Moment(p), every, 200, 500) for p in (0.05, 0.5, 1.5, 1.9)),
        *((sw.Moment(p, 0.3), every, 2**15, 200) for p in (2.5, 3, 6)),
        (sw.Moment(3, 0.2, max_keys=2000), every, 2000, 1000),
        (sw.Moment(3, 0.6, max_keys=2_000_000), every, 2_000_000, 20),
    ]
    print("| Summary | Keys | Copies | Median share used | Largest | Where |")
    print("|---|--:|--:|--:|--:|---|")
    for summary, shapes, keys, copies in trials:
        order = summary._moment_order
        used = {s: shares_used(summary, s(keys, order), copies, rng) for s in shapes}
        hardest = max(shapes, key=lambda shape: used[shape].max())
        name = f"Moment({order:g}, {summary._epsilon:g})" if order else "SwitchingDistinct()"
        print(
            f"| `{name}` | {keys:,} | {copies * len(shapes):,} | {np.median(used[hardest]):.2f} | "
            f"{used[hardest].max():.2f} | {hardest.__name__.replace('_', ' ')} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
