import datetime as dt
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seawall as sw
from tests import twins
from tests.conformance.streams import SHAPES

FLOATS = st.floats(allow_nan=False)


def quantiles_of(values, weights=None, epsilon=0.01):
    summary = sw.Quantiles(epsilon)
    summary.update_many(values, weights)
    return summary


@given(st.lists(FLOATS, min_size=1), st.lists(st.floats(0, 1) | st.sampled_from(twins.SHARES)))
def test_while_small_it_is_numpys_inverted_cdf(values, shares):
    expected = np.quantile(values, shares, method="inverted_cdf")
    assert quantiles_of(values).quantile(shares).tolist() == expected.tolist()


@pytest.mark.parametrize("length", [1, 7, 10, 100, 1000, 4095])
def test_round_shares_match_numpy(rng, length):
    values, shares = rng.normal(size=length), np.arange(1001) / 1000
    expected = np.quantile(values, shares, method="inverted_cdf")
    assert (quantiles_of(values).quantile(shares) == expected).all()


def test_it_is_exact_for_few_distinct_values(rng):
    summary = quantiles_of(rng.integers(0, 384, 3_000_000))
    assert summary.rank_error == 0


@pytest.mark.parametrize("shape", [*SHAPES, "wide"])
def test_every_rank_is_within_the_reported_error(rng, shape):
    if shape == "wide":
        values = np.exp(rng.uniform(-600, 600, 1_200_000)) * rng.choice([-1, 1], 1_200_000)
    else:
        values = SHAPES[shape](rng, 1_200_000)
    summary, ordered = quantiles_of(values), np.sort(values)
    truth = np.searchsorted(ordered, ordered, side="right") / len(values)
    value, lower, upper = summary.rank(ordered)
    assert np.abs(value - truth).max() <= summary.rank_error + 1e-15 <= 0.01
    assert ((lower <= truth) & (truth <= upper)).all()


@pytest.mark.parametrize(("is_weighted", "most_kib_on_the_way"), [(False, 140), (True, 170)])
def test_it_saves_in_160_kib_after_ten_million_values(rng, is_weighted, most_kib_on_the_way):
    summary = sw.Quantiles()
    # Each batch stops one short of a full buffer, where the summary is largest.
    for length in np.diff([0, *range(4095, 10**7, 4096), 10**7]):
        weights = rng.uniform(size=length) if is_weighted else None
        summary.update_many(rng.normal(size=length), weights)
        assert len(summary.to_bytes()) <= most_kib_on_the_way * 1024
    assert len(summary.to_bytes()) <= 160 * 1024


def test_a_very_deep_tree_stays_within_epsilon(rng):
    values = rng.normal(size=4096)
    summary = quantiles_of(values)
    for _ in range(50):
        summary.merge(sw.from_bytes(summary.to_bytes()))
    assert summary.n == 2**62
    twins.check_quantiles(summary, twins.totals(values.tolist()))


def test_weights_that_span_many_orders_of_magnitude(rng):
    values, weights = rng.normal(size=20_000), np.exp(rng.uniform(-200, 30, 20_000))
    summary = quantiles_of(values, weights, 0.05)
    twins.check_quantiles(summary, twins.totals(values.tolist(), weights.tolist()))


def test_extreme_values_are_kept():
    values = [-math.inf, -1.7e308, 5e-324, 1.7e308, math.inf]
    summary = quantiles_of(np.repeat(values, 3000))
    assert summary.quantile([0.1, 0.3, 0.5, 0.7, 0.9]).tolist() == values
    assert summary.rank(0).value == 0.4


def test_wide_integers_are_exact():
    summary = quantiles_of(np.arange(5000))
    summary.update_many([2**62 + 1, 2**62 + 2])
    assert summary.quantile(1) == 2**62 + 2
    assert summary.rank(2**80).value == summary.rank(math.inf).value == 1
    before = summary.to_bytes()
    with pytest.raises(sw.InputError, match=r"beyond 2\*\*53"):
        summary.update(0.5)
    with pytest.raises(sw.MergeError, match=r"beyond 2\*\*53"):
        summary.merge(quantiles_of([0.5]))
    assert summary.to_bytes() == before


def test_dates_come_back_as_dates():
    days = [dt.date(2024, 1, day) for day in (1, 2, 3)]
    summary = quantiles_of(days)
    assert summary.quantile(0.5) == days[1]
    assert summary.rank(days[0]).value == 1 / 3
    with pytest.raises(sw.InputError, match="date and a number"):
        summary.update(1.0)
    with pytest.raises(sw.InputError, match="no rank among"):
        summary.rank(1.0)


def test_queries_keep_the_shape_of_their_argument():
    summary = quantiles_of([1, 2, 3, 4])
    assert summary.quantile(np.array([[0.25], [1]])).tolist() == [[1], [4]]
    assert summary.rank(np.array([[0], [2.5]])).value.tolist() == [[0], [0.5]]
    assert summary.rank([]).value.shape == summary.quantile([]).shape == (0,)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: quantiles_of([1]).quantile(95), "for 95%, pass 0.95"),
        (lambda: quantiles_of([1]).quantile([0.5, math.nan]), "between 0 and 1"),
        (lambda: quantiles_of([1]).quantile("median"), "between 0 and 1"),
        (lambda: quantiles_of([1]).rank(None), "missing"),
        (lambda: quantiles_of([None]).quantile(0.5), "quantile of nothing"),
        (lambda: sw.Quantiles().rank(1), "rank of nothing"),
        (lambda: sw.Quantiles().update("7"), "str cannot be ranked"),
        (lambda: sw.Quantiles().update(2**64 + 1), "beyond 64 bits"),
    ],
)
def test_a_question_with_no_answer_is_refused(ask, cause):
    with pytest.raises(sw.InputError, match=cause):
        ask()
