"""Each kernel against a plain twin."""

from collections import Counter

import numpy as np
import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from scipy import stats

from seawall.core._secrets import Secret
from seawall.moments._buckets import Buckets
from seawall.moments._draws import draws
from seawall.moments._priority_bank import _keep_largest
from seawall.moments._stable_bank import StableBank
from seawall.moments._stable_law import stable_law
from seawall.moments._totals import Totals


@pytest.mark.parametrize(("keys", "blocks"), [(1, 3), (5, 2), (20_000, 1), (3, 9000)])
def test_draws_are_aes_of_the_key_the_copy_and_the_block(keys, blocks, rng):
    secret, generations = Secret.new(1), np.array([0, 7, 2**30])
    fingerprints = rng.integers(0, 2**64, keys, dtype=np.uint64)
    found = np.zeros((3, keys, 16 * blocks), np.uint8)
    for copies, part, drawn in draws(secret, fingerprints, generations, blocks):
        found[copies, part] = drawn
    cipher = Cipher(algorithms.AES(secret.derive(b"draws").key), modes.ECB()).encryptor()
    plain = [
        (key, generation << 24 | block)
        for generation in generations.tolist()
        for key in fingerprints.tolist()
        for block in range(blocks)
    ]
    assert found.tobytes() == cipher.update(np.array(plain, "<u8").tobytes())


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("buckets", [Buckets(5, 16), Buckets(3, 2**16)])
def test_buckets(buckets, signed, rng):
    drawn = rng.integers(0, 256, (200, 16 * buckets.blocks), np.uint8)
    words = drawn.view("<u2" if buckets.width == 16 else "<u4")[:, : buckets.depth].astype(int)
    places, signs = words % buckets.width, 1 - 2 * (words // buckets.width % 2) * signed
    weights, rows = rng.integers(-9, 9, 200), np.arange(buckets.depth)
    counters, expected = np.zeros(buckets.size, np.int64), np.zeros(buckets, np.int64)
    buckets.add(counters, drawn, weights, signed)
    np.add.at(expected, (rows, places), signs * weights[:, None])
    assert counters.tolist() == expected.ravel().tolist()
    assert (buckets.read(counters, drawn, signed) == expected[rows, places] * signs).all()
    assert buckets.second_moment(counters) == np.median(np.square(expected).sum(axis=1))
    if signed:
        medians = np.median(expected[rows, places] * signs, axis=1)
        assert (buckets.medians(counters, drawn) == medians).all()


def test_totals(rng):
    keys, weights = rng.integers(0, 300, 2000).astype(np.uint64) * 64, rng.integers(-5, 5, 2000)
    totals, expected = Totals(200), Counter()
    done = totals.add(keys, weights)
    for key, weight in zip(keys[:done], weights, strict=False):
        expected[key] += weight
    assert dict(zip(*totals.contents(), strict=True)) == dict(expected)
    assert len(expected) == 200
    assert keys[done] not in expected


@pytest.mark.parametrize("p", [0.3, 1.5])
def test_the_stable_law_is_scipys_and_a_counter_follows_it(p, rng):
    chances = np.array([0.9, 0.5, 0.1, 0.01])
    sizes = np.exp(stable_law(p).size_passed_with(chances) / p)
    np.testing.assert_allclose(2 * stats.levy_stable.sf(sizes, p, 0), chances, rtol=2e-3)
    bank = StableBank(p, 100_003)
    copy, drawn = np.zeros(bank.size), rng.integers(0, 256, (1, 16 * bank.blocks), np.uint8)
    bank.add(copy, drawn, np.zeros(1), np.array([3]))
    np.testing.assert_allclose((copy[:, None] > 3 * sizes).mean(axis=0), chances / 2, atol=0.006)


def test_the_largest_priorities_are_kept(rng):
    held, best = np.zeros((3, 10)), {}
    for _ in range(20):
        labels = np.sort(rng.choice(50, 8, replace=False)) + 1.0
        scaled = np.array([best.get(label, 0) for label in labels]) + rng.random(8)
        best |= dict(zip(labels, scaled, strict=True))
        _keep_largest(held, np.stack([labels, scaled, labels / 100]))
    assert held[0].tolist() == sorted(sorted(best, key=best.get)[-10:])
    assert held[1].tolist() == [best[label] for label in held[0]]
