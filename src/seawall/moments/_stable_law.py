"""The size of a symmetric p-stable variable ``S``, as ``p * log(abs(S))``, which cannot overflow.

By Chambers, Mallows and Stuck, ``S`` is a rising function of a uniform angle, times a power of an
exponential variable. The chance of a large ``S`` is summed over a grid of the latter.
"""

import functools

import numpy as np

from seawall.core._jit import Array

_LOWEST, _HIGHEST = -14.0, 50.0


class StableLaw:
    def __init__(self, p: float) -> None:
        odds = np.arange(-60, 60, 0.004)
        # The angle and its complement are each exact where they are tiny.
        angle, rest = np.pi / 2 / (1 + np.exp(-odds)), np.pi / 2 / (1 + np.exp(odds))
        sizes = np.maximum.accumulate(
            p * np.log(np.sin(p * angle))
            - np.log(np.sin(rest))
            + (1 - p) * np.log(np.cos((1 - p) * angle))
        )
        log_tail = np.log(rest * 2 / np.pi)
        logs = np.arange(-40 / min(1.0, 4 * p), 4, 0.02)
        chances = np.exp(logs - np.exp(logs))
        self._sizes = np.append(np.arange(_LOWEST, 6, 0.01), np.arange(6, _HIGHEST, 0.1))
        tails = np.zeros(len(self._sizes))
        for log, chance in zip(logs, chances / chances.sum(), strict=True):
            tails += chance * np.exp(np.interp(self._sizes + (1 - p) * log, sizes, log_tail))
        self._rarities = np.maximum.accumulate(-np.log(tails))

    def size_passed_with(self, chance: Array | float) -> Array:
        return np.asarray(np.interp(-np.log(chance), self._rarities, self._sizes))


@functools.lru_cache(maxsize=16)
def stable_law(p: float) -> StableLaw:
    return StableLaw(p)
