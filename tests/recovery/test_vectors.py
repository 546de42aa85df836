import datetime
import itertools
import math
import uuid
from collections import Counter
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw
from seawall.recovery._power_sums import Field

EDGE_KEYS = [0, 1, -1, 2**63 - 1, -(2**63), 2**63, 2**64 - 1]


def recovered(keys, weights, *arguments):
    vector = sw.SparseVector(*arguments)
    vector.update_many(keys, weights)
    return vector.recover()


@pytest.mark.parametrize(
    ("width", "keys", "count"), [(9, 9000, 5), (9, 250, 200), (33, 130, 700), (257, 800, 9)]
)
@pytest.mark.parametrize("byte", [None, 0x7F, 0x80, 0xFF])
def test_power_sums_are_those_of_plain_integers(rng, width, keys, count, byte):
    positions = rng.integers(0, 256, (keys, width), np.uint8)
    if byte is not None:  # the limbs that make the largest products
        positions[:] = np.resize([0xFF, 0xFF, byte], width)
    weights = rng.integers(-(2**59), 2**59, keys)
    field, expected = Field(width), []
    numbers, terms = field.integers(positions), weights.tolist()
    for _ in range(count):
        expected.append(sum(terms) % field.prime)
        terms = [term * x % field.prime for term, x in zip(terms, numbers, strict=True)]
    assert field.integers(field.power_sums(positions, weights, count)) == expected


@pytest.mark.parametrize("capacity", [1, 2, 3])
def test_every_small_vector(capacity):
    for weights in itertools.product([-1, 0, 2], repeat=6):
        counts = {key: w for key, w in zip(EDGE_KEYS, weights, strict=False) if w}
        expected = ("recovered", counts) if len(counts) <= capacity else ("exceeds", None)
        assert recovered(EDGE_KEYS[:6], weights, capacity) == expected


KEYS = st.one_of(
    st.sampled_from(EDGE_KEYS),
    st.integers(-(2**63), 2**63 - 1),
    st.text(max_size=5),
    st.binary(max_size=20),
    st.uuids(),
    st.floats(allow_nan=False),
    st.dates(),
)


@given(st.lists(st.tuples(KEYS, st.integers(-(2**30), 2**30)), max_size=30))
def test_at_capacity_and_one_beyond(updates):
    totals = Counter()
    for key, weight in updates:
        totals[key] += weight
    counts = {key: count for key, count in totals.items() if count}
    keys, weights = [key for key, _ in updates], [weight for _, weight in updates]
    assert recovered(keys, weights, max(1, len(counts)), 20) == ("recovered", counts)
    if len(counts) > 1:
        assert recovered(keys, weights, len(counts) - 1, 20) == ("exceeds", None)


def test_keys_come_back_as_given():
    keys = ["", b"", "a", b"a", b"a\0", "Ærø", uuid.UUID(int=0), bytes(32), b"\xff" * 32, 1.5]
    keys += [Decimal("0.1"), datetime.datetime(2024, 1, 2, 3), ("x", 1), 10**25]
    found = recovered(keys, None, len(keys), 32).value
    assert {(type(key), key) for key in found} == {(type(key), key) for key in keys}


@pytest.mark.parametrize("key", ["123456789", "ééééé", uuid.UUID(int=1), (1, 2)])
def test_a_long_key_is_refused_and_never_cut(key):
    vector = sw.SparseVector(3)
    vector.update("12345678")
    with pytest.raises(sw.InputError, match="key_bytes is 8"):
        vector.update(key)
    with pytest.raises(sw.InputError, match="key_bytes is 8"):
        vector.update_many([1, key])
    assert vector.recover().value == {"12345678": 1}


def test_missing_keys_are_counted_apart():
    vector = sw.SparseVector(1)
    vector.update_many(pa.array([None, 4, None]), [5, 2, -1])
    vector.update(math.nan)
    assert (vector.recover().value, vector.n, vector.missing) == ({4: 2}, 2, 5)


@pytest.mark.slow
def test_a_million_keys_come_and_go(rng):
    keys = rng.integers(-(2**63), 2**63, 1_000_000)
    vector = sw.SparseVector(1000)
    vector.update_many(keys)
    vector.update_many(keys[1000:], np.full(999_000, -1))
    assert vector.recover().value == dict.fromkeys(keys[:1000].tolist(), 1)
    assert vector.nbytes < len(vector.to_bytes()) <= 64 * 1024
    vector.update(0)
    assert vector.recover().status == "exceeds"


def test_an_answer_belongs_to_the_caller():
    vector = sw.SparseVector(2)
    vector.update(1)
    vector.recover().value.clear()
    assert vector.recover().value == {1: 1}


def test_support_size_is_exact_and_then_bounded():
    support = sw.SupportSize(5)
    for size in range(1, 8):
        support.update(size, 3)
        assert support.estimate() == ((size,) * 3 if size <= 5 else (6, 6, 3 * size))


@pytest.mark.parametrize("key", [-1, 10, 0.5, "a"])
def test_support_size_keeps_to_its_universe(key):
    support = sw.SupportSize(2, universe_size=10)
    for attempt in (lambda: support.update(key), lambda: support.update_many([1, key])):
        with pytest.raises(sw.InputError, match="universe_size"):
            attempt()
    support.update_many([0, 9.0, np.int8(3)], [50] * 3)
    assert support.estimate() == (3, 3, 10)
