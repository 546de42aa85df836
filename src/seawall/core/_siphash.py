"""The keyed hash: SipHash-1-3 of an item's payload followed by its tag byte."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from seawall.core._jit import Array, inlined, intrinsic, kernel
from seawall.core._keys import Keys

Word = Any
Lanes = tuple[Word, Word, Word, Word]

u64 = np.uint64


def hash_keys(secret: bytes, keys: Keys) -> Array:
    """One uint64 for each item, under a 16-byte secret."""
    key = np.frombuffer(secret, "<u8")
    hashes = np.empty(keys.length, np.uint64)
    if len(keys.sizes):
        _hash_mixed(key, *keys, hashes)
    else:
        _hash_words(key, keys.tags, keys.words, hashes)
    return hashes


@kernel
def _hash_words(key: Array, tags: Array, words: Array, hashes: Array) -> None:
    # No branch and no lookup, so that the loop vectorises.
    start = _start(key[0], key[1])
    for i in range(len(words)):
        hashes[i] = _hash_word(start, words[i], tags[i])


@kernel
def _hash_mixed(
    key: Array, tags: Array, words: Array, sizes: Array, data: Array, hashes: Array
) -> None:
    start = _start(key[0], key[1])
    for i in range(len(words)):
        size = sizes[i]
        if size < 0:
            hashes[i] = _hash_word(start, words[i], tags[i])
            continue
        lanes = start
        at = words[i]
        for _ in range(size >> 3):
            lanes = _absorb(lanes, _load_word(data, at))
            at += 8
        left = size & 7
        tail = u64(0)
        if at + 8 <= len(data):
            tail = _load_word(data, at) & ((u64(1) << u64(8 * left)) - u64(1))
        else:
            for j in range(left):
                tail |= u64(data[at + j]) << u64(8 * j)
        tail |= u64(tags[i]) << u64(8 * left)
        if left == 7:
            lanes = _absorb(lanes, tail)
            tail = u64(0)
        hashes[i] = _finish(lanes, tail, size + 1)


@inlined
def _hash_word(start: Lanes, word: Word, tag: Word) -> Word:
    return _finish(_absorb(start, u64(word)), u64(tag), 9)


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
    a, b, c, d = _absorb(lanes, tail | u64(length) << u64(56))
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


@intrinsic
def _load_word(_: Any, data: Any, at: Any) -> Any:
    """Eight bytes from any position, aligned or not."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        address = builder.gep(array.data, [arguments[1]])
        return builder.load(builder.bitcast(address, ir.IntType(64).as_pointer()), align=1)

    return types.uint64(data, types.int64), emit
