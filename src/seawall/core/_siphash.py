"""The keyed hash: SipHash-1-3 of an item's payload followed by its tag byte."""

from typing import Any

import numpy as np
from numba import int64, typeof

from seawall.core import _tags
from seawall.core._jit import Array, direct_kernel, inlined, kernel
from seawall.core._keys import Keys
from seawall.core._vectors import load_word, prefer_wide_vectors

Word = Any
Lanes = tuple[Word, Word, Word, Word]

u64 = np.uint64

_GROUP = 256
_BYTES = typeof(b"")


def hash_keys(secret: bytes, keys: Keys) -> Array:
    """One uint64 for each item, under a 16-byte secret."""
    key = np.frombuffer(secret, "<u8")
    hashes = np.empty(keys.length, np.uint64)
    if len(keys.sizes):
        _hash_mixed(key, *keys, hashes)
    else:
        _hash_words(key, keys.tags, keys.words, hashes)
    return hashes


@direct_kernel(_BYTES, int64)
def hash_integer(secret: Any, item: int) -> Word:
    """What ``hash_keys`` gives for one int64, without the cost of making arrays."""
    return _hash_word(_start_from(secret), item, _tags.INT)


@direct_kernel(_BYTES, _BYTES)
def hash_text(secret: Any, utf8: Any) -> Word:
    return _hash_blob(_start_from(secret), _tags.TEXT, 0, len(utf8), utf8)


@kernel
def _hash_words(key: Array, tags: Array, words: Array, hashes: Array) -> None:
    # No branch and no lookup, so that the loop vectorises.
    prefer_wide_vectors()
    start = _start(key[0], key[1])
    for i in range(len(words)):
        hashes[i] = _hash_word(start, words[i], tags[i])


@kernel
def _hash_mixed(
    key: Array, tags: Array, words: Array, sizes: Array, data: Array, hashes: Array
) -> None:
    """Hash groups of blobs side by side, and the items that do not fit their group alone."""
    prefer_wide_vectors()
    start = _start(key[0], key[1])
    scratch = np.empty(5 * _GROUP, np.uint64)
    for first in range(0, len(words), _GROUP):
        end = min(first + _GROUP, len(words))
        its_tags, starts, its_sizes = tags[first:end], words[first:end], sizes[first:end]
        its_hashes = hashes[first:end]
        longest = total = 0
        for i in range(len(starts)):
            longest, total = max(longest, its_sizes[i]), total + its_sizes[i]
        # One long blob must not make its whole group take as many steps.
        steps = (min(longest, 2 * total // len(starts) + 8) + 9) >> 3
        last_start = len(data) - 8 * steps
        if last_start >= 0:
            _hash_group(start, its_tags, starts, its_sizes, data, steps, scratch, its_hashes)
        for i in range(len(starts)):
            size = its_sizes[i]
            if size < 0:
                its_hashes[i] = _hash_word(start, starts[i], its_tags[i])
            elif size + 1 >= 8 * steps or starts[i] > last_start:
                its_hashes[i] = _hash_blob(start, its_tags[i], starts[i], size, data)


@kernel
def _hash_group(
    start: Lanes,
    tags: Array,
    starts: Array,
    sizes: Array,
    data: Array,
    steps: int,
    scratch: Array,
    hashes: Array,
) -> None:
    """Right for the blobs that end within ``steps`` words and start that far from the end."""
    prefer_wide_vectors()
    a, b, c, d, raw = u64(0), u64(_GROUP), u64(2 * _GROUP), u64(3 * _GROUP), u64(4 * _GROUP)
    count, last_start = u64(len(starts)), u64(len(data) - 8 * steps)
    for i in range(count):
        scratch[a + i], scratch[b + i], scratch[c + i], scratch[d + i] = start
    shortest = sizes[0]
    for i in range(count):
        shortest = min(shortest, sizes[i])
    for step in range(steps):
        for i in range(count):
            scratch[raw + i] = load_word(data, min(u64(starts[i]), last_start) + u64(8 * step))
        if 8 * step + 8 <= shortest:
            for i in range(count):
                old = scratch[a + i], scratch[b + i], scratch[c + i], scratch[d + i]
                new = _absorb(old, scratch[raw + i])
                scratch[a + i], scratch[b + i], scratch[c + i], scratch[d + i] = new
            continue
        for i in range(count):
            left = sizes[i] - 8 * step
            shift = u64(8 * (left & 7))
            tail = scratch[raw + i] & ((u64(1) << shift) - u64(1)) | u64(tags[i]) << shift
            word = scratch[raw + i] if left >= 8 else tail if left >= 0 else u64(0)
            word |= u64(sizes[i] + 1) << u64(56) if left < 7 else u64(0)
            old = scratch[a + i], scratch[b + i], scratch[c + i], scratch[d + i]
            new = _absorb(old, word)
            # Written with ``if``, these become masked stores, which are very slow on older AMD.
            ended = u64((left + 1) >> 63)
            scratch[a + i] = new[0] ^ (new[0] ^ old[0]) & ended
            scratch[b + i] = new[1] ^ (new[1] ^ old[1]) & ended
            scratch[c + i] = new[2] ^ (new[2] ^ old[2]) & ended
            scratch[d + i] = new[3] ^ (new[3] ^ old[3]) & ended
    for i in range(count):
        hashes[i] = _squeeze((scratch[a + i], scratch[b + i], scratch[c + i], scratch[d + i]))


@inlined
def _hash_blob(lanes: Lanes, tag: Word, at: int, size: int, data: Array) -> Word:
    for _ in range(size >> 3):
        lanes = _absorb(lanes, u64(load_word(data, at)))
        at += 8
    left = size & 7
    tail = u64(tag) << u64(8 * left)
    for j in range(left):
        tail |= u64(data[at + j]) << u64(8 * j)
    if left == 7:
        lanes, tail = _absorb(lanes, tail), u64(0)
    return _finish(lanes, tail, size + 1)


@inlined
def _hash_word(start: Lanes, word: Word, tag: Word) -> Word:
    return _finish(_absorb(start, u64(word)), u64(tag), 9)


@inlined
def _start_from(secret: Any) -> Lanes:
    return _start(u64(load_word(secret, 0)), u64(load_word(secret, 8)))


@inlined
def _start(low: Word, high: Word) -> Lanes:
    return (
        low ^ u64(0x736F6D6570736575),
        high ^ u64(0x646F72616E646F6D),
        low ^ u64(0x6C7967656E657261),
        high ^ u64(0x7465646279746573),
    )


@inlined
def _absorb(lanes: Lanes, word: Word) -> Lanes:
    a, b, c, d = _round((lanes[0], lanes[1], lanes[2], lanes[3] ^ word))
    return a ^ word, b, c, d


@inlined
def _finish(lanes: Lanes, tail: Word, length: int) -> Word:
    return _squeeze(_absorb(lanes, tail | u64(length) << u64(56)))


@inlined
def _squeeze(lanes: Lanes) -> Word:
    a, b, c, d = lanes
    a, b, c, d = _round(_round(_round((a, b, c ^ u64(0xFF), d))))
    return a ^ b ^ c ^ d


@inlined
def _round(lanes: Lanes) -> Lanes:
    a, b, c, d = lanes
    a += b
    c += d
    b = _rotate(b, 13) ^ a
    d = _rotate(d, 16) ^ c
    a = _rotate(a, 32) + d
    c += b
    return a, _rotate(b, 17) ^ c, _rotate(c, 32), _rotate(d, 21) ^ a


@inlined
def _rotate(word: Word, bits: int) -> Word:
    return word << u64(bits) | word >> u64(64 - bits)
