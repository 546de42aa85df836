"""The exact phase of ``Distinct``: a set of 64-bit keyed hashes."""

from typing import Any

import numpy as np
from numba import uint64

from seawall.core._jit import Array, direct_kernel, inlined, kernel

_FIRST_SLOTS = 64


class HashSet:
    """Open addressing, in a table that grows to at most ``most_slots``.

    Zero marks a free slot, so a hash of 0 is stored as 1. Both have the highest level there is.
    """

    def __init__(self, most_slots: int) -> None:
        self._most_slots = most_slots
        self.slots = np.zeros(_FIRST_SLOTS, np.uint64)
        self.size = 0
        self.limit = most_slots * 3 // 4
        self._room = _FIRST_SLOTS // 4

    def add(self, hashes: Array) -> int:
        """Add hashes until one would take the set past its limit. Returns how many went in."""
        done = 0
        while True:
            taken, self.size = _insert(self.slots, self.size, self._room, hashes[done:])
            done += taken
            if done == len(hashes) or len(self.slots) == self._most_slots:
                return done
            members = self.members()
            self.slots = np.zeros(min(4 * len(self.slots), self._most_slots), np.uint64)
            _insert(self.slots, 0, len(members), members)
            # A sparse table keeps probes short for as long as there is room to grow.
            self._room = self.limit if len(self.slots) == self._most_slots else len(self.slots) // 4

    def add_one(self, value: int) -> bool:
        """Add one hash, or return False if that needs ``add``."""
        if self.size == self._room:
            return False
        self.size += _insert_one.call(self.slots, value)
        return True

    def members(self) -> Array:
        members: Array = self.slots[self.slots != 0]
        return members


@kernel
def _insert(slots: Array, size: int, room: int, hashes: Array) -> tuple[int, int]:
    for i in range(len(hashes)):
        value = max(hashes[i], np.uint64(1))
        slot = _slot_for(slots, value)
        if slots[slot] != value:
            if size == room:
                return i, size
            slots[slot] = value
            size += 1
    return len(hashes), size


@direct_kernel(uint64[::1], uint64)
def _insert_one(slots: Array, value: Any) -> Any:
    value = max(value, np.uint64(1))
    slot = _slot_for(slots, value)
    is_new, slots[slot] = slots[slot] != value, value
    return is_new


@inlined
def _slot_for(slots: Array, value: Any) -> Any:
    mask = np.uint64(len(slots) - 1)
    slot = value & mask
    while slots[slot] != value and slots[slot] != 0:
        slot = (slot + np.uint64(1)) & mask
    return slot
