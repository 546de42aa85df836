import datetime as dt
import uuid
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw
from seawall.counting import _counters
from tests import twins

ITEMS = st.integers(0, 12) | st.sampled_from(["", "a", "ab", "a" * 9, "a" * 9 + "b", b"a", (1, 2)])
STREAMS = st.lists(st.tuples(ITEMS, st.integers(1, 9)), min_size=1, max_size=120)


def hitters_of(items, weights=None, epsilon=0.001):
    summary = sw.HeavyHitters(epsilon)
    summary.update_many(items, weights)
    return summary


def plain_bounds(stream, keep):
    bounds, floor = {}, 0
    for item, weight in stream:
        if item not in bounds and len(bounds) == 2 * keep:
            floor = sorted((upper for _, upper in bounds.values()), reverse=True)[keep]
            bounds = {kept: pair for kept, pair in bounds.items() if pair[1] > floor}
        lower, upper = bounds.get(item, (0, floor))
        bounds[item] = lower + weight, upper + weight
    return {item: bounds.get(item, (0, floor)) for item, _ in stream}


@given(STREAMS)
def test_the_kernels_match_the_plain_twin(stream):
    summary = hitters_of(*zip(*stream, strict=True), epsilon=1 / 3)
    assert {item: summary.count(item)[1:] for item, _ in stream} == plain_bounds(stream, keep=3)


@given(st.lists(STREAMS, min_size=2, max_size=4))
def test_merged_bounds_hold_for_text_and_numbers(streams):
    total = sw.HeavyHitters(1 / 3)
    for stream in streams:
        total.merge(hitters_of(*zip(*stream, strict=True), epsilon=1 / 3))
    items, weights = zip(*(pair for stream in streams for pair in stream), strict=True)
    twins.check_heavy_hitters(sw.from_bytes(total.to_bytes()), twins.totals(items, weights))


def test_items_whose_hashes_collide_are_kept_apart(monkeypatch):
    monkeypatch.setattr(_counters, "hash_keys", lambda key, keys: np.zeros(keys.length, np.uint64))
    items = ["ab", "ac", b"ab", "abc", 1, 2, 0.5]
    summary = hitters_of(items, range(1, 8))
    assert [summary.count(item).value for item in items] == list(range(1, 8))


def test_it_returns_the_items_themselves():
    items = ["x" * 100_000, "é", b"\xff", -(2**63), 2**64 - 1, 10**30, 0.1, Decimal("0.1")]
    items += [(1, ("a", None)), uuid.UUID(int=7), dt.date(2024, 2, 29)]
    loaded = sw.from_bytes(hitters_of(items, range(len(items), 0, -1)).to_bytes())
    found = [hitter.item for hitter in loaded.top(99)]
    assert found == items
    assert list(map(type, found)) == list(map(type, items))


def test_a_long_stream_of_words(rng):
    words = [f"word {number}" for number in rng.zipf(1.1, 300_000)]
    summary = hitters_of(pa.array(words))
    twins.check_heavy_hitters(summary, twins.totals(words))
    assert [hitter.item for hitter in summary.top(3)] == ["word 1", "word 2", "word 3"]
    assert summary.nbytes < 250_000


def test_when_nothing_is_heavy_the_lists_are_empty_and_the_bounds_hold():
    summary = hitters_of(np.arange(100_000))
    assert summary.heavy(0.01) == summary.top() == []
    for item in (0, 50_000, 99_999):
        assert summary.count(item).lower <= 1 <= summary.count(item).upper <= 100
    assert sw.HeavyHitters().top() == sw.HeavyHitters().heavy(0.5) == []


def test_an_item_exactly_at_the_share_is_heavy():
    summary = hitters_of(["a", "b"], [7, 93])
    assert [hitter.item for hitter in summary.heavy(0.07)] == ["b", "a"]


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda summary: summary.heavy(1e-5), "may have been dropped"),
        (lambda summary: summary.heavy(5), "for 5%, pass 0.05"),
        (lambda summary: summary.top(-1), "whole number"),
        (lambda summary: summary.count(None), "missing"),
    ],
)
def test_a_question_with_no_answer_is_refused(ask, cause):
    with pytest.raises(sw.InputError, match=cause):
        ask(hitters_of(np.arange(100_000)))
