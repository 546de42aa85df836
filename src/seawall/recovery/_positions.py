"""Gives every key its own number: the bytes of its payload, and then its tag plus one.

The highest byte that is not zero tells the key's type and length, so the number gives it back.
"""

from typing import Any

import numpy as np

from seawall.core import _items, _tags
from seawall.core._errors import InputError
from seawall.core._jit import Array, kernel
from seawall.core._keys import Keys

WORD_BYTES = 8


def check_length(size: int, key_bytes: int) -> None:
    if size > key_bytes:
        raise InputError(
            f"a key takes {size:,} bytes, and key_bytes is {key_bytes}; keys are never cut, so "
            "raise key_bytes or send digests"
        )


def positions_of(keys: Keys, key_bytes: int) -> Array:
    """A row of ``key_bytes + 1`` bytes for each key, with the lowest first."""
    sizes = keys.all_sizes()
    check_length(int(sizes.max(initial=0)), key_bytes)
    positions = np.zeros((keys.length, key_bytes + 1), np.uint8)
    _write(keys.tags, keys.words, sizes.copy(), keys.data, positions)
    return positions


def positions_of_integers(integers: Array) -> Array:
    return positions_of(Keys.of(_tags.INT, integers), WORD_BYTES)


def key_at(position: bytes) -> Any:
    """Raises ValueError where no key has the position."""
    written = position.rstrip(b"\0")
    tag, data = written[-1] - 1 if written else _tags.MISSING, written[:-1]
    is_word = tag < _tags.FIRST_BLOB
    payload = int.from_bytes(data, "little", signed=True) if is_word else data
    is_whole = tag != _tags.MISSING and (not is_word or len(data) == WORD_BYTES)
    if not (is_whole and _items.is_canonical(tag, payload)):
        raise ValueError("no key has this position")
    return _items.decode(tag, payload)


@kernel
def _write(tags: Array, words: Array, sizes: Array, data: Array, positions: Array) -> None:
    for i in range(len(tags)):
        if sizes[i] < 0:
            for j in range(WORD_BYTES):
                positions[i, j] = words[i] >> 8 * j & 255
            positions[i, WORD_BYTES] = tags[i] + 1
        else:
            for j in range(sizes[i]):
                positions[i, j] = data[words[i] + j]
            positions[i, sizes[i]] = tags[i] + 1
