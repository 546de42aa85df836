"""Order statistics of weighted numbers."""

import numpy as np

from seawall.core._jit import Array


def least_above(values: Array, weights: Array, weight: float) -> float:
    """The least value with more than ``weight`` at or below it, or else the greatest."""
    order = np.argsort(values)
    step = int(np.searchsorted(np.cumsum(weights[order]), weight, side="right"))
    return float(values[order[min(step, len(order) - 1)]])


def weighted_median(values: Array, weights: Array) -> float:
    return least_above(values, weights, weights.sum() / 2)
