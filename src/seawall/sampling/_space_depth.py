"""A deep point in three or more dimensions, with a certificate of its depth.

The search looks along a fixed set of directions, and may be fooled. The certificate cannot be: a
halfspace that holds the point holds a corner of each simplex around it, so simplices that share no
weight bound the depth from below. They can show up to ``1 / (dimensions + 1)``.
"""

from fractions import Fraction

import numpy as np
from scipy.optimize import linprog, nnls

from seawall.core._jit import Array

_DIRECTIONS = 400
_MOST_SEARCHED = 20_000
_MOST_EXACT_DIMENSIONS = 12


def deep_in_space(points: Array, weights: Array, start: Array) -> tuple[Array, float, float]:
    """A point, and the least and the most weight that its depth can be."""
    rng = np.random.default_rng(0)  # only the search depends on it
    # Only from one of their own do flat points look flat.
    start = points[np.argmin(np.abs(points - start).sum(axis=1))]
    offsets = points - start
    to_round, from_round = _rounding_maps(offsets)
    rounded = offsets @ to_round
    directions = rng.normal(size=(_DIRECTIONS + 10 * len(from_round), len(from_round)))
    searched = rng.permutation(len(points))[:_MOST_SEARCHED]
    deep = _deepest_along(directions, rounded[searched], weights[searched])
    trials = [start + deep @ from_round]
    nearest = np.argmin(np.square(rounded - deep).sum(axis=1))
    # Where the points are flat or heaped, only one of their own may lie inside them.
    if len(from_round) < len(start) or np.allclose(rounded[nearest], deep, atol=1e-3):
        trials.append(points[nearest])
    shown = [_shown_depth(points, weights, trial, to_round, rng) for trial in trials]
    center, least = trials[int(np.argmax(shown))], max(shown)
    spokes = (points - center) @ to_round
    margins = 1e-9 * np.abs(spokes).sum(axis=1)
    most = min(weights[spokes @ direction <= margins].sum() for direction in directions)
    return center, least, max(least, most)


def _rounding_maps(offsets: Array) -> tuple[Array, Array]:
    """Linear maps to and from coordinates in which the points are about as wide every way."""
    scale = np.array([np.median(np.abs(column[column != 0])) for column in offsets.T])
    scaled = offsets / scale
    tamed = scaled / np.maximum(1, np.abs(scaled).max(axis=1, keepdims=True) / 4)
    _, widths, axes = np.linalg.svd(tamed / np.sqrt(len(tamed)), full_matrices=False)
    is_real = widths > 1e-9 * widths[0]
    widths, axes = widths[is_real, None], axes[is_real]
    return (axes / widths / scale).T, axes * widths * scale


def _deepest_along(directions: Array, points: Array, weights: Array) -> Array:
    """Bisect on the share that must lie on each side of the point, in every direction."""
    directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    levels = np.linspace(0, 0.5, 257)[1:] * weights.sum()
    limits = []
    for heights in (sign * points @ direction for sign in (1, -1) for direction in directions):
        order = np.argsort(-heights)
        limits.append(heights[order[np.searchsorted(np.cumsum(weights[order]), levels)]])
    table = np.clip(limits, -1e12, 1e12)
    # The last unknown is the radius of a ball that fits.
    walls = np.column_stack([np.vstack([directions, -directions]), np.ones(len(table))])
    best, low, high = np.zeros(points.shape[1]), 0, len(levels)
    while low < high:
        middle = (low + high) // 2
        fit = linprog(-np.eye(walls.shape[1])[-1], walls, table[:, middle], bounds=(None, None))
        if fit.success and fit.x[-1] >= -1e-9:
            best, low = fit.x[:-1], middle + 1
        else:
            high = middle
    return best


def _shown_depth(
    points: Array, weights: Array, center: Array, to_round: Array, rng: np.random.Generator
) -> float:
    spokes = (points - center) @ to_round
    lengths = np.abs(spokes).max(axis=1, keepdims=True)
    lifted = np.column_stack([spokes / np.where(lengths > 0, lengths, 1), np.ones(len(points))])
    target = np.eye(lifted.shape[1])[-1]
    shown = float(weights[(points == center).all(axis=1)].sum())
    left, waiting = weights.copy(), rng.permutation(np.flatnonzero(lengths)).tolist()
    pool: list[int] = []
    wanted = usual = 3 * lifted.shape[1]
    while True:
        pool += [waiting.pop() for _ in range(min(wanted - len(pool), len(waiting)))]
        if not pool:
            return shown
        parts, residual = nnls(lifted[pool].T, target, maxiter=100 * len(pool))
        if residual > 1e-9:
            if not waiting:
                return shown
            wanted = len(pool) + max(usual, len(pool) // 4)
            continue
        corners = np.array(pool)[parts > 1e-12]
        spent = left[corners].min()
        left[corners] -= spent
        shown += spent * surrounds(points[corners], center)
        pool = [i for i in pool if left[i] > 0]
        wanted = max(usual, len(pool))


def surrounds(corners: Array, center: Array) -> bool:
    """Whether the point is certainly in the simplex."""
    spokes = corners - center
    if len(corners) == len(center) + 1 and spokes.any(axis=0).all():
        spokes = spokes / np.abs(spokes).max(axis=0)
        system = np.vstack([spokes.T / np.abs(spokes).max(axis=1), np.ones(len(corners))])
        left, widths, right = np.linalg.svd(system)
        if widths[-1] > 1e-9:
            parts = left[-1] / widths @ right
            if parts.min() > 1e-12 * widths[0] / widths[-1] * np.abs(parts).sum():
                return True
    return len(center) <= _MOST_EXACT_DIMENSIONS and _surrounds_exactly(corners, center)


def _surrounds_exactly(corners: Array, center: Array) -> bool:
    system = np.vstack([np.column_stack([corners.T, center]), np.ones(len(corners) + 1)])
    rows = [list(map(Fraction, row)) for row in system.tolist()]
    for step in range(len(corners)):
        pivot = next((i for i in range(step, len(rows)) if rows[i][step]), None)
        if pivot is None:
            return False
        rows[step], rows[pivot] = rows[pivot], rows[step]
        unit = [entry / rows[step][step] for entry in rows[step]]
        rows = [[a - row[step] * b for a, b in zip(row, unit, strict=True)] for row in rows]
        rows[step] = unit
    parts = [row[-1] for row in rows]
    return min(parts) >= 0 and not any(parts[len(corners) :])
