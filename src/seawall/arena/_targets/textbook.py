"""Plain sketches as textbooks give them, which stand in for libraries that are not installed."""

import copy
import hashlib
import math
import random
from typing import Any

import numpy as np

from seawall.arena._targets.own import fixed_input_bound
from seawall.arena._targets.peers import NO_BOUND, USUAL_RANK_ERROR

_PRIME = 2**89 - 1


class Textbook:
    adversary = "oblivious"
    note = "A textbook baseline, from this package. Its bound is for fixed input."


class HyperLogLog(Textbook):
    """Flajolet and others (2007), with a public hash. The bound is four deviations."""

    name, task = "textbook HyperLogLog", "distinct"
    _SIZE = 4096
    bound = 4 * 1.04 / math.sqrt(_SIZE)

    def __init__(self) -> None:
        self._registers = bytearray(self._SIZE)
        self._zeros, self._harmonic_sum = self._SIZE, float(self._SIZE)

    def update(self, item: Any) -> None:
        digest = hashlib.blake2b(repr(item).encode(), digest_size=8).digest()
        rest, index = divmod(int.from_bytes(digest), self._SIZE)
        old, level = self._registers[index], 53 - rest.bit_length()
        if level > old:
            self._registers[index] = level
            self._zeros -= not old
            self._harmonic_sum += 2.0**-level - 2.0**-old

    def answer(self) -> float:
        size = self._SIZE
        raw = 0.7213 / (1 + 1.079 / size) * size**2 / self._harmonic_sum
        return size * math.log(size / self._zeros) if raw <= 2.5 * size and self._zeros else raw


class CountMin(Textbook):
    """Cormode and Muthukrishnan (2005), with secret hashes, for integers."""

    name, task, bound = "textbook Count-Min", "count", 0.001
    _WIDTH, _DEPTH = math.ceil(math.e / bound), 5

    def __init__(self) -> None:
        draw = random.SystemRandom().randrange
        self._rows = [
            (draw(1, _PRIME), draw(_PRIME), [0] * self._WIDTH) for _ in range(self._DEPTH)
        ]

    def update(self, item: int) -> None:
        for a, b, row in self._rows:
            row[(a * item + b) % _PRIME % self._WIDTH] += 1

    def answer(self, item: int) -> int:
        return min(row[(a * item + b) % _PRIME % self._WIDTH] for a, b, row in self._rows)


class TDigest(Textbook):
    """Dunning and Ertl's merging digest, with the arcsine scale."""

    name, task, bound = "textbook t-digest", "quantile", USUAL_RANK_ERROR
    adversary, note = "nobody", NO_BOUND
    _COMPRESSION, _BUFFER = 400, 2000

    def __init__(self) -> None:
        self._means, self._weights = np.empty(0), np.empty(0)
        self._waiting: list[float] = []

    def update(self, item: float) -> None:
        self._waiting.append(item)
        if len(self._waiting) == self._BUFFER:
            self._compress()

    def answer(self, q: float) -> float:
        if self._waiting:
            self._compress()
        middles = np.cumsum(self._weights) - self._weights / 2
        return float(np.interp(q * self._weights.sum(), middles, self._means))

    def _compress(self) -> None:
        means = np.append(self._means, self._waiting)
        order = np.argsort(means)
        weights = np.append(self._weights, np.ones(len(self._waiting)))[order]
        shares = (np.cumsum(weights) - weights / 2) / weights.sum()
        scale = np.floor(self._COMPRESSION / (2 * math.pi) * np.arcsin(2 * shares - 1))
        groups = np.unique(scale, return_inverse=True)[1]
        self._weights, self._waiting = np.bincount(groups, weights).astype(float), []
        self._means = np.bincount(groups, weights * means[order]) / self._weights


class _Reservoir(Textbook):
    task, continuous = "sample", False

    def __init__(self, size: int) -> None:
        self.bound = fixed_input_bound(size)
        self._size, self._seen = size, 0
        self._sample: list[Any] = []

    def answer(self) -> list[Any]:
        return self._sample

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        twin = copy.copy(self)
        vars(twin).update({name: copy.copy(value) for name, value in vars(self).items()})
        return twin


class Reservoir(_Reservoir):
    """Algorithm R, with Python's own generator in its state."""

    name = "textbook reservoir"

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._generator = random.Random()

    def update(self, item: Any) -> None:
        self._seen += 1
        if self._seen <= self._size:
            self._sample.append(item)
        elif (slot := self._generator.randrange(self._seen)) < self._size:
            self._sample[slot] = item


class SkippingReservoir(_Reservoir):
    """Li's Algorithm L, with coins from the operating system and the next skip in its state."""

    name = "textbook skipping reservoir"

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._threshold, self._next = 1.0, size
        self._draw_skip()

    def update(self, item: Any) -> None:
        self._seen += 1
        if self._seen <= self._size:
            self._sample.append(item)
        elif self._seen == self._next:
            self._sample[random.SystemRandom().randrange(self._size)] = item
            self._draw_skip()

    def _draw_skip(self) -> None:
        draw = random.SystemRandom().expovariate
        self._threshold *= math.exp(-draw(self._size))
        self._next += 1 + int(draw(-math.log1p(-self._threshold)))
