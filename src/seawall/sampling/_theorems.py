"""The error that a sample earns, from Ben-Eliezer and Yogev (2020).

Each function takes the logarithm of the number of ranges, and solves the same inequality for a
different unknown.
"""

import math

SMALLEST_EPSILON = 1e-4
SMALLEST_DELTA = 1e-300


def reservoir_cost(log_count: float, delta: float, moments: int | None) -> float:
    """Size times epsilon squared: Theorem 1.2, or inequality (3) for each of several moments.

    Inequality (3) opens the proof of Theorem 1.4. The checkpoints that follow it grow more slowly
    with the stream's length, but need a larger sample for every length below 2**63.
    """
    return 2 * (log_count + math.log(2 / delta) + math.log(moments or 1))


def bernoulli_cost(log_count: float, delta: float) -> float:
    """Expected size times epsilon squared: Theorem 1.2."""
    return 10 * (log_count + math.log(4 / delta))


def earned_epsilon(cost: float, size: float) -> float:
    """An error of 1 promises nothing."""
    return math.sqrt(cost / size) if size > cost else 1.0
