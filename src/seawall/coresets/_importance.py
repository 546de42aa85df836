"""Importance sampling: from scores to a smaller weighted set with the same expected cost."""

from typing import NamedTuple

import numpy as np

from seawall.core._coins import Coins
from seawall.core._errors import InputError
from seawall.core._jit import Array, fused_kernel, kernel, kernel_input, read_only

_LEAST_WEIGHT = 1e-250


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


def invertible(weights: Array) -> Array:
    """Weights to score by. If some are too small to divide by, all are scaled and those raised."""
    if weights.min(initial=1) >= _LEAST_WEIGHT:
        return weights
    return read_only(np.maximum(weights / weights.max(), _LEAST_WEIGHT))


def sampled(importance: Importance, weights: Array, size: int, coins: Coins) -> tuple[Array, Array]:
    """The positions and new weights of at most ``size`` points.

    A point whose score earns a whole draw is kept as it is. The others are laid end to end, group
    by group, and one is drawn from each of the equal stretches of their scores. The draws are
    independent, so the bounds for sampling with replacement hold.
    """
    scores, groups = kernel_input(importance.scores), importance.groups
    if not np.isfinite(scores.sum()):
        raise InputError("the rows' costs overflow; rescale the rows or their weights")
    labels = kernel_input(np.zeros(len(weights), np.int64) if groups is None else groups)
    limit, certain = _limit_of_certainty(scores, size)
    draws = coins.uniform(size - certain)
    return _draw(scores, kernel_input(weights), labels, limit, draws, size, groups is not None)


@fused_kernel
def _limit_of_certainty(scores: Array, size: int) -> tuple[float, int]:
    """The score above which a point earns a whole draw, and how many do. One draw is left over."""
    limit, certain = np.inf, 0
    trial = limit
    while True:
        count, rest = 0, 0.0
        for i in range(len(scores)):
            count += scores[i] > trial
            rest += scores[i] if scores[i] <= trial else 0.0
        if count >= size or (count == certain and trial < np.inf):
            return limit, certain
        limit, certain, trial = trial, count, min(trial, rest / (size - count))


@kernel
def _draw(
    scores: Array,
    weights: Array,
    groups: Array,
    limit: float,
    draws: Array,
    size: int,
    keeps_totals: bool,
) -> tuple[Array, Array]:
    count = groups.max() + 1
    lengths, owed = np.zeros(count), np.zeros(count)
    for i in range(len(scores)):
        if scores[i] <= limit:
            lengths[np.uint64(groups[i])] += scores[i]
            owed[np.uint64(groups[i])] += weights[i]
    step = lengths.sum() / len(draws)
    marks = np.append((np.arange(len(draws)) + draws) * step, np.inf)
    # Each group walks along its own part of the line, so the points need no sorting.
    reached = np.cumsum(lengths) - lengths
    next_mark = np.searchsorted(marks, reached)
    last_mark = np.append(next_mark[1:], len(draws))
    chosen, new_weights, drawn = np.empty(size, np.int64), np.empty(size), np.zeros(count)
    kept = 0
    for i in range(len(scores)):
        group, weight = np.uint64(groups[i]), weights[i]
        if scores[i] <= limit:
            reached[group] += scores[i]
            hits = 0
            while marks[next_mark[group]] < reached[group] and next_mark[group] < last_mark[group]:
                next_mark[group] += 1
                hits += 1
            if not hits or not scores[i]:
                continue
            weight *= hits * step / scores[i]
            drawn[group] += weight
        chosen[kept], new_weights[kept] = i, weight
        kept += 1
    if keeps_totals:
        # A sample too small to reach every group spreads the others' weight over all.
        spread = owed.sum() / owed[drawn > 0].sum()
        for at in range(kept):
            if scores[chosen[at]] <= limit:
                own = groups[chosen[at]]
                new_weights[at] = new_weights[at] / drawn[own] * owed[own] * spread
    return chosen[:kept], new_weights[:kept]
