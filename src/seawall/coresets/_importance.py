"""Importance sampling: from scores to a smaller weighted set with the same expected cost."""

from typing import NamedTuple

import numpy as np

from seawall.core._coins import Coins
from seawall.core._jit import Array, kernel


class Importance(NamedTuple):
    """Each of the ``groups`` keeps its exact weight. ``guide`` helps the next call to start."""

    scores: Array
    groups: Array | None = None
    guide: Array | None = None


def shares(values: Array) -> Array:
    """The values as parts of their sum, or zeros if that is zero."""
    total = values.sum()
    scaled: Array = values / total if total > 0 else np.zeros_like(values)
    return scaled


def sampled(importance: Importance, weights: Array, size: int, coins: Coins) -> tuple[Array, Array]:
    """The positions and new weights of at most ``size`` points.

    A point whose score earns a whole draw is kept as it is. The others are laid end to end, group
    by group, and one is drawn from each of the equal stretches of their scores. The draws are
    independent, so the bounds for sampling with replacement hold.
    """
    groups = importance.groups
    if groups is None:
        order, labels = np.arange(len(weights)), np.zeros(len(weights), np.int64)
    else:
        order, labels = _by_group(groups), groups
    factors = _factors(importance.scores, order, coins.uniform(size))
    chosen = np.flatnonzero(factors)
    new_weights = weights[chosen] * np.abs(factors[chosen])
    if groups is not None:
        _restore_totals(weights, labels, chosen, factors[chosen] > 0, new_weights)
    return chosen, new_weights


@kernel
def _by_group(groups: Array) -> Array:
    starts = np.zeros(groups.max() + 2, np.int64)
    for group in groups:
        starts[group + 1] += 1
    starts = np.cumsum(starts)
    order = np.empty(len(groups), np.int64)
    for i in range(len(groups)):
        order[starts[groups[i]]] = i
        starts[groups[i]] += 1
    return order


@kernel
def _factors(scores: Array, order: Array, draws: Array) -> Array:
    """What each weight is multiplied by: 0 if dropped, and -1 as a mark if kept for certain."""
    stretch, certain = np.inf, -1
    while True:
        count, rest = 0, 0.0
        for i in range(len(scores)):
            count += scores[i] > stretch
            rest += scores[i] if scores[i] <= stretch else 0.0
        if count == certain or count >= len(draws) - 1:
            break
        stretch, certain = min(stretch, rest / (len(draws) - count)), count
    factors = np.zeros(len(scores))
    step = rest / max(1, len(draws) - count)
    drawn, reached = 0, 0.0
    for i in order:
        if scores[i] > stretch:
            factors[i] = -1.0
            continue
        reached += scores[i]
        while drawn < len(draws) - count and (drawn + draws[drawn]) * step < reached:
            factors[i] += step / scores[i]
            drawn += 1
    return factors


@kernel
def _restore_totals(
    weights: Array, groups: Array, chosen: Array, is_drawn: Array, new_weights: Array
) -> None:
    """Scale the drawn points of each group to the exact weight of those that they stand for."""
    owed, drawn = np.zeros(groups.max() + 1), np.zeros(groups.max() + 1)
    at = 0
    for i in range(len(weights)):
        is_chosen = at < len(chosen) and chosen[at] == i
        if is_chosen and is_drawn[at]:
            drawn[groups[i]] += new_weights[at]
        if not is_chosen or is_drawn[at]:
            owed[groups[i]] += weights[i]
        at += is_chosen
    # A sample too small to reach every group spreads the others' weight over all.
    reached = owed[drawn > 0].sum()
    for at in range(len(chosen)):
        if is_drawn[at]:
            group = groups[chosen[at]]
            new_weights[at] = new_weights[at] / drawn[group] * owed[group] * (owed.sum() / reached)
