"""However a sample is fed or merged, it has exactly the distribution that it should."""

import math
from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw
from seawall.sampling import _cascade, _reservoir
from tests.statistics import follows

TRIALS = 2500


def in_one_batch(sampler, items, weights):
    sampler.update_many(items, weights)
    return sampler


def asked_each_time(sampler, items, weights):
    for item, weight in zip(items, weights or [1] * len(items), strict=True):
        sampler.update(item, weight)
        assert sampler.n
    return sampler


def merged_at(*cuts):
    def feed(sampler, items, weights):
        for start, end in zip((0, *cuts), (*cuts, len(items)), strict=True):
            sampler.merge(
                in_one_batch(sampler.spawn(), items[start:end], weights and weights[start:end])
            )
        return sampler

    return feed


FEEDS = {
    "batch": in_one_batch,
    "single": asked_each_time,
    "small into large": merged_at(4),
    "large into small": merged_at(1),
    "three shards": merged_at(2, 3),
}
each_feed = pytest.mark.parametrize("feed", FEEDS.values(), ids=FEEDS)


def samples(make, feed, items, weights=None):
    return [tuple(feed(make(seed), items, weights).sample) for seed in range(TRIALS)]


def reservoir_is_uniform(feed):
    found = samples(lambda seed: sw.Reservoir(2, seed=seed), feed, [0, 1, 2, 3, 4, 5])
    return follows(found, dict.fromkeys(combinations(range(6), 2), 1 / 15))


@each_feed
@pytest.mark.slow
def test_a_reservoir_makes_every_subset_equally_likely(feed):
    assert reservoir_is_uniform(feed)


def test_a_merge_that_split_the_slots_in_proportion_would_not(monkeypatch):
    monkeypatch.setattr(_reservoir, "hypergeometric", lambda _, n, new, k: round(k * new / n))
    assert not reservoir_is_uniform(merged_at(3))


@each_feed
@pytest.mark.slow
def test_a_reservoir_treats_weights_as_repeats(feed):
    items, weights = list("abcde"), [3, 1, 2, 1, 1]
    pairs = Counter(combinations("aaabccde", 2))
    found = samples(lambda seed: sw.Reservoir(2, seed=seed), feed, items, weights)
    assert follows(found, {pair: count / 28 for pair, count in pairs.items()})


@each_feed
@pytest.mark.parametrize("weights", [None, [2, 1, 0, 1, 0]], ids=["unit", "weighted"])
@pytest.mark.slow
def test_bernoulli_keeps_each_repeat_independently(feed, weights):
    stream, chances = "aabd" if weights else "abcde", Counter()
    for kept in product([0, 1], repeat=len(stream)):
        sample = tuple(item for item, is_kept in zip(stream, kept, strict=True) if is_kept)
        chances[sample] += 0.4 ** sum(kept) * 0.6 ** (len(stream) - sum(kept))
    found = samples(lambda seed: sw.Bernoulli(0.4, seed=seed), feed, list("abcde"), weights)
    assert follows(found, chances)


def weighted_reservoir_draws_in_turn(feed):
    weights = [2, 1.5, 4, 1, 3]
    chances = {
        order: math.prod(
            weights[i] / (11.5 - sum(weights[j] for j in order[:place]))
            for place, i in enumerate(order)
        )
        for order in permutations(range(5), 3)
    }
    return follows(
        samples(lambda s: sw.WeightedReservoir(3, seed=s), feed, range(5), weights), chances
    )


@each_feed
@pytest.mark.slow
def test_a_weighted_reservoir_draws_in_turn_by_weight(feed):
    assert weighted_reservoir_draws_in_turn(feed)


def test_a_cascade_that_forgot_the_dropped_weight_would_not(monkeypatch):
    monkeypatch.setattr(
        _cascade.Cascade, "masses", lambda self: np.cumsum(self.weights[::-1])[::-1].copy()
    )
    assert not weighted_reservoir_draws_in_turn(merged_at(4))


def test_the_weights_of_a_weighted_sample_are_unbiased():
    weights, totals = [2, 1.5, 40, 1, 3], np.zeros((TRIALS, 5))
    for seed in range(TRIALS):
        sampler = FEEDS["three shards"](sw.WeightedReservoir(2, seed=seed), range(5), weights)
        totals[seed, sampler.sample] = sampler.weights
    assert np.allclose(totals.sum(axis=1), sum(weights))
    assert (abs(totals.mean(axis=0) - weights) < 5.3 * totals.std(axis=0) / TRIALS**0.5).all()


def test_tiny_weights_keep_their_proportions_beside_huge_ones():
    found = samples(
        lambda seed: sw.WeightedReservoir(2, seed=seed),
        asked_each_time,
        "abc",
        [1e-30, 1e18, 3e-30],
    )
    assert follows(found, {("b", "a"): 0.25, ("b", "c"): 0.75})


WEIGHTS = st.lists(st.integers(1, 9).map(float), max_size=5)


@given(WEIGHTS, WEIGHTS, WEIGHTS.filter(len), st.randoms(use_true_random=True))
def test_the_cascade_kernel_matches_the_plain_twin(first, second, loose, random):
    weights = np.array(first + second + loose)
    masses = [_cascade.Cascade(np.array(side), 2.0).masses() for side in (first, second)]
    draws = np.array([[random.random(), random.random()] for _ in range(min(5, len(weights)))])
    winners, unplaced = _cascade._fill_levels(weights, *masses, draws)
    pool = set(range(len(first + second), len(weights)))
    for level, winner in enumerate(winners.tolist()):
        holders = {
            s + level: m[level]
            for s, m in zip((0, len(first)), masses, strict=True)
            if level < len(m)
        }
        edges = np.cumsum([*holders.values(), weights[list(pool)].sum()])
        choice = np.searchsorted(edges, draws[level, 0] * edges[-1], side="right")
        assert winner in ([list(holders)[choice]] if choice < len(holders) else pool)
        pool = (pool | holders.keys()) - {winner}
    assert unplaced == weights[list(pool)].sum()


def test_a_long_stream_is_sampled_evenly():
    reservoir = sw.Reservoir(20_000, seed=0)
    for part in np.array_split(np.arange(2_000_000), [10, 5000, 30_000, 31_000, 900_000]):
        reservoir.update_many(part)
    sample = np.array(reservoir.sample)
    assert (np.diff(sample) > 0).all()
    assert follows((sample // 20_000).tolist(), dict.fromkeys(range(100), 0.01))


def test_a_merge_with_a_seeded_sample_is_no_longer_robust():
    total = sw.Reservoir(5).merge(in_one_batch(sw.Reservoir(5, seed=1), [1], None))
    assert sw.from_bytes(total.to_bytes()).guarantee.adversary == "oblivious"
