"""A clustering with a few more centres than asked for, and the importance that it gives points.

Centres carry over from the last block. New ones are drawn in proportion to cost, and stay only if
they save a real share of it. So a block like the last needs one pass, and a new cluster is found.
"""

from collections.abc import Callable

import numpy as np

from seawall.core._jit import Array, fused_kernel, kernel, kernel_input
from seawall.coresets._importance import Importance

# Gives each point's cheapest centre, and its cost there.
Assign = Callable[[Array, Array], tuple[Array, Array]]

_MOST_ROUNDS = 8
_TRIALS = 12
_STRETCH = 32


def drawn(rng: np.random.Generator, amounts: Array, count: int) -> Array:
    """Positions drawn in proportion to the amounts, in order."""
    return _located(kernel_input(amounts), np.sort(rng.random(count)))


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
    means = _means(kernel_input(points), kernel_input(weights), labels, kernel_input(centers))
    heaviest = np.argsort(-masses, kind="stable")[: min(2 * k, np.count_nonzero(masses))]
    guide, masses = means[heaviest], masses[heaviest]
    if len(guide) > k:
        guide = _without_spares(guide, masses, weights @ costs / (8 * k), assign, rng)
    return Importance(scores, labels, guide)


def _without_spares(
    centers: Array, masses: Array, allowance: float, assign: Assign, rng: np.random.Generator
) -> Array:
    """Drop those of a random half of the centres whose clusters would cost little at the others."""
    order = rng.permutation(len(centers))
    tried, others = order[::2], order[1::2]
    is_needed = masses[tried] * assign(centers[tried], centers[others])[1] > allowance
    return centers[np.sort(np.append(others, tried[is_needed]))]


def _worthwhile(
    points: Array, weights: Array, costs: Array, k: int, assign: Assign, rng: np.random.Generator
) -> Array:
    """New centres, each judged on a sample of the cost that it was not drawn from."""
    sample = rng.permutation(drawn(rng, weights * costs, 16 * k + 128))
    sample = sample[costs[sample] > 0]
    trials, judges = sample[: len(sample) // 4], sample[len(sample) // 4 :]
    judged, judged_costs = points.take(judges, axis=0), costs[judges]
    left, found = np.ones(len(judges)), list[int]()
    while len(trials) and len(found) < k:
        batch, trials = trials[:_TRIALS], trials[_TRIALS:]
        labels, new_costs = assign(judged, points[batch])
        after = np.minimum(left, np.minimum(new_costs, judged_costs) / judged_costs)
        # Only the best is taken, since the others may be saving the same cost.
        savings = np.bincount(labels, left - after, len(batch))
        if savings.max() <= len(judges) / (4 * k):
            break
        found.append(int(batch[np.argmax(savings)]))
        alone = assign(judged, points[found[-1:]])[1]
        left = np.minimum(left, np.minimum(alone, judged_costs) / judged_costs)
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
    per_weight = budgets / masses * np.where(totals > 1e-290, 1, 2)
    per_cost = np.where(totals > 1e-290, budgets / totals, 0.0)
    scores = np.empty(len(weights))
    for i in range(len(weights)):
        label = np.uint64(labels[i])
        scores[i] = weights[i] * per_weight[label] + weights[i] * costs[i] * per_cost[label]
    return scores, masses


@fused_kernel
def _located(amounts: Array, shares: Array) -> Array:
    """Stretches are summed first, which vectorises, and only those that hold a share are walked."""
    ends, total = np.empty((len(amounts) - 1) // _STRETCH + 1), 0.0
    for number in range(len(ends)):
        part, its_sum = amounts[number * _STRETCH : (number + 1) * _STRETCH], 0.0
        for i in range(len(part)):
            its_sum += part[i]
        ends[number] = total = total + its_sum
    found, number = np.empty(len(shares), np.int64), 0
    for i in range(len(shares)):
        while ends[number] <= shares[i] * total and number < len(ends) - 1:
            number += 1
        at, left = number * _STRETCH, shares[i] * total - (ends[number - 1] if number else 0.0)
        while amounts[at] <= left and at < len(amounts) - 1:
            at, left = at + 1, left - amounts[at]
        found[i] = at
    return found


@kernel
def _means(points: Array, weights: Array, labels: Array, centers: Array) -> Array:
    """Each cluster's mean over an even part of the points, or its centre if that has none."""
    shifts, masses = np.zeros(centers.shape), np.zeros(len(centers))
    for i in range(0, len(points), 1 + len(points) // (64 * len(centers))):
        label = labels[i]
        masses[label] += weights[i]
        for j in range(points.shape[1]):
            shifts[label, j] += weights[i] * (points[i, j] - centers[label, j])
    # Stopping short keeps a centre of positive values positive.
    return centers + shifts * (0.9 / np.maximum(masses, 1e-300))[:, None]
