"""How the conformance suite builds, feeds and checks each summary."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pytest

import seawall as sw
from tests import twins

NO_ITEM = object()


@dataclass(frozen=True)
class Case:
    """Streams are drawn as whole numbers, and ``item`` turns each into what the summary takes.

    ``make`` is seeded where a check could fail by chance, and small so that short streams fill it.
    """

    make: Callable[[], Any]
    unseeded: Callable[[], Any]
    with_other_parameters: Callable[[], Any]
    check: Callable[[Any, Any], None]  # against the exact weight of each number
    item: Callable[[int], Any] = int
    column: Callable[[np.ndarray], Any] = np.asarray
    bad_item: Any = NO_ITEM
    is_keyed: bool = False
    draws_coins: bool = False
    takes_fractions: bool = True
    rounds: bool = False  # so its last bits depend on how the stream is cut into batches
    most_bytes: int = 300_000
    takes_deletions: bool = False
    is_slow: bool = False  # takes microseconds for each different item
    max_mass: int | None = None  # past which it raises BudgetError
    merges: bool = True  # once both sides have seen items
    is_robust: bool = True
    switches: bool = False  # so a query changes its state, and shards must not be queried
    longest: int = 10**9  # the most single updates that are quick enough

    def items(self, numbers):
        return [self.item(int(number)) for number in numbers]


def check_profile(profile, counts):
    if counts:
        twins.check_quantiles(profile["x"].quantiles, counts)
        twins.check_heavy_hitters(profile["x"].heavy_hitters, counts)
        twins.check_distinct(profile["x"].distinct, counts)
        assert profile["gap"].missing == profile.n


def check_sample(sample, counts):
    """Every entry was sent, and every rank is within the bounds that are given for it."""
    if not counts:
        assert sample.sample == []
    elif len(sample._kept):
        exact = twins.ExactRanks(counts)
        assert set(sample.quantile(np.linspace(0, 1, 50)).tolist()) <= set(counts)
        asked = exact.values[:: 1 + len(counts) // 50]
        for x, _, lower, upper in zip(asked, *sample.rank(asked), strict=True):
            assert lower - twins.ROUNDING <= exact.at_or_below(x) <= upper + twins.ROUNDING


def sample_case(kind, small, other, usual, **facts):
    return Case(
        make=lambda: kind(small, ranges=100, seed=1),
        unseeded=lambda: kind(usual),
        with_other_parameters=lambda: kind(other, ranges=100, seed=1),
        check=check_sample,
        draws_coins=True,
        **facts,
    )


def check_coreset(coreset, counts):
    assert set(coreset.points[:, :1].ravel().tolist()) <= set(counts)
    if counts:
        values, weights = np.array(list(counts), float), np.array(list(counts.values()), float)
        for centers in ([0, 1], np.quantile(values, [0.2, 0.9]), [values.min(), values.max()]):
            exact = weights @ np.square(values[:, None] - centers).min(axis=1)
            estimate = coreset.cost([[center, 1] for center in centers])
            assert abs(estimate - exact) <= coreset.guarantee.epsilon * exact


def as_row(number):
    return [number % 1000, 1, number % 7 == 0, number % 11, number % 13]


def check_matrix(summary, counts):
    if counts:
        rows = (
            np.array([as_row(n) for n in counts])
            * np.sqrt(np.array(list(counts.values()), float))[:, None]
        )
        truth, guess = rows.T @ rows, summary.matrix().T @ summary.matrix()
        room = summary.guarantee.epsilon * truth + 1e-9 * np.trace(truth) * np.eye(5)
        if isinstance(summary, sw.FrequentDirections):
            room += (summary.covariance_error) * np.eye(5) - summary.guarantee.epsilon * truth
        assert np.linalg.eigvalsh([room + truth - guess, room - truth + guess]).min() >= 0


def matrix_case(make, unseeded, other, **facts):
    return Case(
        make,
        unseeded,
        other,
        check_matrix,
        item=as_row,
        column=lambda numbers: np.column_stack(np.broadcast_arrays(*as_row(numbers))),
        bad_item=[NO_ITEM, 1, 1, 1, 1],
        rounds=True,
        **facts,
    )


def as_edge(number):
    return number % 199, number // 3 % 151


def check_cuts(sparsifier, counts):
    for side in ({0}, {7}, set(range(50)), set(range(0, 199, 2))):
        exact = sum(
            w
            for n, w in counts.items()
            if len(side.intersection(as_edge(n))) == 1 and len(set(as_edge(n))) == 2
        )
        assert abs(sparsifier.cut(side) - exact) <= (sparsifier.guarantee.epsilon + 1e-9) * exact


def factor_of_one_column():
    factor = sw.TriangularFactor()
    factor.update([1])
    return factor


def recovery_case(kind, arguments, others, check, **facts):
    """A weak check keeps the long streams quick. tests/recovery runs the real one."""
    weak = {"security_bits": 32, "max_mass": 2**42}
    return Case(
        make=lambda: kind(*arguments, **weak),
        unseeded=lambda: kind(*arguments, **weak),
        with_other_parameters=lambda: kind(*others, **weak),
        check=check,
        takes_fractions=False,
        takes_deletions=True,
        max_mass=weak["max_mass"],
        **facts,
    )


def check_vector(vector, counts):
    expected = dict(counts) if len(counts) <= vector.capacity else None
    assert vector.recover().value == expected


def check_support(support, counts):
    _, lower, upper = support.estimate()
    assert lower <= len(counts) <= upper
    assert (lower == upper) >= (len(counts) <= support.capacity)


def check_fingerprint(fingerprint, counts):
    digests = fingerprint.digests(pa.table({"x": list(counts)}))
    check_vector(fingerprint, dict(zip(digests, counts.values(), strict=True)))


def cells_case(kind, shape, arguments, others, check):
    def as_index(number):
        return tuple(number // 3**axis % size for axis, size in enumerate(shape))

    def check_array(summary, counts):
        array = np.zeros(shape, np.int64)
        for number, count in counts.items():
            array[as_index(number)] += int(count)
        check(summary.recover(), array)

    return recovery_case(
        kind,
        arguments,
        others,
        check_array,
        item=as_index,
        column=lambda numbers: np.column_stack(as_index(numbers)),
        bad_item=(NO_ITEM, *[0] * (len(shape) - 1)),
    )


def check_low_rank(recovery, matrix):
    assert (recovery.status == "recovered") == (twins.exact_rank(matrix) <= 2)
    assert recovery.value is None or np.array_equal(recovery.value, matrix)


def check_matching(recovery, matrix):
    twins.check_matching(recovery, np.argwhere(matrix).tolist(), 2)


def check_numerical(recovery, array):
    assert recovery.status != "exceeds"
    assert recovery.status == "recovered" or array.any()
    if recovery.status == "recovered":
        assert np.array_equal(sum(recovery.value) if array.ndim == 2 else recovery.value, array)


def check_moment(summary, counts, order=2):
    value, lower, upper = summary.estimate()
    truth = sum(float(count) ** order for count in counts.values())
    assert lower * (1 - twins.ROUNDING) <= truth <= upper * (1 + twins.ROUNDING)
    assert abs(value - truth) <= summary.guarantee.epsilon * truth


def check_counts(summary, counts):
    for item in [*list(counts)[:: 1 + len(counts) // 5], "never sent"]:
        _, lower, upper = summary.count(item)
        assert lower <= counts[item] <= upper


def keyed_case(make, check, **facts):
    return Case(
        make=lambda: make(0.6, seed=1),
        unseeded=lambda: make(0.6),
        with_other_parameters=lambda: make(0.7, seed=1),
        check=check,
        **{"is_keyed": True, "takes_fractions": False, "most_bytes": 600_000} | facts,
    )


def classic_case(kind, check):
    def make(epsilon, seed=None):
        return kind(epsilon, 1e-6, seed=seed)

    return keyed_case(make, check, takes_deletions=True, is_robust=False)


def switching_over_distinct(epsilon, seed=None):
    return sw.SketchSwitching(lambda: sw.Distinct(0.1, seed=seed), epsilon)


def wrapper_case(make, check, **facts):
    """Nothing expires or fades here. tests/windows has the rest."""
    return Case(
        make=lambda: make(0.2),
        unseeded=lambda: make(0.2),
        with_other_parameters=lambda: make(0.3),
        check=check,
        merges=False,
        rounds=True,
        longest=150,
        **facts,
    )


def check_current(wrapper, counts):
    twins.check_quantiles(wrapper.current(), counts)


def check_total(histogram, counts):
    assert histogram.estimate() == pytest.approx([float(sum(counts.values()))] * 3)


CASES = {
    "AMS": classic_case(sw.classic.AMS, check_moment),
    "CountMin": classic_case(sw.classic.CountMin, check_counts),
    "CountSketch": classic_case(sw.classic.CountSketch, check_counts),
    "Moment": keyed_case(partial(sw.Moment, 2), check_moment, switches=True, is_slow=True),
    "SwitchingDistinct": keyed_case(
        sw.SwitchingDistinct, twins.check_distinct, switches=True, is_slow=True
    ),
    "SketchSwitching": keyed_case(
        switching_over_distinct, partial(check_moment, order=0), switches=True, longest=150
    ),
    "L2HeavyHitters": keyed_case(
        partial(sw.L2HeavyHitters, copies=2),
        check_counts,
        switches=True,
        rounds=True,
        is_slow=True,
        longest=150,
        most_bytes=6_000_000,
    ),
    "Window": wrapper_case(
        lambda epsilon: sw.Window(sw.Quantiles(epsilon), size=10**7, panes=5000),
        check_current,
        is_slow=True,
        most_bytes=3_000_000,
    ),
    "Decayed": wrapper_case(
        lambda epsilon: sw.Decayed(sw.Quantiles(epsilon), half_life=1e30), check_current
    ),
    "History": wrapper_case(
        lambda epsilon: sw.History(sw.Quantiles(epsilon), slack=0.9), check_current, is_slow=True
    ),
    "SmoothHistogram": wrapper_case(
        lambda epsilon: sw.SmoothHistogram(size=10**7, step=3 * epsilon), check_total
    ),
    "SparseVector": recovery_case(sw.SparseVector, [10], [11], check_vector),
    "SupportSize": recovery_case(sw.SupportSize, [10], [11], check_support),
    "Fingerprint": recovery_case(
        sw.Fingerprint,
        [10],
        [11],
        check_fingerprint,
        item=lambda number: {"x": number},
        column=lambda numbers: pa.table({"x": numbers}),
        bad_item={"x": NO_ITEM},
        is_slow=True,
    ),
    "LowRankMatrix": cells_case(
        sw.LowRankMatrix, (7, 11), [(7, 11), 2], [(7, 11), 3], check_low_rank
    ),
    "SmallMatching": cells_case(sw.SmallMatching, (11, 11), [11, 2], [11, 3], check_matching),
    "LowRankPlusSparse": cells_case(
        sw.LowRankPlusSparse, (7, 11), [(7, 11), 1, 2], [(7, 11), 1, 3], check_numerical
    ),
    "LowRankTensor": cells_case(
        sw.LowRankTensor, (5, 7, 4), [(5, 7, 4), 1], [(5, 7, 4), 2], check_numerical
    ),
    "CutSparsifier": Case(
        make=lambda: sw.CutSparsifier(0.9, seed=1),
        unseeded=lambda: sw.CutSparsifier(0.9),
        with_other_parameters=lambda: sw.CutSparsifier(0.8, seed=1),
        check=check_cuts,
        item=as_edge,
        column=lambda numbers: np.column_stack(as_edge(numbers)),
        bad_item=(NO_ITEM, 1),
        draws_coins=True,
        most_bytes=2_000_000,
    ),
    "FrequentDirections": matrix_case(
        lambda: sw.FrequentDirections(1, 0.99),
        lambda: sw.FrequentDirections(2),
        lambda: sw.FrequentDirections(2, 0.99),
    ),
    "RowSampler": matrix_case(
        lambda: sw.RowSampler(0.5, seed=1),
        lambda: sw.RowSampler(0.3),
        lambda: sw.RowSampler(0.5, 1, seed=1),
        draws_coins=True,
    ),
    "TriangularFactor": matrix_case(sw.TriangularFactor, sw.TriangularFactor, factor_of_one_column),
    "Coreset": Case(
        make=lambda: sw.Coreset(sw.problems.KMeans(2), size=100, seed=1),
        unseeded=lambda: sw.Coreset(sw.problems.KMeans(2), size=400),
        with_other_parameters=lambda: sw.Coreset(sw.problems.KMeans(3), size=100, seed=1),
        check=check_coreset,
        item=lambda number: [number, 1],
        column=lambda numbers: np.column_stack([numbers, np.ones_like(numbers)]),
        bad_item=[NO_ITEM, 1],
        draws_coins=True,
        most_bytes=500_000,
    ),
    "Bernoulli": sample_case(sw.Bernoulli, 0.5, 0.4, 0.002, takes_fractions=False),
    "Reservoir": sample_case(sw.Reservoir, 400, 300, 5000, takes_fractions=False),
    "WeightedReservoir": sample_case(sw.WeightedReservoir, 400, 300, 5000),
    "Distinct": Case(
        make=lambda: sw.Distinct(0.1, seed=1),
        unseeded=sw.Distinct,
        with_other_parameters=lambda: sw.Distinct(0.2, seed=1),
        check=twins.check_distinct,
        is_keyed=True,
    ),
    "HeavyHitters": Case(
        make=lambda: sw.HeavyHitters(0.05),
        unseeded=sw.HeavyHitters,
        with_other_parameters=lambda: sw.HeavyHitters(0.2),
        check=twins.check_heavy_hitters,
    ),
    "Profile": Case(
        make=lambda: sw.Profile(epsilon=0.2, seed=1),
        unseeded=sw.Profile,
        with_other_parameters=lambda: sw.Profile(epsilon=0.3, seed=1),
        check=check_profile,
        item=lambda number: {"x": number, "gap": None},
        column=lambda numbers: pa.table({"x": numbers, "gap": pa.nulls(len(numbers))}),
        bad_item={"x": NO_ITEM, "gap": None},
        is_keyed=True,
        most_bytes=1_000_000,
    ),
    "Quantiles": Case(
        make=lambda: sw.Quantiles(0.2),
        unseeded=sw.Quantiles,
        with_other_parameters=lambda: sw.Quantiles(0.3),
        check=twins.check_quantiles,
    ),
}
