import copy
import pickle

import numpy as np
import pytest

from seawall.core._coins import Coins, CoinSource
from seawall.core._secrets import Secret


def test_the_stream_is_aes():
    # AES-128 of the zero block under the zero key.
    assert Coins(bytes(16)).words(2).tobytes().hex() == "66e94bd4ef8a2c3b884cfa59ca342b2e"


def test_coins_cannot_be_copied():
    for copier in (pickle.dumps, copy.deepcopy):
        with pytest.raises(TypeError, match="never"):
            copier(Coins(bytes(16)))


def test_an_unseeded_source_holds_nothing():
    source = CoinSource()
    assert source.fresh().words(2).tolist() != source.fresh().words(2).tolist()
    assert source.state() == {"seed": None, "merged_seeded": False}


def test_a_seeded_source_repeats_and_its_spawns_differ():
    def draws(source):
        sources = [source, source, source.spawn(), source.spawn()]
        return [int(each.fresh().words(1)[0]) for each in sources]

    assert draws(CoinSource(5)) == draws(CoinSource(5))
    assert len({*draws(CoinSource(5)), *draws(CoinSource(6))}) == 8


def test_integers_are_uniform_where_a_remainder_would_not_be():
    """Seeded. A quarter of all words are unfair at this limit."""
    limit, count = 3 * 2**61, 100_000

    def is_uniform(draws):
        return abs(np.mean(draws < 2**62) - 2 / 3) < 0.01

    assert is_uniform(Coins(bytes(16)).below(np.full(count, limit)))
    assert not is_uniform(Coins(bytes(16)).words(count) % np.uint64(limit))


def test_uniform_floats_avoid_both_ends(monkeypatch):
    coins = Coins(bytes(16))
    monkeypatch.setattr(coins, "words", lambda count: np.array([0, 2**64 - 1], np.uint64))
    low, high = coins.uniform(2)
    assert 0 < low < high < 1


def test_keys_are_fresh_and_never_shown():
    secret = Secret.new()
    assert len(secret.key) == 16
    assert secret.key != Secret.new().key
    assert repr(secret.key) not in repr(secret)
