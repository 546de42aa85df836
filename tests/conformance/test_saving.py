import copy
import gc
import pickle
import random
import stat
import types

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seawall as sw
from seawall.core import _format
from seawall.core._coins import Coins
from tests import twins
from tests.conformance.streams import streams

COPIERS = {
    "bytes": lambda summary: sw.from_bytes(summary.to_bytes()),
    "pickle": lambda summary: pickle.loads(pickle.dumps(summary)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
}


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_is_equal_and_independent(case, filled, copier):
    for original in (case.make(), filled):
        before = original.to_bytes()
        twin = COPIERS[copier](original)
        assert (type(twin), twin.guarantee) == (type(original), original.guarantee)
        assert twin.to_bytes() == before
        twin.update_many(case.column(np.arange(2000)))
        assert original.to_bytes() == before


@settings(max_examples=12)
@given(steps=st.lists(st.tuples(streams(most=900), st.sampled_from(list(COPIERS))), max_size=5))
def test_stopping_to_query_save_and_load_makes_no_difference(case, steps):
    resumed, steady, seen = case.make(), case.make(), []
    for numbers, copier in steps:
        for summary in (resumed, steady):
            summary.update_many(case.column(numbers))
        seen += numbers.tolist()
        for summary in (resumed, steady)[: 1 + case.switches]:
            case.check(summary, twins.totals(seen))
        resumed = COPIERS[copier](resumed)
    assert resumed.to_bytes() == steady.to_bytes()


def test_a_file_with_a_key_is_private(case, filled, tmp_path):
    path = tmp_path / "saved"
    path.touch()
    path.chmod(0o644)
    filled.save(path)
    assert sw.load(path).to_bytes() == filled.to_bytes()
    assert stat.S_IMODE(path.stat().st_mode) == (0o600 if case.is_keyed else 0o644)


def test_every_truncation_and_changed_byte_is_refused(case):
    summary = case.make()
    summary.update_many(case.items([1, 2, 3]))
    data = summary.to_bytes()
    for at in range(len(data)):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]):
            with pytest.raises(sw.FormatError):
                sw.from_bytes(damaged)


def places_in(tree):
    for name, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        yield tree, name
        if isinstance(value, dict | list):
            yield from places_in(value)


def impossible_versions_of(value):
    yield from (None, -1, 0, 2**62, 0.5, "x", [], {})
    if isinstance(value, np.ndarray):
        yield from (value[1:], value[::-1], np.tile(value, 2), value[None], np.zeros_like(value))
        yield np.full_like(value.view(np.uint8), 255).view(value.dtype)


def test_impossible_contents_are_refused_or_harmless(case, filled):
    tree, refused = _format.unpack(filled.to_bytes()), 0
    for holder, name in list(places_in(tree)):
        original = holder[name]
        for holder[name] in impossible_versions_of(original):
            try:
                loaded = sw.from_bytes(_format.pack(tree))
            except sw.FormatError:
                refused += 1
            else:
                n = loaded.n
                loaded.update_many(case.column(np.arange(300)))
                assert loaded.n == n + 300
        holder[name] = original
    assert refused > 50


def reachable_from(root):
    seen, waiting = set(), [root]
    while waiting:
        value = waiting.pop()
        if id(value) not in seen and not isinstance(value, type | types.ModuleType):
            seen.add(id(value))
            yield value
            waiting += [] if callable(value) else gc.get_referents(value)


def test_no_coins_are_in_the_state(case):
    numbers = np.arange(50_000)
    summary = case.unseeded()
    summary.update_many(case.column(numbers))
    generators = Coins | random.Random | np.random.RandomState | np.random.Generator
    for value in reachable_from(summary):
        assert not isinstance(value, generators | np.random.BitGenerator)
        assert not type(value).__module__.startswith("cryptography")
    twin = copy.deepcopy(summary)
    for each in (summary, twin):
        random.seed(0)
        np.random.seed(0)  # noqa: NPY002
        each.update_many(case.column(-numbers))
    # Fresh coins agree on 50,000 items with a chance far below 1e-6.
    assert (summary.to_bytes() != twin.to_bytes()) == case.draws_coins
