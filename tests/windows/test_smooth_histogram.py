from collections import Counter

import numpy as np
import pytest

import seawall as sw
from seawall.windows._suffixes import moments_of_suffixes


def moment(items, weights, order):
    counts = Counter()
    for item, weight in zip(items.tolist(), weights.tolist(), strict=True):
        counts[item] += weight
    return sum(count**order for count in counts.values() if count)


@pytest.mark.parametrize("order", [0, 0.5, 2])
def test_the_moments_of_suffixes_are_exact(order, rng):
    items, weights = rng.integers(0, 9, 60), rng.integers(0, 4, 60)
    expected = [moment(items[at:], weights[at:], order) for at in range(60)]
    np.testing.assert_allclose(moments_of_suffixes(items, weights, order), expected)


@pytest.mark.parametrize(
    ("make", "order"),
    [
        (lambda: None, 1),
        (lambda: sw.Distinct(0.1, seed=1), 0),
        (lambda: sw.Moment(2, 0.7, seed=1), 2),
        (lambda: sw.classic.AMS(0.3, seed=1), 2),
    ],
)
def test_bursts_stay_within_the_relative_bound(make, order, rng):
    items, weights = rng.zipf(1.2, 8000) % 10**6, rng.choice([0, 1, 1, 30], 8000)
    times = np.cumsum(rng.choice([0, 0.001, 1, 200], 8000, p=[0.3, 0.6, 0.099, 0.001]))
    histogram, start = sw.SmoothHistogram(make(), span=300, step=0.2), 0
    for end in [*sorted(rng.choice(7990, 25, replace=False) + 1), 7999, 8000]:
        histogram.update_many(items[start:end], weights[start:end], times=times[start:end])
        histogram.advance(now := times[min(end, 7999)])
        inside, start = times[:end] > now - 300, end
        truth = moment(items[:end][inside], weights[:end][inside], order)
        value, lower, upper = histogram.estimate()
        assert lower <= truth <= upper
        assert abs(value - truth) <= histogram.guarantee.epsilon * truth
        assert len(histogram._starts) < 200
    assert sw.from_bytes(histogram.to_bytes()).estimate() == histogram.estimate()
    assert histogram.guarantee.delta < 1e-3


def test_a_count_of_the_last_items_is_within_half_a_step():
    ones = sw.SmoothHistogram(size=1000)
    for place in range(1, 2500):
        ones.update(place, place % 2)
        if place % 97 == 0:
            assert ones.estimate().value == pytest.approx(min(500, (place + 1) // 2), rel=0.053)
    assert ones.guarantee.epsilon == pytest.approx(0.1 / 1.9)
    assert ones.guarantee.basis == "deterministic"


def test_each_start_has_its_own_key():
    histogram = sw.SmoothHistogram(sw.Distinct(), size=100)
    histogram.update_many(range(100))
    assert len({inner._secret for inner in histogram._inners()}) == len(histogram._inners()) > 10
    assert histogram.guarantee.adversary == "black-box"


def test_what_is_not_smooth_is_refused():
    with pytest.raises(sw.InputError, match="Window"):
        sw.SmoothHistogram(sw.Quantiles(), size=10)
