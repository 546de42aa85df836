"""Weighted sampling without replacement, as a cascade of samplers of one item each.

Level ``j`` holds an item drawn, in proportion to its weight, from all that the levels above do not
hold. The state is only those items in order and the weight of the rest: there are no random keys.
"""

from typing import NamedTuple

import numpy as np

from seawall.core._coins import Coins
from seawall.core._jit import Array, inlined, kernel


class Cascade(NamedTuple):
    weights: Array
    rest: float

    def masses(self) -> Array:
        """The total weight that each level drew from."""
        masses: Array = np.cumsum(self.weights[::-1])[::-1] + self.rest
        return masses

    def estimates(self) -> Array:
        """Des Raj's weights, which add up to the stream's and estimate any subset's unbiasedly."""
        size = len(self.weights)
        estimates: Array = (self.masses() + np.arange(size - 1, -1, -1) * self.weights) / size
        return estimates


EMPTY = Cascade(np.empty(0), 0.0)


def united(
    coins: Coins, size: int, first: Cascade, second: Cascade, loose: Array
) -> tuple[Cascade, Array]:
    """A cascade over two others and some loose items, and its items' places among all of theirs."""
    weights = np.concatenate([first.weights, second.weights, loose])
    draws = coins.uniform(2 * min(size, len(weights))).reshape(-1, 2)
    winners, unplaced = _fill_levels(weights, first.masses(), second.masses(), draws)
    return Cascade(weights[winners], first.rest + second.rest + unplaced), winners


@kernel
def _fill_levels(weights: Array, first: Array, second: Array, draws: Array) -> tuple[Array, float]:
    """At each level the two holders and the pool compete by mass, and the losers join the pool."""
    count = len(weights)
    # A tree of sums, rebuilt on each change, since subtraction would lose the small weights.
    pool = np.zeros(2 * count)
    for i in range(len(first) + len(second), count):
        pool[count + i] = weights[i]
    for node in range(count - 1, 0, -1):
        pool[node] = pool[2 * node] + pool[2 * node + 1]
    winners = np.empty(len(draws), np.int64)
    for level in range(len(draws)):
        a = first[level] if level < len(first) else 0.0
        b = second[level] if level < len(second) else 0.0
        point = draws[level, 0] * (a + b + pool[1])
        if pool[1] > 0 and point >= a + b:
            winner = _drawn(pool, draws[level, 1] * pool[1])
            _set(pool, winner, 0.0)
        else:
            winner = len(first) + level if b > 0 and point >= a else level
        if a > 0 and winner != level:
            _set(pool, level, weights[level])
        if b > 0 and winner != len(first) + level:
            _set(pool, len(first) + level, weights[len(first) + level])
        winners[level] = winner
    return winners, pool[1]


@inlined
def _set(pool: Array, item: int, weight: float) -> None:
    node = len(pool) // 2 + item
    pool[node] = weight
    while node > 1:
        node //= 2
        pool[node] = pool[2 * node] + pool[2 * node + 1]


@inlined
def _drawn(pool: Array, point: float) -> int:
    node = 1
    while node < len(pool) // 2:
        node *= 2
        if point >= pool[node] and pool[node + 1] > 0:
            point -= pool[node]
            node += 1
    return node - len(pool) // 2
