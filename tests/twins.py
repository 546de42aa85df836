"""Exact answers, computed plainly, and checks of each summary's promises against them."""

from bisect import bisect_left, bisect_right
from collections import Counter
from fractions import Fraction
from itertools import accumulate

import networkx as nx

SHARES = (0, 0.001, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1)
ROUNDING = 1e-12


def totals(items, weights=None):
    """The exact weight of each item that has any."""
    counts = Counter()
    for item, weight in zip(items, [1] * len(items) if weights is None else weights, strict=True):
        if weight:
            counts[item] += Fraction(weight) if isinstance(weight, float) else int(weight)
    return counts


class ExactRanks:
    def __init__(self, counts):
        self.values = sorted(counts)
        self._sums = [0, *accumulate(counts[value] for value in self.values)]

    def at_or_below(self, x):
        return self._sums[bisect_right(self.values, x)] / self._sums[-1]

    def below(self, x):
        return self._sums[bisect_left(self.values, x)] / self._sums[-1]

    def error_of_quantile(self, q, answer):
        return max(0, self.below(answer) - q, q - self.at_or_below(answer))


def check_distinct(summary, counts):
    value, lower, upper = summary.estimate()
    assert lower <= len(counts) <= upper
    assert lower <= value <= upper
    assert abs(value - len(counts)) <= summary.guarantee.epsilon * len(counts)


def check_quantiles(summary, counts):
    if not counts:
        assert summary.n == 0
        return
    exact = ExactRanks(counts)
    error = summary.rank_error
    assert error <= summary.guarantee.epsilon
    answers = [summary.quantile_bounds(q) for q in SHARES]
    assert (answers[0].value, answers[-1].value) == (exact.values[0], exact.values[-1])
    assert [a.value for a in answers] == sorted(a.value for a in answers)
    for q, (value, lower, upper) in zip(SHARES, answers, strict=True):
        assert value in counts
        assert exact.error_of_quantile(q, value) <= error + ROUNDING
        assert exact.below(lower) - ROUNDING <= q <= exact.at_or_below(upper) + ROUNDING
    asked = exact.values[:: 1 + len(exact.values) // 500]
    for x, value, lower, upper in zip(asked, *summary.rank(asked), strict=True):
        assert lower - ROUNDING <= exact.at_or_below(x) <= upper + ROUNDING
        assert abs(value - exact.at_or_below(x)) <= error + ROUNDING


def check_heavy_hitters(summary, counts):
    epsilon, total = summary.guarantee.epsilon, sum(counts.values())
    listed = [hitter.item for hitter in summary.top(20)]
    commonest = [item for item, _ in counts.most_common(30)]
    for item in [*listed, *commonest, *list(counts)[:: 1 + len(counts) // 30], "never sent"]:
        _, lower, upper = summary.count(item)
        assert lower <= counts[item] <= upper
        assert upper - lower <= epsilon * total * (1 + ROUNDING)
    share = min(1, 2 * epsilon)
    heavy = {hitter.item for hitter in summary.heavy(share)}
    assert heavy >= {item for item, count in counts.items() if count >= Fraction(share) * total}
    assert all(counts[item] >= (share - epsilon) * total for item in heavy)


def exact_rank(matrix):
    rows, rank = [[Fraction(x) for x in row] for row in matrix.tolist()], 0
    while rows := [row for row in rows if any(row)]:
        pivot, rank = rows.pop(), rank + 1
        j = next(j for j, x in enumerate(pivot) if x)
        rows = [
            [x - row[j] / pivot[j] * p for x, p in zip(row, pivot, strict=True)] for row in rows
        ]
    return rank


def check_matching(recovery, edges, size):
    graph = nx.Graph([(u, v) for u, v in edges if u != v])
    best = len(nx.max_weight_matching(graph, maxcardinality=True))
    assert recovery.status == ("recovered" if best <= size else "exceeds")
    if best <= size:
        assert len(recovery.value) == best
        assert nx.is_matching(graph, set(recovery.value))
