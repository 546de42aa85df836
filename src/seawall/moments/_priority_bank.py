"""A moment above the second, by priority sampling through a CountSketch.

A key's count is divided by ``u**(1 / p)`` for its own uniform ``u``. The keys that are then largest
are a sample in proportion to ``count**p``, and stand out from the noise of ``n**(1 - 2 / p)``
buckets. A copy is its buckets, and then the sample's labels, scaled counts and draws of ``u``.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from seawall.core._jit import Array, kernel
from seawall.moments._banks import Bank, Option
from seawall.moments._buckets import Buckets, width_for
from seawall.moments._plan import log_errors
from seawall.moments._stable_bank import WATCHING_FACTOR

LARGEST_ORDER = 6.0

# benchmarks/calibrate_moments.py measures the error that these leave.
_SAMPLING_SHARE = 0.75  # of the error; the rest is for the buckets' noise
_NOISE_CONSTANT = 0.25


class PriorityBank(Bank):
    dtype = "f8"
    is_linear = False

    def __init__(self, p: float, sample: int, buckets: Buckets) -> None:
        self._p, self._sample, self._buckets = p, sample, buckets
        self.size = buckets.size + 3 * sample
        self.blocks, self.work = buckets.blocks + 1, buckets.depth

    @classmethod
    def options(cls, p: float, max_keys: int, chance: float) -> Iterator[Option]:
        deviations = -float(ndtri(chance / (2 * WATCHING_FACTOR)))
        for step in range(4, 36):
            error = 2 ** (-step / 4)
            sampling = _SAMPLING_SHARE * error
            sample = math.ceil((deviations / sampling) ** 2 * (1 + sampling))
            spread = max(1.0, max_keys / sample)
            noise = sample * spread ** (1 - 2 / p) * min(1 / (1 - 2 / p), 1 + math.log(spread))
            # With a few buckets to a key, most rows hold it alone and there is no noise.
            alone = max_keys * p**2 / 8 / error ** (1 / 3)
            width = width_for(min(_NOISE_CONSTANT * p * (p + 1) * noise / error, alone))
            depth = _depth(max_keys, min(sample, max_keys), width, error)
            yield cls(p, sample, Buckets(depth, width)), *log_errors(error)

    def add(self, copy: Array, drawn: Array, fingerprints: Array, weights: Array) -> None:
        counters, held = self._parts(copy)
        uniforms = ((drawn.view("<u8")[:, -1] >> np.uint64(12)) + 0.5) * 2.0**-52
        self._buckets.add(counters, drawn, weights * uniforms ** (-1 / self._p))
        labels = (fingerprints >> np.uint64(11)).astype(np.float64)
        offered = np.stack([labels, self._buckets.medians(counters, drawn), uniforms])
        _keep_largest(held, offered)

    def estimate(self, copy: Array) -> float:
        """Duffield, Lund and Thorup's: each key above the least counts for at least that one."""
        _, scaled, uniforms = self._parts(copy)[1]
        priorities = scaled**self._p
        least = priorities.min()
        return float(np.maximum(priorities * uniforms, least)[priorities > least].sum())

    def are_possible(self, copies: Array) -> bool:
        held = copies[:, self._buckets.size :]
        return bool((np.abs(copies) <= 2.0**100).all() and (held >= 0).all())

    def _parts(self, copy: Array) -> tuple[Array, Array]:
        return copy[: self._buckets.size], copy[self._buckets.size :].reshape(3, -1)


def _depth(keys: int, large_keys: int, width: int, error: float) -> int:
    """Enough rows that few small keys share most of their buckets with large ones."""
    clash, most = large_keys / (2 * width), 4
    while most < 20 and keys * math.comb(2 * most - 1, most) * clash**most > error * large_keys / 8:
        most += 1
    return 2 * most - 1


@kernel
def _keep_largest(held: Array, offered: Array) -> None:
    """Both are in order of label. A held column whose scaled count is 0 is empty, and comes last.

    Without deletions, a key's count is what it was when the key last came.
    """
    room = held.shape[1]
    used, least = int(np.count_nonzero(held[1])), held[1].min()
    both = np.empty((3, used + offered.shape[1]))
    i = j = count = 0
    while i < used or j < offered.shape[1]:
        if j == offered.shape[1] or (i < used and held[0, i] < offered[0, j]):
            label, scaled, uniform = held[0, i], held[1, i], held[2, i]
            i += 1
        else:
            label, scaled, uniform = offered[0, j], offered[1, j], offered[2, j]
            j += 1
            if i < used and held[0, i] == label:
                scaled = max(scaled, least)
                i += 1
            elif scaled <= least:
                continue
        if scaled > 0:
            both[0, count], both[1, count], both[2, count] = label, scaled, uniform
            count += 1
    cut = np.partition(both[1, :count], count - room)[count - room] if count > room else 0.0
    ties = room - np.count_nonzero(both[1, :count] > cut)
    held[:], used = 0.0, 0
    for at in range(count):
        if both[1, at] > cut or (both[1, at] == cut and ties > 0):
            ties -= both[1, at] == cut
            held[0, used], held[1, used], held[2, used] = both[0, at], both[1, at], both[2, at]
            used += 1
