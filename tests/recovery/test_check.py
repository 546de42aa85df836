import hashlib
import math

import numpy as np
import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

import seawall as sw
from seawall.recovery._sis_check import SisMatrix
from seawall.recovery._sis_sizing import shortest_length_bits


def test_the_sizing_matches_published_figures():
    assert sw.sis_rows() == sw.sis_rows(128, 2**40) == 1222
    reached = [shortest_length_bits(b, 512, math.log2(12289)) for b in (411, 412)]
    assert reached[0] > math.log2(5834) >= reached[1]  # the forgery problem of Falcon-512


def test_more_strength_or_mass_takes_more_rows():
    assert sw.sis_rows(100) < sw.sis_rows() < sw.sis_rows(192) < sw.sis_rows(192, 2**50)
    assert sw.sis_rows(128, 1) * 64 >= 2 * 128


@pytest.mark.parametrize("arguments", [(31,), (257,), (128, 0), (128, 2**59 + 1), (128.0,)])
def test_impossible_sizes_are_refused(arguments):
    with pytest.raises(sw.InputError, match=r"security_bits|max_mass"):
        sw.sis_rows(*arguments)


def plain_column(position, rows, seed):
    key, position = hashlib.sha256(b"seawall check %x" % seed).digest(), position.rstrip(b"\0")
    if len(position) <= 14:
        blocks = [position.ljust(14, b"\0") + i.to_bytes(2, "little") for i in range(rows)]
        key = key[:16]
    else:
        blocks = [(i + 2).to_bytes(16) for i in range(rows)]
        key = hashlib.sha256(key + position).digest()
    stream = Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(b"".join(blocks))
    return np.frombuffer(stream, "<u8")[:rows].tolist()


@pytest.mark.parametrize("rows", [7, 600])
def test_the_product_is_that_of_the_plain_matrix(rng, rows):
    positions = rng.integers(1, 256, (70, 20), np.uint8)
    positions[np.arange(20) >= rng.integers(1, 21, (70, 1))] = 0
    weights = rng.integers(-(2**50), 2**50, 70)
    columns = np.array([plain_column(p.tobytes(), rows, 77) for p in positions], object)
    expected = weights.astype(object) @ columns % 2**64
    assert SisMatrix(rows, 77).times(positions, weights).tolist() == expected.tolist()


def test_no_two_keys_share_any_part_of_a_column():
    keys = [0, 1, 2**48, -1, 2**64 - 1, "", b"", b"\0", "a" * 13, "a" * 14, "a" * 13 + "b", 0.5]
    words = []
    for key in keys:
        vector = sw.SparseVector(1, 16)
        vector.update(key)
        words += vector._record()["state"]["check"].tolist()
    assert len(set(words)) == 1222 * len(keys)


def test_the_budget_counts_deletions_and_loses_nothing():
    vector = sw.SparseVector(2, max_mass=10)
    vector.update_many([1, 2, 2], [4, 2, -2])
    other = vector.spawn()
    other.update(3, 3)
    before = vector.to_bytes()
    for attempt in (
        lambda: vector.update(5, -3),
        lambda: vector.update_many([5, 5], [2, -2]),
        lambda: vector.merge(other),
        lambda: vector.subtract(other),
    ):
        with pytest.raises(sw.BudgetError, match="max_mass=10"):
            attempt()
    assert vector.to_bytes() == before
    vector.update(1, -2)
    assert vector.recover().value == {1: 2}


def test_a_generator_that_runs_out_of_budget_says_how_much_went_in():
    vector = sw.SparseVector(1, max_mass=100)
    with pytest.raises(sw.BudgetError, match="first 64 items"):
        vector.update_many(7 for _ in range(200))
    assert vector.recover().value == {7: 64}


def test_a_candidate_heavier_than_the_stream_is_rejected():
    vector = sw.SparseVector(1)
    vector.update(5, 10)
    vector._settled()
    vector._mass = 9
    assert vector.recover().status == "exceeds"


def test_the_public_seed_is_no_secret_and_must_agree():
    first, second = sw.SparseVector(2, public_seed=5), sw.SparseVector(2, public_seed=5)
    first.update("a")
    second.update("b")
    assert first.subtract(second).recover().value == {"a": 1, "b": -1}
    assert (first.guarantee.adversary, first.guarantee.basis) == ("white-box", "computational")
    with pytest.raises(sw.MergeError, match="public_seed"):
        first.merge(sw.SparseVector(2))
