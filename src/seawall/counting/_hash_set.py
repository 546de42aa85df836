"""The exact phase of ``Distinct``: a set of 64-bit keyed hashes."""

import numpy as np

from seawall.core._jit import Array, kernel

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

    def add(self, hashes: Array) -> int:
        """Add hashes until one would take the set past its limit. Returns how many went in."""
        done = 0
        while True:
            at_full_size = len(self.slots) == self._most_slots
            # A sparse table keeps probes short for as long as there is room to grow.
            room = self.limit if at_full_size else len(self.slots) // 4
            taken, self.size = _insert(self.slots, self.size, room, hashes[done:])
            done += taken
            if done == len(hashes) or at_full_size:
                return done
            members = self.members()
            self.slots = np.zeros(min(4 * len(self.slots), self._most_slots), np.uint64)
            _insert(self.slots, 0, len(members), members)

    def members(self) -> Array:
        members: Array = self.slots[self.slots != 0]
        return members


@kernel
def _insert(slots: Array, size: int, room: int, hashes: Array) -> tuple[int, int]:
    mask = np.uint64(len(slots) - 1)
    for i in range(len(hashes)):
        value = max(hashes[i], np.uint64(1))
        slot = value & mask
        while slots[slot] != value:
            if slots[slot] != 0:
                slot = (slot + np.uint64(1)) & mask
            elif size == room:
                return i, size
            else:
                slots[slot] = value
                size += 1
    return len(hashes), size
