"""The races of verified recovery, against the floors that AES and root finding set."""

import copy
import math

import flint
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

import seawall as sw
from benchmarks.counting import in_a_batch
from benchmarks.timing import Entrant, Finish, Race

COLUMNS_AT_ONCE = 16


def races(length, rng):
    keys = rng.integers(-(2**63), 2**63, max(1000, length // 10))

    def bare_aes():
        cipher = Cipher(algorithms.AES(bytes(16)), modes.ECB()).encryptor()
        source = bytes(8 * sw.sis_rows() * COLUMNS_AT_ONCE)
        target = bytearray(len(source) + 16)
        for _ in range(len(keys) // COLUMNS_AT_ONCE):
            cipher.update_into(source, target)
        return Finish(None)

    yield Race(
        "SparseVector(100), distinct keys",
        len(keys),
        lambda: Finish(None, in_a_batch(sw.SparseVector(100), keys)),
        [Entrant("AES alone", bare_aes, 1 / 2.5)],
        lambda answer: 0,
    )

    full = in_a_batch(sw.SparseVector(1000), keys[:1000])
    ring = flint.fmpz_mod_poly_ctx(full._field.prime)
    product = math.prod(ring([-key, 1]) for key in keys[:1000].tolist())
    yield Race(
        "SparseVector(1000).recover",
        1000,
        lambda: Finish(copy.copy(full).recover().value, full),
        [Entrant("FLINT's roots alone", lambda: Finish(product.roots()), 1 / 2)],
        lambda found: 1 - len(found) / 1000,
    )
