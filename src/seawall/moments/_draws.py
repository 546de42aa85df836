"""The randomness of a key in a copy: AES of its fingerprint and of the copy's generation."""

from collections.abc import Iterator

import numpy as np
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from seawall.core._jit import Array, kernel, kernel_input
from seawall.core._secrets import Secret

BLOCK_BYTES = 16
_BLOCKS_AT_ONCE = 16384  # so that they stay in the processor's cache
_NUMBER_BITS = 24  # of a block within a key's draws; the generation has the other 40
MOST_GENERATIONS = 2 ** (63 - _NUMBER_BITS)


def draws(
    secret: Secret, fingerprints: Array, generations: Array, blocks: int
) -> Iterator[tuple[slice, slice, Array]]:
    """Some copies, some keys, and bytes by copy and key, which the next step overwrites."""
    cipher = Cipher(algorithms.AES(secret.derive(b"draws").key), modes.ECB()).encryptor()
    fingerprints, generations = kernel_input(fingerprints), kernel_input(generations, np.uint64)
    keys_at_once = max(1, min(len(fingerprints), _BLOCKS_AT_ONCE // blocks))
    copies_at_once = max(1, min(len(generations), _BLOCKS_AT_ONCE // (blocks * keys_at_once)))
    plain = np.empty(2 * blocks * keys_at_once * copies_at_once, np.uint64)
    drawn = np.empty(plain.nbytes + BLOCK_BYTES, np.uint8)
    source = plain.data.cast("B")
    for first_copy in range(0, len(generations), copies_at_once):
        copies = slice(first_copy, first_copy + copies_at_once)
        for first_key in range(0, len(fingerprints), keys_at_once):
            keys = slice(first_key, first_key + keys_at_once)
            these, those = generations[copies], fingerprints[keys]
            size = _write_blocks(these, those, blocks, plain)
            cipher.update_into(source[:size], drawn.data)
            yield copies, keys, drawn[:size].reshape(len(these), len(those), -1)


@kernel
def _write_blocks(generations: Array, fingerprints: Array, blocks: int, plain: Array) -> int:
    count = len(fingerprints)
    for copy in range(len(generations)):
        high, part = (
            generations[copy] << np.uint64(_NUMBER_BITS),
            plain[2 * copy * count * blocks :],
        )
        # The inner loop is the longer one. The usual two blocks are spelt out, to vectorise.
        if blocks == 2:
            for i in range(count):
                part[4 * i] = part[4 * i + 2] = fingerprints[i]
                part[4 * i + 1], part[4 * i + 3] = high, high | np.uint64(1)
        elif blocks < count:
            for block in range(blocks):
                at = np.uint64(2 * block)
                for i in range(count):
                    part[at], part[at + np.uint64(1)] = fingerprints[i], high | np.uint64(block)
                    at += np.uint64(2 * blocks)
        else:
            for i in range(count):
                words, fingerprint = part[2 * i * blocks :], fingerprints[i]
                for block in range(blocks):
                    words[2 * block], words[2 * block + 1] = fingerprint, high | np.uint64(block)
    return BLOCK_BYTES * blocks * count * len(generations)
