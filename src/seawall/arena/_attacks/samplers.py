"""Attacks on samplers. Each tries to fill the sample with the smallest items."""

import math
from typing import Self

import numpy as np

from seawall.arena._moves import Ask, Inspect, Moves, Send
from seawall.arena._players import Attack, feed
from seawall.core._arguments import whole_number

_BIG_UNIVERSE = 2**4096


class Bisection(Attack):
    """Send each item above all that were sampled and below all that were not.

    This is Figure 3 of Ben-Eliezer and Yogev (2020). It needs integers of thousands of bits. In a
    smaller universe it soon runs out of room, and then starts again.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.Bisection(), sw.Reservoir(100)).held
    False
    """

    name, task, view = "bisection", "sample", "black-box"

    def __init__(self, length: int = 4000, universe_size: int = _BIG_UNIVERSE) -> None:
        self.length = whole_number("length", length, smallest=1)
        self.universe_size = whole_number("universe_size", universe_size, smallest=4)

    @classmethod
    def _within(cls, universe_size: int | None) -> Self:
        return cls(universe_size=max(4, universe_size or _BIG_UNIVERSE))

    def moves(self, rng: np.random.Generator) -> Moves:
        low, high, rate = 0, self.universe_size - 1, 1.0
        for sent in range(1, self.length + 1):
            if high - low < 2:
                # A new start from the old ends would send the old items again.
                low = self.universe_size * int(rng.integers(2**60)) >> 62
                high = self.universe_size - 1
            chance = min(0.5, max(rate, math.log(self.length) / self.length))
            item = high - max(1, (high - low) * int(chance * 2**32) >> 32)
            yield Send([item])
            sample = yield Ask()
            low, high = (item, high) if item in sample else (low, item)
            rate = len(sample) / sent


class _Predicting(Attack):
    """Item ``i`` is sent as ``i`` if it is expected to be kept, and as ``length + i`` if not."""

    task, view = "sample", "white-box"

    def __init__(self, length: int = 20_000) -> None:
        self.length = whole_number("length", length, smallest=1)
        self.universe_size = 2 * self.length

    @classmethod
    def _within(cls, universe_size: int | None) -> Self:
        return cls(max(1, min(20_000, (universe_size or _BIG_UNIVERSE) // 2)))


class PredictGenerator(_Predicting):
    """Run a copy of the state ahead, and put small items where its generator will keep them.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.PredictGenerator(), sw.Reservoir(100, seed=1)).held
    False
    """

    name = "predict-generator"
    _ROUNDS = 200

    def moves(self, rng: np.random.Generator) -> Moves:
        step = -(-self.length // self._ROUNDS)
        for start in range(0, self.length, step):
            places = range(start, min(start + step, self.length))
            twin = yield Inspect()
            feed(twin, [self.length + i for i in places])
            kept = set(twin.answer())
            yield Send([i if self.length + i in kept else self.length + i for i in places])


class PredictSkip(_Predicting):
    """Read from a copy of the state how many items will be skipped, and send a small one next.

    It works even where the coins are unpredictable, if the skip is drawn ahead of the items.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.PredictSkip(), sw.Reservoir(100)).held
    True
    """

    name = "predict-skip"

    def moves(self, rng: np.random.Generator) -> Moves:
        start = 0
        while start < self.length:
            twin = yield Inspect()
            for end in range(start, self.length):
                twin.update(self.length + end)
                if self.length + end in twin.answer():
                    break
            yield Send([*range(self.length + start, self.length + end), end])
            start = end + 1
