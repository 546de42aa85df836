"""Any way of feeding a summary earns the same guarantee, and bad input changes nothing."""

import math
import threading
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seawall as sw
from seawall.core._catalog import resolve
from tests import twins
from tests.conformance.cases import CASES
from tests.conformance.streams import streams


@settings(max_examples=15)
@given(numbers=streams(most=1500), data=st.data())
def test_batches_and_single_updates_agree(case, numbers, data):
    cuts = sorted(data.draw(st.lists(st.integers(0, len(numbers)), max_size=4)))
    single, whole, split, generated = (case.make() for _ in range(4))
    for item in case.items(numbers):
        single.update(item)
    whole.update_many(case.items(numbers))
    generated.update_many(iter(case.items(numbers)))
    for part in np.split(numbers, cuts):
        split.update_many(case.column(part))
    for summary in (single, whole, split, generated):
        assert summary.n == len(numbers)
        case.check(summary, twins.totals(numbers.tolist()))
    if not (case.draws_coins or case.rounds):
        assert single.to_bytes() == whole.to_bytes() == generated.to_bytes()


@settings(max_examples=15)
@given(numbers=streams(most=1000), seed=st.integers(0, 99), fractional=st.booleans())
def test_weights_count_as_repeats(case, numbers, seed, fractional):
    numbers = numbers[: case.longest]
    choices = [0, 0.5, 1, 2.25, 1e6] if fractional and case.takes_fractions else [0, 1, 3, 10**9]
    weights = np.random.default_rng(seed).choice(choices, len(numbers))
    batched, single = case.make(), case.make()
    batched.update_many(case.column(numbers), weights)
    for item, weight in zip(case.items(numbers), weights.tolist(), strict=True):
        single.update(item, weight)
    for summary in (batched, single):
        assert summary.n == weights.sum()
        case.check(summary, twins.totals(numbers.tolist(), weights.tolist()))


def test_empty_batches_and_zero_weights_change_nothing(case, filled):
    counts = filled.n
    for batch in ([], iter([]), case.column(np.empty(0, np.int64))):
        filled.update_many(batch)
    filled.update(case.item(-5), 0)
    fresh = case.make()
    fresh.update_many(case.items([1, 2]), [0, 0.0])
    assert (filled.n, fresh.n) == (counts, 0)
    case.check(fresh, twins.totals([]))


@pytest.mark.parametrize("weight", [-1, -0.5, math.nan, math.inf, None, "2", 2**63, 1j])
def test_a_bad_weight_changes_nothing(case, filled, weight):
    if case.takes_deletions and weight == -1:
        weight = -(2**63)
    before = filled.to_bytes()
    with pytest.raises(sw.InputError, match="weight"):
        filled.update(case.item(1), weight)
    with pytest.raises(sw.InputError, match="weight"):
        filled.update_many(case.items([1, 2]), [1, weight])
    assert filled.to_bytes() == before


@pytest.mark.parametrize("length", [1, 3])
@pytest.mark.parametrize("container", [list, iter, np.array])
def test_weights_of_the_wrong_length_change_nothing(case, filled, length, container):
    before = filled.to_bytes()
    with pytest.raises(sw.InputError, match="weights"):
        filled.update_many(case.items([1, 2]), container([1] * length))
    assert filled.to_bytes() == before


def test_a_fault_late_in_a_long_batch_changes_nothing(case, filled):
    before = filled.to_bytes()
    with pytest.raises(sw.InputError, match="object"):
        filled.update_many([*case.items(range(70_000)), case.bad_item])
    with pytest.raises(sw.InputError, match="object"):
        filled.update(case.bad_item)
    weights = np.append(np.arange(199_999), -0.5 if case.takes_deletions else -1)
    with pytest.raises(sw.InputError, match="whole" if case.takes_deletions else "negative"):
        filled.update_many(case.column(np.arange(200_000)), weights)
    assert filled.to_bytes() == before


def test_a_fault_in_a_generator_says_how_much_went_in(case):
    summary = case.make()
    with pytest.raises(sw.InputError, match="only the first") as caught:
        summary.update_many(iter([*case.items(range(5000)), case.bad_item]))
    assert f"first {summary.n:,} items" in str(caught.value)


def test_a_generator_that_fails_keeps_what_it_gave(case):
    def failing():
        yield from case.items(range(100))
        raise OSError("the connection dropped")

    summary = case.make()
    with pytest.raises(OSError, match="dropped"):
        summary.update_many(failing())
    assert summary.n == 100


@pytest.mark.parametrize("batch", ["abc", b"abc", 5, None, {"a": 1}])
def test_what_is_not_a_batch_is_refused(filled, batch):
    with pytest.raises(sw.InputError, match=r"batch|iterable"):
        filled.update_many(batch)


def test_totals_near_the_limit_are_exact_or_refused(case):
    summary = case.make()
    sibling = summary.spawn()
    limit = case.max_mass or 2**63 - 1
    weights = [limit // 2 + 1, limit - limit // 2 - 2]
    errors = (sw.BudgetError,) * 2 if case.max_mass else (sw.InputError, sw.MergeError)
    cause = "max_mass" if case.max_mass else r"2\*\*63"
    summary.update_many(case.items([1, 2]), weights)
    summary.update(case.item(3))
    sibling.update(case.item(4))
    before = summary.to_bytes()
    with pytest.raises(errors[0], match=cause):
        summary.update(case.item(4))
    with pytest.raises(errors[1], match=cause):
        summary.merge(sibling)
    assert summary.n == sw.from_bytes(before).n == limit
    assert summary.to_bytes() == before
    case.check(summary, twins.totals([1, 2, 3], [*weights, 1]))


def test_changing_an_array_afterwards_has_no_effect(case):
    numbers, weights = np.arange(20), np.full(20, 2)
    summary = case.make()
    summary.update_many(case.column(numbers), weights)
    numbers[:], weights[:] = -1, 0
    case.check(summary, twins.totals(range(20), [2] * 20))


@pytest.mark.slow
def test_memory_is_bounded_however_large_the_batch(case, rng):
    summary = case.unseeded()
    summary.update_many(case.column(rng.integers(0, 2**40, 200_000)))
    batch = case.column(rng.integers(0, 2**40, 400_000 if case.is_slow else 4_000_000))
    tracemalloc.start()
    try:
        summary.update_many(batch)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < (32_000_000 if case.is_slow else batch.nbytes / 4)
    assert 0 < summary.nbytes <= case.most_bytes
    assert len(summary.to_bytes()) <= case.most_bytes


def test_threads_lose_no_update(case):
    summary, faults = case.make(), []

    def feed(start):
        try:
            for first in range(start, start + 1200, 100):
                for item in case.items(range(first, first + 50)):
                    summary.update(item)
                summary.update_many(case.column(np.arange(first + 50, first + 100)))
                sw.from_bytes(summary.to_bytes())
        except Exception as fault:
            faults.append(fault)

    threads = [threading.Thread(target=feed, args=(1200 * i,)) for i in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert not faults
    assert summary.n == 4800
    case.check(summary, twins.totals(range(4800)))


@pytest.mark.parametrize("name", [name for name in CASES if hasattr(resolve(name), "subtract")])
def test_deleting_and_subtracting_undo_exactly(name, rng):
    case, passing = CASES[name], rng.integers(0, 10**6, 2000)
    plain = case.make()
    deleted, subtracted, other = plain.spawn(), plain.spawn(), plain.spawn()
    for summary in (deleted, subtracted, other):
        summary.update_many(case.column(passing))
    for summary in (plain, deleted, subtracted):
        summary.update_many(case.items([5, 5, 9]))
    deleted.update_many(case.column(passing[100:]), np.full(1900, -1))
    for item in case.items(passing[:100]):
        deleted.update(item, -1)
    before = other.to_bytes()
    assert subtracted.subtract(other) is subtracted
    assert other.to_bytes() == before
    for summary in (deleted, subtracted):
        assert (summary.n, summary.mass) == (3, 4003)
        np.testing.assert_equal(summary._state(), plain._state())
        case.check(summary, twins.totals([5, 5, 9]))
    assert sw.from_bytes(plain.spawn().subtract(plain).to_bytes()).n == -3
