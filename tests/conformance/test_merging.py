import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seawall as sw
from tests import twins
from tests.conformance.cases import CASES
from tests.conformance.streams import streams


def shards_of(case, parts):
    template = case.make()
    shards = [template.spawn() for _ in parts]
    for shard, part in zip(shards, parts, strict=True):
        shard.update_many(case.column(part))
    return shards


@settings(max_examples=15)
@given(parts=st.lists(streams(most=2000), min_size=2, max_size=5), order=st.randoms())
def test_any_order_of_merges_keeps_the_guarantee(mergeable, parts, order):
    case = mergeable
    shards = shards_of(case, parts)
    while len(shards) > 1:
        order.shuffle(shards)
        other = shards.pop()
        before = other.to_bytes()
        assert shards[0].merge(other) is shards[0]
        assert other.to_bytes() == before
    assert shards[0].n == sum(map(len, parts))
    case.check(shards[0], twins.totals(np.concatenate(parts).tolist()))


@pytest.mark.parametrize("shape", ["chain", "tree"])
def test_many_merges_keep_the_bounds_on_error_and_size(mergeable, rng, shape):
    case, numbers = mergeable, rng.zipf(1.1, 128 * 300) % 10**9
    shards = shards_of(case, np.split(numbers, 128))
    while len(shards) > 1:
        if shape == "chain":
            shards[0].merge(shards.pop())
        else:
            shards = [a.merge(b) for a, b in zip(shards[::2], shards[1::2], strict=True)]
    direct, sizes = case.make(), []  # a table of counters fills and empties as it goes
    for part in np.split(numbers, 8):
        direct.update_many(case.column(part))
        sizes.append(len(direct.to_bytes()))
    case.check(shards[0], twins.totals(numbers.tolist()))
    assert len(shards[0].to_bytes()) <= 2 * max(sizes)


def test_an_empty_summary_is_the_identity_on_either_side(filled):
    contents = filled._record()
    for merged in (filled.spawn().merge(filled), filled.merge(filled.spawn())):
        record = merged._record()
        for each in (contents, record):
            each["state"].pop("coins", None)  # a seeded source moves on at each spawn
        np.testing.assert_equal(record, contents)


def test_a_merged_summary_shares_no_memory_with_the_other(case, filled):
    total = filled.spawn().merge(filled)
    before = total.to_bytes()
    filled.update_many(case.column(np.arange(5000)))
    assert total.to_bytes() == before


def test_a_spawn_is_empty_and_alike(filled):
    sibling = filled.spawn()
    assert (type(sibling), sibling.n) == (type(filled), 0)
    assert sibling._saved_parameters() == filled._saved_parameters()


@pytest.mark.parametrize("name", [name for name in CASES if not CASES[name].merges])
def test_a_summary_that_cannot_merge_says_why(name):
    first = CASES[name].make()
    second = first.spawn()
    for summary in (first, second):
        summary.update_many(CASES[name].column(np.arange(100_000)))
    before = first.to_bytes()
    with pytest.raises(sw.MergeError, match=r"cannot merge.*since"):
        first.merge(second)
    assert first.to_bytes() == before


def test_a_refused_merge_names_the_cause_and_changes_nothing(case, filled):
    stranger = sw.Distinct() if isinstance(filled, sw.Quantiles) else sw.Quantiles()
    refused = [
        (filled, "itself"),
        (stranger, type(stranger).__name__),
        ([1, 2], "list"),
        (case.with_other_parameters(), "differ in"),
    ]
    before = filled.to_bytes()
    for other, cause in refused:
        with pytest.raises(sw.MergeError, match=cause):
            filled.merge(other)
    assert filled.to_bytes() == before


def test_summaries_made_apart_merge_unless_they_are_keyed(case):
    first, second = case.unseeded(), case.unseeded()
    second.update(case.item(1))
    if case.is_keyed:
        with pytest.raises(sw.MergeError, match=r"hash keys.*spawn"):
            first.merge(second)
    else:
        assert first.merge(second).n == 1
