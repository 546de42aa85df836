import copy
import datetime as dt
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import seawall as sw
from seawall import ranges
from tests.statistics import follows

SAMPLERS = {
    "Reservoir": lambda family: sw.Reservoir.sized(family, 0.05, 0.01, seed=0),
    "Bernoulli": lambda family: sw.Bernoulli(0.3, ranges=family, seed=0),
    "WeightedReservoir": lambda family: sw.WeightedReservoir.sized(family, 0.05, 0.01, seed=0),
}
LENGTH = 1_000_000


@pytest.fixture(params=SAMPLERS)
def sampled(request, rng):
    """Gives a sample of some items, and the weights that they were sent with."""

    def sample(family, items):
        sampler = SAMPLERS[request.param](family)
        weights = rng.pareto(2, len(items)) if request.param == "WeightedReservoir" else None
        sampler.update_many(items, weights)
        return sampler, np.ones(len(items)) if weights is None else weights

    return sample


def of(items, size=100, **arguments):
    reservoir = sw.Reservoir(size, **arguments)
    reservoir.update_many(items)
    return reservoir


def check(estimate, truth, n, widest=0.1001):
    assert estimate.lower <= truth <= estimate.upper
    assert estimate.upper - estimate.lower <= widest * n
    assert abs(estimate.value - truth) <= 0.02 * n


def test_quantiles_and_ranks(sampled, rng):
    values = np.sort(rng.integers(0, 2**32, LENGTH))
    sampler, weights = sampled(ranges.Prefixes(2**32), values)
    for q in (0.01, 0.5, 0.9):
        truth = np.quantile(values, q, weights=weights, method="inverted_cdf")
        _, lower, upper = sampler.quantile_bounds(q)
        assert lower <= truth <= upper
        check(sampler.rank(truth), q, 1)
    assert sampler.quantile_bounds([0, 1]).lower[0] == -math.inf
    inside = (values >= 2**30) & (values <= 2**31)
    check(sampler.count_in(2**30, 2**31), weights[inside].sum(), sampler.n, widest=0.14)
    check(sampler.count_in(lambda x: x % 2), weights[values % 2 == 1].sum(), sampler.n)


def test_heavy_hitters(sampled, rng):
    items = rng.zipf(1.6, LENGTH)
    sampler, weights = sampled(ranges.Singletons(2**64), items)
    hitters = sampler.heavy(0.14)
    assert [hitter.item for hitter in hitters] == [1, 2]
    for item, count in hitters:
        check(count, weights[items == item].sum(), sampler.n)


@pytest.mark.parametrize(
    ("family", "region", "is_inside"),
    [
        (
            ranges.Boxes,
            ranges.Box([10, -math.inf], [60, 40]),
            lambda x, y: (abs(x - 35) <= 25) & (y <= 40),
        ),
        (
            ranges.Balls,
            ranges.Ball([50, 50], 25),
            lambda x, y: (x - 50) ** 2 + (y - 50) ** 2 <= 625,
        ),
        (ranges.Halfspaces, ranges.Halfspace([1, -2], 5), lambda x, y: x - 2 * y <= 5),
        (
            ranges.RotatedBoxes,
            ranges.RotatedBox([50, 50], [30, 10], [[1, 1], [1, -1]]),
            lambda x, y: (abs(x + y - 100) <= 42) & (abs(x - y) <= 14),
        ),
    ],
    ids=["box", "ball", "halfspace", "rotated box"],
)
def test_range_counts(sampled, rng, family, region, is_inside):
    points = rng.integers(0, 100, (LENGTH, 2))
    sampler, weights = sampled(family(100, 2), points)
    assert (region(points) == is_inside(*points.T)).all()
    check(sampler.count_in(region), weights[is_inside(*points.T)].sum(), sampler.n)


def test_a_query_beyond_the_family_gets_wider_bounds(rng):
    sampler = of(rng.integers(0, 100, (100_000, 2)), 20_000, ranges=ranges.Boxes(100, 2))
    box, ball = sampler.count_in([0, 0], [50, 99]), sampler.count_in(ranges.Ball([50, 50], 40))
    assert ball.upper - ball.lower > 1.1 * (box.upper - box.lower)


def test_clusters_and_their_sizes(sampled, rng):
    labels = rng.choice(3, 400_000, p=[0.5, 0.3, 0.2])
    centers = 1e9 + np.array([[0, 0], [50, 0], [0, 50]])
    sampler, weights = sampled(
        ranges.Halfspaces(100, 2), centers[labels] + rng.normal(size=(400_000, 2))
    )
    clustering = sampler.cluster(3)
    assert np.abs(clustering.centers - centers).max() < 0.2
    assert clustering.cost == pytest.approx(2 * sampler.n, rel=0.1)
    for label, size in enumerate(clustering.sizes):
        check(size, weights[labels == label].sum(), sampler.n, widest=0.14)


def test_fewer_points_than_clusters_are_the_centres():
    centers, sizes, cost = of([(0, 1), (5, 5), (5, 5)]).cluster(4)
    assert (centers.tolist(), sizes, cost) == ([[5, 5], [0, 1]], [(2, 2, 2), (1, 1, 1)], 0)


def test_a_sample_that_holds_the_whole_stream_is_exact(rng):
    values, shares = rng.normal(size=100), np.arange(101) / 100
    sampler = of(values)
    for answer in sampler.quantile_bounds(shares):
        assert (answer == np.quantile(values, shares, method="inverted_cdf")).all()
    assert sampler.count_in((0, math.inf)) == (sum(values >= 0),) * 3
    assert of(["a", 1, 1.0, [2], [2], [2]]).heavy(0.3) == [([2], (3, 3, 3)), (1, (2, 2, 2))]


def test_anything_that_compares_has_quantiles():
    assert of(["pear", "fig", "plum"]).quantile([0, 1]).tolist() == ["fig", "plum"]
    assert of([2**500, 2**500 + 1]).rank(2**500).value == 0.5
    assert of(pd.date_range("2024-01-01", periods=3)).quantile(0.5) == dt.datetime(2024, 1, 2)


def test_queries_on_the_columns_of_rows(rng):
    table = pd.DataFrame(
        {"x": rng.uniform(size=200_000), "y": rng.uniform(size=200_000), "tag": "a"}
    )
    table.loc[::2, "y"] = None
    sampler = of(table, 20_000, seed=0)
    full, gappy = sampler.rank(0.5, column="x"), sampler.rank(0.5, column="y")
    assert gappy.upper - gappy.lower > 1.9 * (full.upper - full.lower)
    check(gappy, 0.5, 1, widest=0.3)
    check(sampler.count_in([0, 0], [1, 0.5], columns=["x", "y"]), 50_000, 200_000, widest=0.3)
    assert sampler.heavy(0.5, column="tag")[0].item == "a"


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: of([]).quantile(0.5), "of nothing"),
        (lambda: of([]).center_point(), "of nothing"),
        (lambda: of([1]).quantile(95), "pass 0.95"),
        (lambda: of([1, "a"]).quantile(0.5), "cannot be ranked"),
        (lambda: of([1]).rank("a"), "no rank among"),
        (lambda: of([1]).count_in(5), "two ends"),
        (lambda: of([1]).count_in(5, 4), "above"),
        (lambda: of(range(9999)).heavy(0.01), "may be absent"),
        (lambda: of([2**99 + i for i in range(999)]).rank(0), "finite universe"),
        (lambda: of([{"a": 1}]).quantile(0.5), "column="),
        (lambda: of([{"age": 1}]).quantile(0.5, column="Age"), "did you mean 'age'"),
        (lambda: of([{"a": None}]).quantile(0.5, column="a"), "has no value"),
        (lambda: of([{"a": "1"}]).cluster(1), "column 'a' holds a str"),
        (lambda: of([(1, 2), (3, math.nan)]).center_point(), "entry 1"),
        (lambda: of([(1, 2), (3,)]).cluster(1), "of 1 and of 2 coordinates"),
        (lambda: of([(1, 2)]).count_in(ranges.Ball([0, 0, 0], 1)), "3 dimensions"),
    ],
)
def test_a_question_with_no_answer_is_refused(ask, cause):
    with pytest.raises(sw.InputError, match=cause):
        ask()


def test_an_empty_sample_counts_nothing():
    assert of([]).count_in(0, 1) == of([]).count_in(ranges.Ball([0], 1)) == (0, 0, 0)
    assert of([]).heavy(0.5) == []
    unlucky = sw.Bernoulli(1e-9, seed=0)
    unlucky.update_many([1, 2])
    assert unlucky.count_in(0, 1) == (0, 0, 2)


def test_each_server_gets_a_representative_share_even_of_a_periodic_stream():
    router = sw.Router(4, ranges=ranges.Singletons(4), seed=0)
    items = np.arange(router.length_for(0.05)) % 4
    servers = router.route_many(items)
    assert router.loads.tolist() == np.bincount(servers).tolist()
    assert 0.0499 < router.guarantee.epsilon <= 0.05
    pairs = dict.fromkeys(range(16), 1 / 16)
    assert follows((4 * servers + items).tolist(), pairs)
    assert not follows((4 * (items % 4) + items).tolist(), pairs)  # routing in turn


def test_a_copy_of_a_router_does_not_foretell_it():
    router = sw.Router(2)
    router.route("first")
    for twin in (copy.copy(router), pickle.loads(pickle.dumps(router))):
        assert twin.route_many(range(99)).tolist() != router.route_many(range(99)).tolist()
        assert twin.n == 100
    assert len(router.route_many(pd.DataFrame({"a": [1, None]}))) == 2
