"""The compiled loops of a Misra-Gries table.

Counter ``e`` holds an item, its hash, the weight ``seen`` since it got the counter, and the most
weight it can have had before (``unseen``). ``slots`` is an open-addressing index of the counters,
each stored plus one. Items are compared in full, so the hash decides speed and never an answer.
"""

from typing import Any, NamedTuple

import numpy as np

from seawall.core._jit import Array, inlined, kernel
from seawall.core._keys import Keys
from seawall.core._vectors import load, load_word, store

u64 = np.uint64

# At ``count + 8``, the mask of a word's first ``count`` bytes, for a count from -8 to 16.
_FIRST_BYTES = np.array([0] * 8 + [256**count - 1 for count in range(8)] + [-1] * 9)


class Table(NamedTuple):
    tags: Array
    words: Array
    sizes: Array
    data: Array
    hashes: Array
    seen: Array
    unseen: Array
    slots: Array
    used: Array  # counters in use, and bytes of data in use
    floor: Array  # one number: the most weight that an item without a counter can have


@kernel
def add(table: Table, keep: int, keys: Keys, hashes: Array, weights: Array, start: int) -> int:
    """Count items from ``start`` on. Returns the first for which the arrays must grow."""
    tags, words, sizes, data, own_hashes, seen, unseen, slots, used, floor = table
    new_tags, new_words, new_sizes, new_data = keys
    mask = u64(len(slots) - 1)
    for i in range(u64(start), u64(len(hashes))):
        value, tag, word = hashes[i], new_tags[i], new_words[i]
        size = new_sizes[i] if len(new_sizes) else -1
        weight = weights[i] if len(weights) else 1
        slot = value & mask
        while slots[slot]:
            entry = u64(slots[slot] - 1)
            if own_hashes[entry] == value and tags[entry] == tag and sizes[entry] == size:
                differs = words[entry] ^ word if size < 0 else 0
                if size > 0:
                    differs = _difference(data, words[entry], new_data, word, size)
                if not differs:
                    seen[entry] += weight
                    break
            slot = (slot + u64(1)) & mask
        else:
            if used[0] == 2 * keep:
                purge(table, keep)
                slot = _free_slot(slots, value)
            entry = u64(used[0])
            if used[0] == len(tags) or used[1] + size > len(data):
                return np.int64(i)  # type: ignore[return-value]
            if size >= 0:
                _copy(new_data, word, data, used[1], size)
                word = used[1]
                used[1] += size
            tags[entry], words[entry], sizes[entry], own_hashes[entry] = tag, word, size, value
            seen[entry], unseen[entry] = weight, floor[0]
            used[0] += 1
            slots[slot] = used[0]
    return len(hashes)


@kernel
def purge(table: Table, keep: int) -> None:
    """Raise the floor until at most ``keep`` counters stand above it, and drop the others."""
    tags, words, sizes, data, hashes, seen, unseen, _, used, floor = table
    count = used[0]
    upper = np.empty(count, seen.dtype)
    for entry in range(count):
        upper[entry] = seen[entry] + unseen[entry]
    # Numbers that are not negative have the order of their bits, whether int64 or float64.
    ranks = upper.view(np.int64)
    cut = _largest_after(ranks, keep)
    floor.view(np.int64)[0] = cut
    kept = end = 0
    for entry in range(count):
        if ranks[entry] > cut:
            word, size = words[entry], sizes[entry]
            if size >= 0:
                for j in range(size):
                    data[u64(end + j)] = data[u64(word + j)]
                word = end
                end += size
            to = u64(kept)
            tags[to], words[to], sizes[to], hashes[to] = tags[entry], word, size, hashes[entry]
            seen[to], unseen[to] = seen[entry], unseen[entry]
            kept += 1
    used[0], used[1] = kept, end
    reindex(table)


@kernel
def reindex(table: Table) -> None:
    slots, hashes = table.slots, table.hashes
    for slot in range(len(slots)):
        slots[slot] = 0
    for entry in range(table.used[0]):
        slots[_free_slot(slots, hashes[entry])] = entry + 1


@kernel
def find(table: Table, keys: Keys, hashes: Array) -> Array:
    """The first counter that holds each item, or -1."""
    found = np.full(len(hashes), -1, np.int64)
    mask = u64(len(table.slots) - 1)
    for i in range(len(hashes)):
        slot = hashes[i] & mask
        while table.slots[slot] and found[i] < 0:
            entry = table.slots[slot] - 1
            if table.hashes[entry] == hashes[i] and table.tags[entry] == keys.tags[i]:
                size, mine, theirs = table.sizes[entry], table.words[entry], keys.words[i]
                same = mine == theirs if size < 0 else size == keys.sizes[i]
                for j in range(size if same else 0):
                    same &= table.data[mine + j] == keys.data[theirs + j]
                found[i] = entry if same else -1
            slot = (slot + u64(1)) & mask
    return found


@inlined
def _difference(mine: Array, at: int, theirs: Array, start: int, size: int) -> Any:
    """Zero if two blobs are equal. Short ones take no branch on their size."""
    if size <= 16 and at + 16 <= len(mine) and start + 16 <= len(theirs):
        low = load_word(mine, at) ^ load_word(theirs, start)
        high = load_word(mine, at + 8) ^ load_word(theirs, start + 8)
        return low & _FIRST_BYTES[u64(size + 8)] | high & _FIRST_BYTES[u64(size)]
    differs = 0
    if size < 8:
        while size:
            size -= 1
            differs |= mine[u64(at + size)] ^ theirs[u64(start + size)]
        return differs
    done = 0
    while done + 8 < size and not differs:
        differs = load_word(mine, at + done) ^ load_word(theirs, start + done)
        done += 8
    return differs | load_word(mine, at + size - 8) ^ load_word(theirs, start + size - 8)


@inlined
def _copy(source: Array, start: int, target: Array, at: int, size: int) -> None:
    """It may write past the blob's end."""
    if size <= 32 and start + 32 <= len(source) and at + 32 <= len(target):
        store(target, at, load(source, start))
    else:
        for j in range(size):
            target[u64(at + j)] = source[u64(start + j)]


@inlined
def _free_slot(slots: Array, value: Any) -> Any:
    mask = u64(len(slots) - 1)
    slot = value & mask
    while slots[slot]:
        slot = (slot + u64(1)) & mask
    return slot


@inlined
def _largest_after(values: Array, skipped: int) -> Any:
    """The largest value once ``skipped`` are set aside.

    It bisects on the value, so that each pass vectorises and no input makes it slow. The first
    trial is the least value, which is usually the answer.
    """
    low = high = values[0]
    for i in range(len(values)):
        low, high = min(low, values[i]), max(high, values[i])
    trial = low
    while low < high:
        above = 0
        for i in range(len(values)):
            above += values[i] > trial
        low, high = (low, trial) if above <= skipped else (trial + 1, high)
        trial = low + (high - low) // 2
    return low
