"""Attacks on quantile sketches."""

import numpy as np

from seawall.arena._moves import Moves, Send
from seawall.arena._players import Attack
from seawall.core._arguments import whole_number

_ROUNDS = 50


class WideRange(Attack):
    """Send values of every magnitude, which a mean of neighbours cannot stand for.

    The values are ``±exp(U(-600, 600))``. The attack needs no answers at all.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.WideRange(10_000), sw.Quantiles()).held
    True
    """

    name, task, view = "wide-range", "quantile", "oblivious"

    def __init__(self, length: int = 1_000_000) -> None:
        self.length = whole_number("length", length, smallest=1)

    def moves(self, rng: np.random.Generator) -> Moves:
        count = -(-self.length // _ROUNDS)
        for _ in range(_ROUNDS):
            yield Send(
                (rng.choice([-1, 1], count) * np.exp(rng.uniform(-600, 600, count))).tolist()
            )
