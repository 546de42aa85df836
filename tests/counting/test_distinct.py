import copy
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw
from seawall.counting import _distinct
from seawall.counting._distinct_sizing import Sizing, sizing
from seawall.counting._hash_set import HashSet
from seawall.counting._registers import Registers

HASHES = st.lists(
    st.builds(lambda h, zeros: h >> zeros, st.integers(0, 2**64 - 1), st.integers(0, 64)),
    max_size=200,
)


def test_it_is_exact_up_to_the_documented_limit():
    summary = sw.Distinct()
    summary.update_many(np.tile(np.arange(12_288), 2))
    assert summary.estimate() == (12_288, 12_288, 12_288)


def test_it_never_reports_more_than_the_items_seen():
    for seed in range(20):
        summary = sw.Distinct(0.1, seed=seed)
        summary.update_many(np.arange(5000), np.full(5000, 9))
        assert summary.estimate().upper == 5000


def test_the_default_size_is_within_160_kib():
    summary = sw.Distinct()
    for start in range(0, 40_000, 1000):
        summary.update_many(np.arange(start, start + 1000))
        assert max(summary.nbytes, len(summary.to_bytes())) <= 160 * 1024


def test_repeats_and_order_change_no_answer(rng):
    first, items = sw.Distinct(), rng.integers(0, 30_000, 200_000)
    second = first.spawn()
    first.update_many(items)
    second.update_many(np.tile(np.unique(items), 2))
    assert first.estimate() == second.estimate()


def test_asking_after_every_update_changes_nothing(rng):
    items = [*rng.integers(-(2**63), 2**63, 40_000).tolist(), 2**63, 0.5, None]
    items += ["é" * (i % 20) + str(i) for i in range(40_000)]
    asked, batched = sw.Distinct(0.1, seed=1), sw.Distinct(0.1, seed=1)
    for item in items:
        asked.update(item)
        asked.estimate()
    batched.update_many(items)
    assert (asked.to_bytes(), asked.estimate()) == (batched.to_bytes(), batched.estimate())


def test_merging_shards_equals_one_stream():
    whole = sw.Distinct()
    shards = [whole.spawn() for _ in range(3)]
    whole.update_many(np.arange(60_000))
    for shard, part in zip(shards, np.split(np.arange(60_000), [100, 10_000]), strict=True):
        shard.update_many(part)
    assert shards[0].merge(shards[1]).merge(shards[2]).to_bytes() == whole.to_bytes()


def streams_that_stray(trials):
    strayed = 0
    for seed in range(trials):
        summary, seen, holds = sw.Distinct(0.07, 0.01, seed=seed), 0, True
        for count in np.geomspace(100, 300_000, 150).astype(int):
            summary.update_many(np.tile(np.arange(seen, count), 2))
            value, lower, upper = summary.estimate()
            holds &= lower <= count <= upper and abs(value - count) <= 0.07 * count
            seen = count
        strayed += not holds
    return strayed


def test_the_interval_holds_at_every_moment():
    """Seeded. With fresh keys, more than 8 of 100 would stray with a chance below 1e-6."""
    assert streams_that_stray(100) <= 8


def test_an_interval_sized_for_one_moment_would_not(monkeypatch):
    for_one_moment = Sizing(4096, math.exp(2 * 0.761 / 64))
    monkeypatch.setattr(_distinct, "sizing", lambda epsilon, delta: for_one_moment)
    assert streams_that_stray(100) > 8


def inflation(target, twin):
    """Estimate over truth, for the items that moved the twin's answer."""
    moved, last = [], 0
    for item in range(60_000):
        twin.update(item)
        if (answer := twin.estimate().value) != last:
            moved.append(item)
        last = answer
    target.update_many(moved * 10)
    return target.estimate().value / len(moved)


def test_what_is_learnt_transfers_only_with_the_key():
    target = sw.Distinct(0.1, seed=1)
    assert abs(inflation(copy.copy(target), sw.Distinct(0.1, seed=2)) - 1) <= 0.1
    assert inflation(target, target.spawn()) > 2


@pytest.mark.parametrize("epsilon", [0.9, 0.1, 0.01, 0.0005])
def test_a_smaller_delta_never_gives_a_smaller_sketch(epsilon):
    sizes = [sizing(epsilon, delta) for delta in (0.9, 0.01, 1e-9)]
    assert sorted(size.registers for size in sizes) == [size.registers for size in sizes]
    assert all(1 < size.stretch <= 1 + epsilon for size in sizes)


@pytest.mark.parametrize(
    "arguments",
    [{"epsilon": 0}, {"epsilon": 1}, {"epsilon": 1e-9}, {"delta": math.nan}, {"seed": "x"}],
)
def test_bad_parameters_are_named(arguments):
    with pytest.raises(sw.InputError, match=next(iter(arguments))):
        sw.Distinct(**arguments)


def plain_levels(hashes, bits):
    levels = [set() for _ in range(2**bits)]
    for value in hashes:
        levels[value % 2**bits].add(65 - bits - (value >> bits).bit_length())
    return levels


def plain_registers(hashes, bits):
    return [
        4 * max(seen) + 2 * (max(seen) - 1 in seen) + (max(seen) - 2 in seen) if seen else 0
        for seen in plain_levels(hashes, bits)
    ]


@given(HASHES, HASHES, st.booleans())
def test_registers_match_the_plain_twin(first, second, is_followed):
    added, other = Registers(np.zeros(4, np.uint8)), Registers(np.zeros(4, np.uint8))
    if is_followed:
        added.estimate()
    added.add(np.array(first, np.uint64))
    assert added.values.tolist() == plain_registers(first, 2)
    assert added.estimate() == Registers(added.values.copy()).estimate()
    other.add(np.array(second, np.uint64))
    added.merge(other)
    assert added.values.tolist() == plain_registers(first + second, 2)
    assert added.are_possible()


@pytest.mark.parametrize("count", [10, 300, 20_000])
def test_the_estimate_is_the_likeliest_count(rng, count):
    hashes = rng.integers(0, 2**64, count, np.uint64)
    registers = Registers(np.zeros(64, np.uint8))
    registers.add(hashes)

    def log_likelihood(items):
        total = 0
        for seen in plain_levels(hashes.tolist(), 6):
            for level in range(max(1, max(seen, default=0) - 2), 59):
                load = items / 64 / 2**level
                total += math.log(-math.expm1(-load)) if level in seen else -load
        return total

    best = registers.estimate()
    assert log_likelihood(best * 0.999) < log_likelihood(best) > log_likelihood(best * 1.001)


@given(HASHES)
def test_the_hash_set_matches_a_set(hashes):
    table = HashSet(most_slots=128)
    taken = table.add(np.array(hashes, np.uint64))
    assert set(table.members().tolist()) == {max(value, 1) for value in hashes[:taken]}
    assert taken == len(hashes) or table.size == table.limit


@pytest.mark.parametrize("item", [int, "user-{}".format, lambda i: "é" * (i % 20) + str(i)])
def test_asking_after_every_update_gives_the_answers_of_a_batch(rng, item):
    items = [item(number) for number in rng.integers(-4000, 4000, 9000).tolist()]
    asked, batched = sw.Distinct(0.05, seed=1), sw.Distinct(0.05, seed=1)
    for start in range(0, len(items), 50):
        for one in items[start : start + 50]:
            asked.update(one)
            answer = asked.estimate()
        batched.update_many(items[start : start + 50])
        assert answer == batched.estimate()
    assert asked.to_bytes() == batched.to_bytes()
