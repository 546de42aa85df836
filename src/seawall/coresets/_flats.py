"""Distances to flats, and fitting several flats to weighted points."""

from typing import NamedTuple

import numpy as np

from seawall.core._jit import Array
from seawall.coresets._distances import nearest
from seawall.coresets._rough_clustering import drawn
from seawall.linalg._leverage import singular


class Flats(NamedTuple):
    means: Array  # a row for each flat
    bases: Array  # for each flat, rows that span it


def squared_distances(points: Array, basis: Array) -> Array:
    """To the span of the basis's rows."""
    axes = singular(basis)[1]
    rest = points - points @ axes.T @ axes
    squares: Array = np.einsum("ij,ij->i", rest, rest)
    return squares


def nearest_flat(points: Array, flats: Flats) -> tuple[Array, Array]:
    squares = np.array([squared_distances(points - m, b) for m, b in zip(*flats, strict=True)])
    return squares.argmin(axis=0), squares.min(axis=0)


def best_flat(points: Array, weights: Array, rank: int) -> tuple[Array, Array]:
    """The mean and the leading axes. Axes along which the points do not vary are zero."""
    mean = points[0] + weights @ (points - points[0]) / weights.sum()
    axes = singular((points - mean) * np.sqrt(weights)[:, None])[1][:rank]
    return mean, np.vstack([axes, np.zeros((rank - len(axes), points.shape[1]))])


def fitted_flats(
    points: Array, weights: Array, k: int, rank: int, steps: int, rng: np.random.Generator
) -> tuple[Flats, float, int]:
    """A local optimum, its cost, and the steps taken.

    Each flat starts on the neighbours of a point that is drawn in proportion to its cost.
    """
    flats = Flats(np.empty((k, points.shape[1])), np.empty((k, rank, points.shape[1])))
    squares = np.ones(len(points))
    neighbours = min(len(points), max(2 * rank + 2, len(points) // (4 * k)))
    for i in range(k):
        seed = points[drawn(rng, weights * squares, 1)]
        near = np.argpartition(nearest(points, seed)[1], neighbours - 1)[:neighbours]
        flats.means[i], flats.bases[i] = seed[0], best_flat(points[near], weights[near], rank)[1]
        new = squared_distances(points - seed[0], flats.bases[i])
        squares = np.minimum(squares, new) if i else new
    labels, squares = nearest_flat(points, flats)
    step = 0
    while step < steps:
        step += 1
        for i in np.unique(labels):
            flats.means[i], flats.bases[i] = best_flat(
                points[labels == i], weights[labels == i], rank
            )
        earlier = labels
        labels, squares = nearest_flat(points, flats)
        if (labels == earlier).all():
            break
    return flats, float(weights @ squares), step
