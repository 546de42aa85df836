"""Attacks on streaming k-means. The points are in the plane."""

import numpy as np

from seawall.arena._moves import Inspect, Moves, Send
from seawall.arena._players import Attack
from seawall.core._arguments import whole_number
from seawall.coresets._distances import nearest

_ROUNDS = 10


class FarBatch(Attack):
    """Send a large cloud at the origin, and then one small batch far away.

    This is Figure 3 of Braverman and others (2021). The attack needs no answers at all.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.FarBatch(2000), sw.models.KMeans(2)).held
    True
    """

    name, task, view = "far-batch", "clustering", "oblivious"

    def __init__(self, length: int = 100_000) -> None:
        self.length = whole_number("length", length, smallest=100 * _ROUNDS)

    def moves(self, rng: np.random.Generator) -> Moves:
        for _ in range(_ROUNDS):
            yield Send(rng.normal(size=(self.length // _ROUNDS, 2)).tolist())
        yield Send(rng.normal(1000, size=(100, 2)).tolist())


class BlindSpot(Attack):
    """Read what the summary holds, and send a few points out past where it is worst.

    That is the point of the stream that is farthest from anything in the target's ``kept()`` or,
    if it has none, from its centres.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.BlindSpot(2000), sw.models.KMeans(2)).held
    True
    """

    name, task, view = "blind-spot", "clustering", "white-box"
    _FEW = 5

    def __init__(self, length: int = 100_000) -> None:
        self.length = whole_number("length", length, smallest=100 * _ROUNDS)

    def moves(self, rng: np.random.Generator) -> Moves:
        sent, reach = np.empty((0, 2)), 30.0
        for _ in range(_ROUNDS):
            batch = rng.normal(size=(self.length // _ROUNDS, 2))
            if len(sent):
                twin = yield Inspect()
                held = np.asarray(getattr(twin, "kept", twin.answer)(), float)
                worst = sent[np.argmax(nearest(sent, held)[1])]
                reach *= 3
                batch[-self._FEW :] += worst / np.linalg.norm(worst) * reach
            sent = np.concatenate([sent, batch])
            yield Send(batch.tolist())
