"""A clustering with a few more centres than asked for, and the importance that it gives points.

Centres carry over from the last block. New ones are drawn in proportion to cost, and stay only if
they save a real share of it. So a block like the last needs one pass, and a new cluster is found.
"""

from collections.abc import Callable

import numpy as np

from seawall.core._jit import Array, kernel, kernel_input
from seawall.coresets._importance import Importance

# Gives each point's cheapest centre, and its cost there.
Assign = Callable[[Array, Array], tuple[Array, Array]]

_MOST_ROUNDS = 8
_TRIALS = 8


def drawn(rng: np.random.Generator, amounts: Array, count: int) -> Array:
    """Positions drawn in proportion to the amounts."""
    sums = np.cumsum(amounts)
    found = np.searchsorted(sums, np.sort(rng.random(count)) * sums[-1], side="right")
    return np.asarray(np.minimum(found, len(sums) - 1))


def rough_clustering(
    points: Array,
    weights: Array,
    k: int,
    assign: Assign,
    rng: np.random.Generator,
    guide: Array | None,
) -> tuple[Array, Array, Array]:
    """Up to ``4 * k`` centres, each point's label, and its cost."""
    centers = points[drawn(rng, weights, 1)] if guide is None else guide[: 2 * k]
    labels, costs = assign(points, centers)
    most = len(centers) + 2 * k
    for _ in range(_MOST_ROUNDS):
        new = _worthwhile(points, weights, costs, k, assign, rng)[: most - len(centers)]
        if not len(new):
            break
        new_labels, new_costs = assign(points, new)
        labels = np.where(new_costs < costs, len(centers) + new_labels, labels)
        centers, costs = np.concatenate([centers, new]), np.minimum(costs, new_costs)
    return centers, labels, costs


def cluster_importance(
    points: Array,
    weights: Array,
    k: int,
    assign: Assign,
    rng: np.random.Generator,
    guide: Array | None,
) -> Importance:
    centers, labels, costs = rough_clustering(points, weights, k, assign, rng, guide)
    scores, masses = cluster_scores(kernel_input(weights), labels, costs, len(centers))
    heaviest = np.argsort(-masses, kind="stable")[: min(2 * k, np.count_nonzero(masses))]
    return Importance(scores, labels, centers[heaviest])


def _worthwhile(
    points: Array, weights: Array, costs: Array, k: int, assign: Assign, rng: np.random.Generator
) -> Array:
    """New centres, each judged on a sample of the cost that it was not drawn from."""
    amounts = weights * costs
    if not amounts.any():
        return points[:0]
    sample = rng.permutation(drawn(rng, amounts, 16 * k + 128))
    sample = sample[costs[sample] > 0]
    trials, judges = np.array_split(sample, [len(sample) // 4])
    judged, judged_costs = points[judges], costs[judges]
    left, found, failures = np.ones(len(judges)), list[int](), 0
    while len(trials) and len(found) < k and failures < 2:
        batch, trials = trials[:_TRIALS], trials[_TRIALS:]
        labels, new_costs = assign(judged, points[batch])
        after = np.minimum(left, new_costs / np.maximum(judged_costs, new_costs * 1e-300))
        is_worthwhile = np.bincount(labels, left - after, len(batch)) > len(judges) / (4 * k)
        left = np.where(is_worthwhile[labels], after, left)
        found += batch[is_worthwhile].tolist()
        failures += not is_worthwhile.any()
    return points[found]


@kernel
def cluster_scores(weights: Array, labels: Array, costs: Array, count: int) -> tuple[Array, Array]:
    """The scores, and each cluster's weight.

    A score adds four shares: of all the cost, of its cluster's cost, of its cluster's weight, and
    of that weight scaled by the cluster's part in all the cost.
    """
    masses, totals = np.zeros(count), np.zeros(count)
    for i in range(len(weights)):
        masses[labels[i]] += weights[i]
        totals[labels[i]] += weights[i] * costs[i]
    total, even = totals.sum(), 1 / np.count_nonzero(masses)
    budgets = even + (totals / total if total > 0 else totals)
    scores = np.empty(len(weights))
    for i in range(len(weights)):
        label = labels[i]
        of_weight = weights[i] / masses[label]
        of_cost = weights[i] * costs[i] / totals[label] if totals[label] > 0 else of_weight
        scores[i] = budgets[label] * (of_weight + of_cost)
    return scores, masses
