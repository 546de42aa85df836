"""Euclidean distances, from differences, so that a large common offset costs no precision."""

from typing import Any

import numpy as np

from seawall.core._jit import Array, fused_kernel, inlined, kernel_input

_TILE = 128


def nearest(points: Array, centers: Array) -> tuple[Array, Array]:
    """Each point's nearest centre, and the square of its distance."""
    labels, squares = np.zeros(len(points), np.int64), np.full(len(points), np.inf)
    _nearest(kernel_input(points, float), kernel_input(centers, float), labels, squares)
    return labels, squares


def farthest_first(points: Array, reach: Array, count: int) -> tuple[Array, Array, Array]:
    """Gonzalez's traversal from the first point, where a point counts as ``reach`` further away.

    Gives the points chosen in order, each point's nearest among them, and its distance to that.
    """
    return _farthest_first(kernel_input(points.T, float), kernel_input(reach, float), count)


def greedy_seeds(points: Array, weights: Array, k: int, rng: Any) -> Array:
    """k-means++ seeding, in which each centre is the best of a few drawn in proportion to cost."""
    draws = rng.random((k, 2 + int(np.log(k))))
    return points[_greedy_seeds(kernel_input(points.T, float), kernel_input(weights, float), draws)]


@fused_kernel
def _greedy_seeds(columns: Array, weights: Array, draws: Array) -> Array:
    length = columns.shape[1]
    chosen, costs = np.zeros(len(draws), np.int64), np.full(length, np.inf)
    trial, best = np.empty(length), np.empty(length)
    for step in range(len(draws)):
        sums, least = np.cumsum(weights * costs if step else weights * 1.0), np.inf
        for draw in draws[step] if step else draws[0, :1]:
            at = min(np.searchsorted(sums, draw * sums[-1], side="right"), length - 1)
            _squares_to(columns, columns[:, at].copy(), trial)
            total = 0.0
            for i in range(length):
                trial[i] = trial[i] if trial[i] < costs[i] else costs[i]
                total += weights[i] * trial[i]
            if total < least:
                least, chosen[step], trial, best = total, at, best, trial
        costs, best = best, costs
    return chosen


@fused_kernel
def _nearest(points: Array, centers: Array, labels: Array, squares: Array) -> None:
    # A tile is transposed, so that the loops run along points and vectorise.
    width = points.shape[1]
    tile, sums = np.zeros((width, _TILE)), np.empty(_TILE)
    for first in range(0, len(points), _TILE):
        part = points[first : first + _TILE]
        its_labels, its_squares = labels[first : first + _TILE], squares[first : first + _TILE]
        for i in range(len(part)):
            for j in range(width):
                tile[j, i] = part[i, j]
        for label in range(len(centers)):
            _squares_to(tile, centers[label], sums)
            for i in range(len(part)):
                its_labels[i] = _either(sums[i] < its_squares[i], label, its_labels[i])
                its_squares[i] = min(its_squares[i], sums[i])


@fused_kernel
def _farthest_first(columns: Array, reach: Array, count: int) -> tuple[Array, Array, Array]:
    length = columns.shape[1]
    chosen, labels = np.zeros(count, np.int64), np.zeros(length, np.int64)
    distances, sums = np.full(length, np.inf), np.empty(length)
    for label in range(count):
        _squares_to(columns, columns[:, chosen[label]].copy(), sums)
        for i in range(length):
            distance = np.sqrt(sums[i])
            labels[i] = _either(distance < distances[i], label, labels[i])
            distances[i] = min(distances[i], distance)
            sums[i] = distances[i] + reach[i] if distances[i] > 0 else 0.0
        # Numbers that are not negative have the order of their bits, whose maximum vectorises.
        bits, top, farthest = sums.view(np.int64), 0, 0
        for i in range(length):
            top = max(top, bits[i])
        if label + 1 == count or top == 0:
            return chosen[: label + 1], labels, distances
        while bits[farthest] != top:
            farthest += 1
        chosen[label + 1] = farthest
    return chosen, labels, distances


@inlined
def _either(condition: bool, chosen: int, otherwise: int) -> int:
    """A choice written with ``if`` becomes a masked store, which is very slow on older AMD."""
    return otherwise ^ (chosen ^ otherwise) & -np.int64(condition)  # type: ignore[return-value]


@inlined
def _squares_to(columns: Any, center: Any, sums: Any) -> None:
    width, length = columns.shape
    for i in range(length):
        sums[i] = 0.0
    for j in range(0, width - 3, 4):
        a, b, c, d = center[j], center[j + 1], center[j + 2], center[j + 3]
        w, x, y, z = np.uint64(j), np.uint64(j + 1), np.uint64(j + 2), np.uint64(j + 3)
        for i in range(length):
            p, q, r, s = columns[w, i] - a, columns[x, i] - b, columns[y, i] - c, columns[z, i] - d
            sums[i] = sums[i] + p * p + q * q + r * r + s * s
    for j in range(width - width % 4, width):
        a, w = center[j], np.uint64(j)
        for i in range(length):
            sums[i] += (columns[w, i] - a) * (columns[w, i] - a)
