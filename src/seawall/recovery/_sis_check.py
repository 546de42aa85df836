"""The check ``A @ x`` modulo 2**64, where AES expands each column of ``A`` from a public seed."""

import hashlib

import numpy as np
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from seawall.core._jit import Array, kernel, kernel_input, read_only
from seawall.core._vectors import integer_sum, load, store

_SHORT_BYTES = 14  # the rest of an AES block numbers the rows
_COLUMNS_AT_ONCE = 16  # so that they stay in the processor's cache


def public_key(purpose: str, public_seed: int) -> bytes:
    return hashlib.sha256(f"seawall {purpose} {public_seed:x}".encode()).digest()


class SisMatrix:
    """A column is named by a position: a row of bytes, of which trailing zeros are no part."""

    def __init__(self, rows: int, public_seed: int) -> None:
        self.rows = rows
        self._key = public_key("check", public_seed)
        self._blocks = -(-rows // 2)

    def times(self, positions: Array, weights: Array) -> Array:
        total = np.zeros(self.rows, np.uint64)
        is_long = positions[:, _SHORT_BYTES:].any(axis=1)
        if not is_long.all():
            self._add_short(total, positions[~is_long, :_SHORT_BYTES], weights[~is_long])
        if is_long.any():
            self._add_long(total, positions[is_long], weights[is_long])
        return total

    def _add_short(self, total: Array, positions: Array, weights: Array) -> None:
        """A block of the column encrypts the position and the block's number, under one key."""
        padded = np.zeros((len(positions), 16), np.uint8)
        padded[:, : positions.shape[1]] = positions
        words, factors = read_only(padded.view("<u8")), kernel_input(weights).view(np.uint64)
        cipher = Cipher(algorithms.AES(self._key[:16]), modes.ECB()).encryptor()
        stride = 2 * self._blocks
        # The last vector of a column may run two words past its end.
        plain = np.zeros(stride * min(len(words), _COLUMNS_AT_ONCE) + 2, np.uint64)
        columns = np.empty(len(plain) + 2, np.uint64)
        source, target = plain.data.cast("B"), columns.data.cast("B")
        encrypted = read_only(columns)
        for first in range(0, len(words), _COLUMNS_AT_ONCE):
            _number_blocks(words, first, stride, plain)
            cipher.update_into(source, target)
            _add_columns(encrypted, stride, factors, first, total)

    def _add_long(self, total: Array, positions: Array, weights: Array) -> None:
        """The column is the key stream of AES-256 under the position's SHA-256."""
        data, width = positions.tobytes(), positions.shape[1]
        factors = kernel_input(weights).view(np.uint64)
        nonce, zeros = bytes(12), bytes(16 * self._blocks)
        for first in range(0, len(positions), _COLUMNS_AT_ONCE):
            starts = range(first * width, len(data), width)[:_COLUMNS_AT_ONCE]
            keys = (hashlib.sha256(self._key + data[i : i + width].rstrip(b"\0")) for i in starts)
            # GCM is counter mode with a tag at the end, and takes half as long to set up.
            streams = b"".join([AESGCM(key.digest()).encrypt(nonce, zeros, None) for key in keys])
            _add_columns(np.frombuffer(streams, "<u8"), 2 * self._blocks + 2, factors, first, total)


@kernel
def _number_blocks(words: Array, first: int, stride: int, plain: Array) -> None:
    pair, step = np.empty(4, np.uint64), np.zeros(4, np.uint64)
    step[1] = step[3] = 2 << 48
    two_on = load(step, 0)
    for i in range(min(_COLUMNS_AT_ONCE, len(words) - first)):
        pair[0] = pair[2] = words[first + i, 0]
        pair[1], pair[3] = words[first + i, 1], words[first + i, 1] | np.uint64(1 << 48)
        blocks = load(pair, 0)
        for at in range(i * stride, (i + 1) * stride, 4):
            store(plain, at, blocks)
            blocks = integer_sum(blocks, two_on)


@kernel
def _add_columns(columns: Array, stride: int, factors: Array, first: int, total: Array) -> None:
    for i in range(min(_COLUMNS_AT_ONCE, len(factors) - first)):
        factor, column = factors[first + i], columns[i * stride :]
        # Before AVX-512, a 64-bit product costs several times as much as a sum.
        if factor == 1:
            for row in range(len(total)):
                total[row] += column[row]
        else:
            for row in range(len(total)):
                total[row] += factor * column[row]
