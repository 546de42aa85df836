"""Measures how much of its promised error ``RowSampler(p=1)`` uses, at its worst checkpoint.

The other forms of the sampler check each draw exactly, and so need no calibration.
"""

import itertools

import numpy as np

import seawall as sw

EPSILON, ROUNDS, REPEATS = 0.2, 25, 4


def worst_l1_direction(rows, sample, rng):
    """The relative error and its direction, by gradient steps from random starts."""
    to_even = np.linalg.pinv(np.linalg.qr(rows, mode="r"))
    rows, sample = rows @ to_even, sample @ to_even
    directions, signs = rng.normal(size=(rows.shape[1], 8)), np.resize([1, -1], 8)
    worst = 0.0, None
    for step in range(20):
        directions /= np.linalg.norm(directions, axis=0)
        exact, guess = rows @ directions, sample @ directions
        ratios = np.abs(guess).sum(axis=0) / np.abs(exact).sum(axis=0)
        if np.abs(ratios - 1).max() >= worst[0]:
            worst = np.abs(ratios - 1).max(), to_even @ directions[:, np.argmax(np.abs(ratios - 1))]
        slopes = signs * (sample.T @ np.sign(guess) - ratios * (rows.T @ np.sign(exact)))
        directions += slopes / (np.linalg.norm(slopes, axis=0) + 1e-9) * 0.8**step
    return worst


def share_used(style, width, rng):
    sampler = sw.RowSampler(EPSILON, p=1, seed=int(rng.integers(2**32)))
    rows, worst, direction = np.empty((0, width)), 0.0, None
    for length in np.diff(np.geomspace(200, 50_000, ROUNDS + 1).astype(int)):
        batch = rng.normal(size=(length, width))
        if style == "heavy":
            batch /= np.abs(rng.normal(size=(length, 1)))
        if style == "sparse":
            batch *= np.eye(width)[rng.integers(width, size=length)]
        if style == "adaptive" and direction is not None:
            along = rows.T @ (rows @ direction)
            batch = along / np.linalg.norm(along) * batch[:, :1] * width**0.5
        sampler.update_many(batch)
        rows = np.concatenate([rows, batch])
        error, direction = worst_l1_direction(rows, sampler.matrix(), rng)
        worst = max(worst, error)
    return worst / EPSILON


def main():
    rng, largest = np.random.default_rng(0), 0.0
    print("| Rows | Median share used | Largest |\n|---|--:|--:|")
    for style in ("normal", "heavy", "sparse", "adaptive"):
        used = [share_used(style, w, rng) for w, _ in itertools.product((1, 4, 24), range(REPEATS))]
        print(f"| {style} | {np.median(used):.2f} | {max(used):.2f} |", flush=True)
        largest = max(largest, *used)
    raise SystemExit(int(largest > 1))


if __name__ == "__main__":
    main()
