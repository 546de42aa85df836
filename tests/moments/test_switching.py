import copy
import os
import random
from collections import Counter

import numpy as np
import pytest

import seawall as sw
from tests.conformance.cases import check_moment

pytestmark = pytest.mark.usefixtures("repeatable")


@pytest.mark.parametrize(
    ("make", "order", "length"),
    [
        (sw.SwitchingDistinct, 0, 60_000),
        (lambda: sw.Moment(0.5, 0.4), 0.5, 6000),
        (lambda: sw.Moment(1), 1, 6000),
        (lambda: sw.Moment(1.5, 0.4), 1.5, 6000),
        (lambda: sw.Moment(2), 2, 60_000),
        (lambda: sw.Moment(3, 0.5, max_keys=4000), 3, 20_000),
        (lambda: sw.SketchSwitching(lambda: sw.Distinct(0.05)), 0, 60_000),
        (lambda: sw.SketchSwitching(lambda: sw.classic.AMS(0.15), 0.5), 2, 6000),
    ],
)
def test_every_checkpoint_of_a_skewed_stream_is_within_bounds(make, order, length, rng):
    summary, counts, stream = make(), Counter(), rng.zipf(1.3, length) % 10**9
    for part in np.split(stream, np.geomspace(1, length, 60).astype(int)):
        summary.update_many(part)
        counts.update(part.tolist())
        check_moment(summary, counts, order)


def test_a_ring_outlasts_many_laps():
    summary, counts = sw.Moment(2, 0.5), Counter()
    for step in range(90):
        weight, keys = round(1.35**step), range(150 * step, 150 * step + 300)
        summary.update_many(keys, [weight] * 300)
        counts.update(dict.fromkeys(keys, weight))
        check_moment(summary, counts)
    assert summary._switch.active > 2 * summary._switch.plan.copies


@pytest.mark.parametrize("p", [1.5, 2])
def test_deletions_are_followed_until_the_flips_run_out(p):
    summary, counts = sw.Moment(p, 0.5, flips=4, max_queries=100), Counter()
    with pytest.raises(sw.InputError, match="flips="):
        sw.Moment(p).update("a", -1)
    for weight in (9, -8, 20, -22):
        summary.update_many(range(300), [weight] * 300)
        counts = Counter(dict.fromkeys(range(300), counts[0] + weight))
        check_moment(summary, Counter({key: abs(count) for key, count in counts.items()}), p)
    summary.update(0)
    for spent in (summary, sw.from_bytes(summary.to_bytes())):
        with pytest.raises(sw.BudgetError, match="every copy has been exposed"):
            spent.estimate()


def test_more_keys_than_were_promised_are_refused():
    summary = sw.Moment(3, 0.6, max_keys=1000)
    summary.update_many(range(2000))
    with pytest.raises(sw.BudgetError, match="max_keys"):
        summary.estimate()


def test_above_the_second_order_size_grows_as_a_power_of_the_keys():
    sizes = [sw.Moment(4, 0.9, max_keys=keys)._bank.size for keys in (2**16, 2**24)]
    assert 8 <= sizes[1] / sizes[0] <= 32  # 256**(1 - 2 / 4), within a power of two


def test_nothing_public_moves_while_the_answer_is_frozen():
    first, second = sw.Moment(2, 0.5), sw.Moment(2, 0.5)
    answers = set()
    for summary in (first, second):
        summary.update_many(range(5000))
    for item in range(5000, 5100):
        answers.add(first.estimate())
        for summary in (first, second):
            summary.update(item)
        assert (repr(first), first.nbytes) == (repr(second), second.nbytes)
    assert len(answers) == 1


def test_shards_merge_only_if_no_answer_has_exposed_a_copy():
    total = sw.Moment(2, 0.5)
    total.update_many(range(1000))
    total.estimate()
    quiet, asked = total.spawn(), total.spawn()
    for shard in (quiet, asked):
        shard.update_many(range(500, 5000))
    asked.estimate()
    with pytest.raises(sw.MergeError, match="exposed"):
        total.merge(asked)
    check_moment(total.merge(quiet), Counter([*range(1000), *range(500, 5000)]))


def test_the_default_second_moment_fits_in_16_mib():
    summary = sw.Moment(2, epsilon=0.2)
    summary.update_many(np.arange(300_000))
    assert summary.nbytes <= 16 * 2**20


class Noisy:
    """A count that is off by its own secret factor, and that logs each value given."""

    def __init__(self):
        self.count, self.factor = 0, random.Random(os.urandom(8)).uniform(0.95, 1.05)

    def update(self, item, weight=1):
        self.count += weight + 0 * item

    def estimate(self):
        return self.count * self.factor


def switching(**plan):
    return sw.SketchSwitching(Noisy, copy_epsilon=0.05, copy_delta=1e-6, **plan)


@pytest.mark.parametrize("plan", [{"largest": 3000}, {"order": 1}, {"flips": 100}])
def test_any_estimator_is_switched_and_no_copy_is_exposed_twice(plan):
    summary, answers, exposed = switching(**plan), [None], []
    for count in range(1, 3000):
        summary.update(0)
        active = summary._copies.held[summary._switch.active % summary.copies]
        answers.append(answer := summary.estimate())
        exposed += [active] * (answer != answers[-2])
        assert answer.lower <= count <= answer.upper
        assert abs(answer.value - count) <= 0.2 * count
    assert len(set(exposed)) == len(exposed) == summary._switch.active
    assert copy.copy(summary).estimate() == answer


def test_copies_sized_for_a_largest_value_run_out():
    summary = switching(largest=10)
    for step in range(summary.copies):
        summary.update(0, 2**step)
        summary.estimate()
    summary.update(0)
    with pytest.raises(sw.BudgetError, match="largest"):
        summary.estimate()


def test_an_item_that_an_estimator_refuses_harms_no_copy():
    summary = switching(order=1)
    for batch in ([1, None], [*range(500), None]):
        with pytest.raises(TypeError):
            summary.update_many(batch)
    assert summary.n == 0 == sum(held.count for held in summary._copies.held)
    with pytest.raises(sw.InputError, match="cannot be saved"):
        summary.to_bytes()
    with pytest.raises(sw.MergeError, match="cannot merge"):
        summary.merge(switching(order=1))


class Fixed(Noisy):
    def __init__(self):
        self.count, self.factor = 0, 1.01


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"factory": sw.Distinct(), "order": 0}, "function or a class"),
        ({"factory": sw.Quantiles, "order": 0}, "lacks"),
        ({"factory": Noisy, "order": 1}, "copy_epsilon"),
        ({"factory": Noisy, "copy_epsilon": 0.05, "copy_delta": 1e-6}, "one of largest"),
        ({"factory": Noisy, "order": 1, "copy_epsilon": 0.05, "copy_delta": 0.01}, "at most"),
        ({"factory": Fixed, "order": 1, "copy_epsilon": 0.05, "copy_delta": 1e-6}, "same answers"),
        ({"factory": lambda: sw.Distinct(0.2)}, "too little room"),
        ({"factory": sw.Distinct, "flips": 5}, "deletions"),
    ],
)
def test_what_switching_cannot_make_robust_is_refused(arguments, cause):
    with pytest.raises(sw.InputError, match=cause):
        sw.SketchSwitching(**arguments)
