"""Random counts and subsets, drawn from fresh coins, for populations of up to 2**63 - 1."""

import numpy as np

from seawall.core._coins import Coins
from seawall.core._jit import Array, kernel


def hypergeometric(coins: Coins, population: int, marked: int, drawn: int) -> int:
    """How many marked members a draw without replacement holds. It is exact."""
    fewer, more = sorted((marked, drawn))
    return _count_marked(coins.below(population - np.arange(fewer)), more)


def subset(coins: Coins, population: int, size: int) -> Array:
    """Different integers below ``population``, in no order. Every subset is equally likely."""
    first_limit = population - size + 1
    return _floyd(coins.below(first_limit + np.arange(size)), first_limit)


def binomial(coins: Coins, trials: Array, chance: float) -> Array:
    """For each number of trials, how many succeed.

    The median of the trials' uniform draws has a beta distribution and settles half of them, so
    the work grows with the logarithm of their number.
    """
    successes, left = np.zeros(len(trials), np.int64), trials.copy()
    chances = np.full(len(trials), chance)
    while len(open_ := np.flatnonzero(left > 1)):
        count, p = left[open_], chances[open_]
        middle = count - count // 2
        below, above = _gamma(coins, middle), _gamma(coins, count - middle + 1)
        median = np.clip(below / (below + above), 2.0**-60, 1 - 2.0**-53)
        succeeds = median <= p
        successes[open_] += np.where(succeeds, middle, 0)
        left[open_] = np.where(succeeds, count - middle, middle - 1)
        chances[open_] = np.where(succeeds, (p - median) / (1 - median), p / median)
    successes += (left == 1) & (coins.uniform(len(left)) < chances)
    return successes


def _gamma(coins: Coins, shapes: Array) -> Array:
    """Marsaglia and Tsang's method, in a form that keeps its precision for huge shapes."""
    count, d = len(shapes), shapes - 1 / 3
    radius, turn, trial = coins.uniform(3 * count).reshape(3, count)
    normal = np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * turn)
    y = np.maximum(normal / np.sqrt(9 * d), 1e-12 - 1)
    rejected = np.log(trial) >= 3 * d * (np.log1p(y) - y + y**2 / 2 - y**3 / 3)
    values: Array = d * (1 + y) ** 3
    if rejected.any():
        values[rejected] = _gamma(coins, shapes[rejected])
    return values


@kernel
def _count_marked(draws: Array, marked: int) -> int:
    found = 0
    for draw in draws:
        found += draw < marked - found
    return found


@kernel
def _floyd(draws: Array, first_limit: int) -> Array:
    """A draw that is taken already gives way to the largest number allowed at its step."""
    room = 2
    while room < 4 * len(draws):
        room *= 2
    # The draws are random, so their own low bits spread them over the table.
    taken, mask = np.full(room, -1, np.int64), room - 1
    for i in range(len(draws)):
        slot = draws[i] & mask
        while taken[slot] >= 0:
            if taken[slot] == draws[i]:
                draws[i] = first_limit + i - 1
                slot = draws[i] & mask
            else:
                slot = (slot + 1) & mask
        taken[slot] = draws[i]
    return draws
