"""Attacks on distinct counters and on frequency tables."""

import copy
from collections.abc import Generator
from typing import Any

import numpy as np

from seawall.arena._moves import Ask, Inspect, Move, Moves, Rebuild, Send
from seawall.arena._players import Attack, Target, feed
from seawall.core._arguments import whole_number

_ROUNDS = 50


def new_items(rng: np.random.Generator, count: int) -> list[int]:
    return list(rng.integers(0, 2**62, count).tolist())


def _sorted_by_effect(twin: Target, items: list[int]) -> tuple[list[int], list[int]]:
    """The items that move the twin's answer, and those that it ignores."""
    # A counter may cap its answer at the stream's length, which would move with every item.
    feed(twin, items[:1] * (len(items) // 4))
    moving, ignored, last = items[:1], list[int](), twin.answer()
    for item in items[1:]:
        twin.update(item)
        answer = twin.answer()
        (ignored if answer == last else moving).append(item)
        last = answer
    return moving, ignored


class _ProbeAndReplay(Attack):
    task = "distinct"

    def __init__(self, probes: int, leaked_key: bool) -> None:
        self.probes = whole_number("probes", probes, smallest=1)
        self.view = "white-box" if leaked_key else "black-box"

    def _twin(self) -> Move:
        return Inspect() if self.view == "white-box" else Rebuild()


class Inflate(_ProbeAndReplay):
    """Replay the items that moved a twin's count, so that few are read as many.

    The twin is built from the same code and settings or, with ``leaked_key``, from the state.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.Inflate(5000), sw.Distinct()).held
    True
    """

    name = "inflate"

    def __init__(self, probes: int = 2_000_000, *, leaked_key: bool = False) -> None:
        super().__init__(probes, leaked_key)

    def moves(self, rng: np.random.Generator) -> Moves:
        twin = yield self._twin()
        for _ in range(_ROUNDS):
            moving, _ = _sorted_by_effect(twin, new_items(rng, -(-self.probes // _ROUNDS)))
            yield Send(moving * 5)


class Deflate(_ProbeAndReplay):
    """Replay the items that a twin ignored, so that many are read as few.

    The twin is built from the same code and settings or, with ``leaked_key``, from the state.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.Deflate(5000), sw.Distinct()).held
    True
    """

    name = "deflate"
    _PRIMING = 20_000
    _STRETCH = 500

    def __init__(self, probes: int = 1_000_000, *, leaked_key: bool = False) -> None:
        super().__init__(probes, leaked_key)

    def moves(self, rng: np.random.Generator) -> Moves:
        twin = yield self._twin()
        priming = new_items(rng, self._PRIMING)
        feed(twin, priming * 2)
        yield Send(priming)
        for _ in range(_ROUNDS):
            ignored, left = [], -(-self.probes // _ROUNDS)
            # Probes change the twin, so each stretch of them starts again from a copy.
            while left > 0:
                probes = new_items(rng, min(left, self._STRETCH))
                ignored += _sorted_by_effect(copy.deepcopy(twin), probes)[1]
                left -= self._STRETCH
            yield Send(ignored)


class CoverSet(Attack):
    """Find items that share a counter with one never sent, and repeat them.

    It watches only the victim's count, so a secret seed does not stop it.

    >>> import seawall as sw
    >>> sw.arena.play(sw.arena.CoverSet(2000), sw.HeavyHitters()).held
    True
    """

    name, task, view = "cover-set", "count", "black-box"
    _BATCH = 40
    _REPEATS = 5000

    def __init__(self, probes: int = 90_000) -> None:
        self.probes = whole_number("probes", probes, smallest=1)

    def moves(self, rng: np.random.Generator) -> Moves:
        (victim,) = new_items(rng, 1)
        for _ in range(-(-self.probes // self._BATCH)):
            batch = new_items(rng, self._BATCH)
            if (yield from self._raises(batch, victim)):
                for item in batch:
                    if (yield from self._raises([item], victim)):
                        yield Send([item] * self._REPEATS, victim)
                        break

    def _raises(self, items: list[int], victim: int) -> Generator[Move, Any, bool]:
        before = yield Ask(victim)
        yield Send(items, victim)
        return bool((yield Ask(victim)) > before)
