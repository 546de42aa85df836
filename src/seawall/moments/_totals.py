"""Adds up the weights of repeated keys, so that each key touches the copies once."""

import numpy as np

from seawall.core._jit import Array, kernel, kernel_input

MOST_KEYS = 2**18


class Totals:
    """Open addressing over fingerprints, which are already uniform. It lives for one batch."""

    def __init__(self, room: int) -> None:
        self.size = 0
        self._fingerprints = np.empty(room, np.uint64)
        self._weights = np.empty(room, np.int64)
        self._slots = np.zeros(1 << (2 * room - 1).bit_length(), np.uint32)

    def add(self, fingerprints: Array, weights: Array) -> int:
        """Add until one would not fit. Returns how many went in."""
        table = self._slots, self._fingerprints, self._weights
        done, self.size = _add(*table, self.size, kernel_input(fingerprints), kernel_input(weights))
        return done

    def contents(self) -> tuple[Array, Array]:
        return self._fingerprints[: self.size], self._weights[: self.size]


@kernel
def _add(
    slots: Array, held: Array, totals: Array, size: int, fingerprints: Array, weights: Array
) -> tuple[int, int]:
    """A slot holds a place in ``held``, counted from 1."""
    mask, one = np.uint64(len(slots) - 1), np.uint64(1)
    for i in range(len(fingerprints)):
        slot = fingerprints[i] & mask
        while slots[slot] and held[np.uint64(slots[slot]) - one] != fingerprints[i]:
            slot = (slot + one) & mask
        if slots[slot]:
            totals[np.uint64(slots[slot]) - one] += weights[i]
        elif size == len(held):
            return i, size
        else:
            held[size], totals[size] = fingerprints[i], weights[i]
            size += 1
            slots[slot] = size
    return len(fingerprints), size
