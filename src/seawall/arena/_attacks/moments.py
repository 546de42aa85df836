"""Attacks on linear sketches, through their answers alone."""

import math
from collections.abc import Generator
from typing import Any

import numpy as np

from seawall.arena._attacks.counters import CoverSet, new_items
from seawall.arena._moves import Ask, Move, Moves, Send
from seawall.arena._players import Attack
from seawall.core._arguments import whole_number
from seawall.core._jit import Array

_Answer = Generator[Move, Any, float]


class _OnMoments(Attack):
    task, view = "moment", "black-box"


def _answer_after(items: list[int], weights: list[int]) -> _Answer:
    yield Send(items, weights=weights)
    return float((yield Ask()))


def _warm_up(rng: np.random.Generator) -> Moves:
    """Items that are sent and taken back end any phase in which the target counts exactly."""
    spare = new_items(rng, 300)
    for weight in (1, -1):
        yield Send(spare, weights=[weight] * len(spare))


class LearnSigns(_OnMoments):
    """Learn each key's sign in AMS from the answers, and send counts that agree with the signs.

    A new key is tried as +1 and as -1 beside those already learnt, and keeps the larger answer.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.LearnSigns(200), sw.Moment(2, flips=50)).held
    True
    """

    name, deletes = "learn-signs", True

    def __init__(self, keys: int = 8000) -> None:
        self.keys = whole_number("keys", keys, smallest=1)

    def moves(self, rng: np.random.Generator) -> Moves:
        yield from _warm_up(rng)
        for key in new_items(rng, self.keys):
            if (yield from _answer_after([key], [1])) > (yield from _answer_after([key], [-2])):
                yield Send([key], weights=[2])


class PileUp(_OnMoments):
    """Insert a new key once, and again if it raised AMS by more than its due. Nothing is deleted.

    The rise is twice the bucket that the key fell in, so the weights pile up where they agree.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.PileUp(200), sw.Moment(2)).held
    True
    """

    name = "pile-up"
    _BACKGROUND, _WEIGHT = 500, 100

    def __init__(self, probes: int = 16_000) -> None:
        self.probes = whole_number("probes", probes, smallest=1)

    def moves(self, rng: np.random.Generator) -> Moves:
        background, truth = new_items(rng, self._BACKGROUND), self._BACKGROUND * self._WEIGHT**2
        last = yield from _answer_after(background, [self._WEIGHT] * self._BACKGROUND)
        for key in new_items(rng, self.probes):
            before, last = last, (yield from _answer_after([key], [1]))
            # The cap keeps a jump in a frozen answer from taking the counts past 64 bits.
            weight = int(min((last - before) / 5, math.sqrt(truth) / 2, 2**40))
            if weight > 1:
                last, truth = (yield from _answer_after([key], [weight])), truth + weight**2


class Reconstruct(_OnMoments):
    """Learn the rows of a small linear sketch, and send vectors along them and in their kernel.

    This is Hardt and Woodruff's attack. Random vectors that get a large answer are correlated with
    the rows. Their top eigenvector boosts that into one direction, and for progress every later
    vector is made orthogonal to it.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.Reconstruct(8, 2, 20), sw.Moment(2, flips=50)).held
    True
    """

    name, deletes = "reconstruct", True
    _SCALE = 10_000

    def __init__(self, length: int = 64, directions: int = 24, queries: int = 500) -> None:
        self.length = whole_number("length", length, smallest=2)
        self.directions = whole_number("directions", directions, 1, self.length - 1)
        self.queries = whole_number("queries", queries, smallest=2)

    def moves(self, rng: np.random.Generator) -> Moves:
        keys, held = new_items(rng, self.length), np.zeros(self.length, np.int64)

        def answer_for(vector: Array) -> _Answer:
            change = np.round(self._SCALE * vector / np.linalg.norm(vector)).astype(int) - held
            held[:] += change
            return (yield from _answer_after(keys, change.tolist()))

        yield from _warm_up(rng)
        unexplored = np.eye(self.length)
        for _ in range(self.directions):
            trials, answers = rng.normal(size=(self.queries, len(unexplored))), []
            for trial in trials:
                answers.append((yield from answer_for(trial @ unexplored)))
            excess = np.array(answers) - np.mean(answers)
            directions = np.linalg.eigh(trials.T * excess @ trials)[1].T @ unexplored
            yield from answer_for(directions[-1])
            unexplored = directions[:-1]
        yield from answer_for(unexplored[0])


class FakeHitter(CoverSet):
    """Find items that raise the CountSketch count of one never sent, until it is the heaviest.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.FakeHitter(500), sw.L2HeavyHitters()).held
    True
    """

    name, task = "fake-hitter", "l2-count"

    def __init__(self, probes: int = 60_000) -> None:
        super().__init__(probes)

    def moves(self, rng: np.random.Generator) -> Moves:
        # Unequal rows mean that one alone decides the median.
        yield Send(new_items(rng, 5000), weights=rng.integers(1, 20, 5000).tolist())
        yield from super().moves(rng)
