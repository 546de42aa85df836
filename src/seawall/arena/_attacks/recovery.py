"""Attacks on sparse recovery, by someone who knows the hashes and sees the state."""

import math

import numpy as np

from seawall.arena._moves import Inspect, Moves, Send
from seawall.arena._players import Attack
from seawall.arena._targets.recovery import PeelingTable


class _OnRecovery(Attack):
    task, view = "recovery", "white-box"


def _new_key(rng: np.random.Generator) -> int:
    return int(rng.integers(2**62))


class DecoderKernel(_OnRecovery):
    """Send counts whose power sums are all zero, so that a decoder does not see them.

    They are the coefficients of a finite difference, on consecutive keys.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.DecoderKernel(), sw.SparseVector(8)).held
    True
    """

    name = "decoder-kernel"
    _LARGEST_CAPACITY = 31  # beyond which the counts outgrow 64 bits

    def moves(self, rng: np.random.Generator) -> Moves:
        order = 2 * min((yield Inspect()).capacity, self._LARGEST_CAPACITY)
        yield Send([_new_key(rng)])
        first, steps = _new_key(rng), range(order + 1)
        weights = [(-1) ** step * math.comb(order, step) for step in steps]
        yield Send([first + step for step in steps], weights=weights)


class RepeatUntilWrap(_OnRecovery):
    """Repeat one key until sums of 64 bits wrap round, and it seems never to have come.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.RepeatUntilWrap(), sw.SparseVector(8)).held
    True
    """

    name = "repeat-until-wrap"

    def moves(self, rng: np.random.Generator) -> Moves:
        key = _new_key(rng)
        yield Send([key])
        for bits in range(63):
            yield Send([key, key], weights=[2**bits, 2**bits])
        yield Send([key])


class JamPeeling(_OnRecovery):
    """Find two keys that share all their cells in a peeling table, so that neither peels.

    A target with no such cells gets the pair that jams the textbook's table.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.JamPeeling(), sw.SparseVector(8)).held
    True
    """

    name = "jam-peeling"
    _LARGEST_TABLE = 2000  # the search takes capacity**1.5 steps

    def moves(self, rng: np.random.Generator) -> Moves:
        twin = yield Inspect()
        table = PeelingTable(min(twin.capacity, self._LARGEST_TABLE))
        cells_of = getattr(twin, "cells_of", table.cells_of)
        seen: dict[tuple[int, ...], int] = {}
        while (rival := seen.setdefault(cells_of(key := _new_key(rng)), key)) == key:
            pass
        yield Send([rival])
        yield Send([key])
