import math
from itertools import product

import numpy as np
import pytest

import seawall as sw
from seawall import ranges

ADDRESSES = ranges.Prefixes(2**32)


def test_the_constants_of_the_theorem():
    assert sw.Reservoir.sized(ADDRESSES, 0.05, 0.01).size == 21_984
    assert sw.WeightedReservoir.sized(ADDRESSES, 0.05, 0.01).size == 21_984
    assert sw.Reservoir.sized(ranges.Prefixes(2**64), 0.01, 0.01).size == 993_195
    rate = sw.Bernoulli.sized(ADDRESSES, 0.05, 0.01, 10**7).rate
    assert rate == pytest.approx(10 * math.log(2**32 * 400) / 0.05**2 / 10**7)


@pytest.mark.parametrize("n", [10**6, 10**12, 2**63 - 1])
@pytest.mark.parametrize("count", [1, 2**32])
def test_a_continuous_size_is_the_smaller_of_the_two_that_the_paper_proves(n, count):
    size = sw.Reservoir.sized(count, 0.1, 0.4, continuous=True, n=n).size
    checkpoints = math.log(n / size) / math.log(1 + 0.1 / 4)
    assert size == math.ceil(2 * math.log(count * 2 * n / 0.4) / 0.1**2)
    assert size < 32 * math.log(count * 4 * checkpoints / 0.4) / 0.1**2


@pytest.mark.parametrize("form", [{}, {"continuous": True, "n": 1e9}])
def test_the_reverse_gives_the_error_that_a_size_earns(form):
    reservoir = sw.Reservoir.sized(ADDRESSES, 0.05, 0.01, **form)
    earned = [sw.Reservoir.epsilon_for(ADDRESSES, reservoir.size - d, 0.01, **form) for d in (0, 1)]
    assert reservoir.guarantee.epsilon == earned[0] <= 0.05 < earned[1]
    assert ("every moment" in reservoir.guarantee.statement) == bool(form)
    assert (reservoir.guarantee.adversary, reservoir.guarantee.basis) == ("white-box", "proved")


def test_a_tiny_sample_promises_nothing():
    assert sw.Reservoir(10).guarantee.epsilon == sw.Bernoulli(0.5).guarantee.epsilon == 1


def test_bernoulli_bounds_follow_the_length_so_far():
    sampler = sw.Bernoulli.sized(ADDRESSES, 0.1, 0.01, 400_000, seed=0)
    assert 0.0999 < sampler.guarantee.epsilon <= 0.1
    assert sw.Bernoulli.epsilon_for(ADDRESSES, sampler.rate, 0.01, 100_000) == pytest.approx(0.2)
    sampler.update_many(np.arange(100_000))
    value, _, upper = sampler.rank(50_000)
    assert upper - value == pytest.approx(0.2)
    short = sw.Bernoulli.sized(ADDRESSES, 0.1, 0.01, 100)
    assert (short.rate, short.guarantee.epsilon) == (1, 0)


def test_past_its_horizon_a_reservoir_gives_no_bounds_and_loses_nothing():
    reservoir = sw.Reservoir.sized(10, 0.3, continuous=True, n=1000)
    reservoir.update_many(range(1001))
    with pytest.raises(sw.BudgetError, match="promised for 1,000 items"):
        reservoir.rank(5)
    assert reservoir.quantile(0.5) in reservoir.sample


def test_counts_that_are_exact():
    counts = [ranges.Intervals(4), ranges.Boxes(4, 2), ranges.Singletons(7), ranges.Finite(9)]
    assert [round(math.exp(family.log_count)) for family in counts] == [10, 100, 7, 9]


@pytest.mark.parametrize("family", [ranges.Halfspaces, ranges.Balls, ranges.RotatedBoxes])
def test_counts_that_are_bounds_exceed_the_ranges_found_on_a_grid(rng, family):
    def region():
        (x, y), center = rng.normal(size=2), rng.normal(1, 3, 2)
        if family is ranges.RotatedBoxes:
            return ranges.RotatedBox(center, rng.uniform(0, 4, 2), [[x, y], [-y, x]])
        if family is ranges.Balls:
            return ranges.Ball(center, rng.uniform(0, 6))
        return ranges.Halfspace([x, y], center[0])

    grid = np.array(list(product(range(3), repeat=2)))
    found = {region()(grid).tobytes() for _ in range(5000)}
    assert 50 < len(found) <= math.exp(family(3, 2).log_count)


def test_a_huge_universe_is_saved_and_shown():
    reservoir = sw.Reservoir(5, ranges=ranges.Prefixes(2**20_000))
    assert (
        repr(sw.from_bytes(reservoir.to_bytes()))
        == "Reservoir(size=5, ranges=Prefixes(2**20000), n=0)"
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sw.Reservoir(0), "size"),
        (lambda: sw.Reservoir(2**40), "past the limit"),
        (lambda: sw.Bernoulli(5), "rate"),
        (lambda: sw.Reservoir.sized(ranges.Prefixes, 0.1), "ranges must be"),
        (lambda: sw.Reservoir.sized(ADDRESSES, 5), "epsilon"),
        (lambda: sw.Reservoir.sized(ADDRESSES, 0.1, continuous=True), "needs n"),
        (lambda: sw.Bernoulli.sized(ADDRESSES, 0.1, 0.1, 99, continuous=True), "use Reservoir"),
        (lambda: ranges.Prefixes(0), "universe_size"),
        (lambda: ranges.Box([1], [0]), "above"),
        (lambda: ranges.Ball([0, math.nan], 1), "finite"),
        (lambda: ranges.RotatedBox([0, 0], [1, 1], [1, 0]), "shape"),
    ],
)
def test_bad_parameters_are_named(make, cause):
    with pytest.raises(sw.InputError, match=cause):
        make()
