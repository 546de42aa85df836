"""Chooses where in a batch a smooth histogram should start its summaries."""

import numpy as np

from seawall.core._jit import Array


def moments_of_suffixes(fingerprints: Array, weights: Array, order: float) -> Array:
    """For each item, the exact moment of it and all that follow it."""
    fingerprints, weights = fingerprints[::-1], weights[::-1].astype(np.float64)
    by_key = np.argsort(fingerprints, kind="stable")
    keys, sums = fingerprints[by_key], np.cumsum(weights[by_key])
    before = sums - weights[by_key]
    is_first = np.append(True, keys[1:] != keys[:-1])
    base = np.maximum.accumulate(np.where(is_first, before, 0))
    gains = np.empty(len(weights))
    gains[by_key] = _power(sums - base, order) - _power(before - base, order)
    return np.cumsum(np.maximum(gains, 0))[::-1]


def sparse_starts(values: Array, step: float) -> list[int]:
    """The fewest places among falling values such that neighbours are adjacent or within a step."""
    rising, starts = -values, [0]
    while starts[-1] < len(values) - 1:
        farthest = int(rising.searchsorted(rising[starts[-1]] * (1 - step), "right")) - 1
        starts.append(max(starts[-1] + 1, farthest))
    return starts


def _power(counts: Array, order: float) -> Array:
    return np.where(counts > 0, np.maximum(counts, 0) ** order, 0.0)
