"""Searches for the cut on which two small graphs differ most."""

from typing import Any

import numpy as np
from scipy.linalg import eigh

from seawall.core._jit import Array


def adjacency(u: Any, v: Any, weights: Any, count: int) -> Array:
    """The dense symmetric matrix of edges among the vertices 0 to ``count - 1``, less any loops."""
    matrix = np.zeros((count, count))
    np.add.at(matrix, (np.asarray(u, int), np.asarray(v, int)), weights)
    np.fill_diagonal(matrix, 0)
    return matrix + matrix.T


def worst_cut(truth: Array, guess: Array, hint: Array | None = None) -> tuple[float, Array]:
    """The relative error and one side of a cut.

    It starts from single vertices, a hint, and sweeps along the directions in which the Laplacians
    differ most, and then moves one vertex at a time while that makes the error larger.
    """
    exact, miss = (np.diag(m.sum(axis=1)) - m for m in (truth, guess - truth))
    count = len(truth)
    damped = exact + 1e-9 * (1 + np.diagonal(exact).max()) * np.eye(count)
    directions = eigh(miss, damped)[1][:, [0, -1]].T
    single = np.argmax(_relative(np.diagonal(miss), np.diagonal(exact)))
    starts = [np.arange(count) == single, *(_best_sweep(exact, miss, d) for d in directions)]
    found = [_climbed(exact, miss, side) for side in starts + ([] if hint is None else [hint])]
    return max(found, key=lambda each: each[0])


def _relative(miss: Array, exact: Array) -> Array:
    return np.asarray(np.where(np.abs(miss) > 1e-6, np.abs(miss) / np.maximum(exact, 1e-9), 0))


def _best_sweep(exact: Array, miss: Array, direction: Array) -> Array:
    order = np.argsort(direction)
    cuts = [np.diagonal(m[np.ix_(order, order)].cumsum(0).cumsum(1))[:-1] for m in (miss, exact)]
    return np.asarray(np.argsort(order) <= np.argmax(_relative(*cuts)))


def _climbed(exact: Array, miss: Array, side: Array) -> tuple[float, Array]:
    side, both = side.copy(), np.array([miss, exact])
    pulls, diagonals = both @ side, np.diagonal(both, axis1=1, axis2=2)
    while True:
        cuts, steps = pulls @ side, np.where(side, -1, 1)
        error = float(_relative(*cuts))
        after = _relative(*(cuts[:, None] + 2 * steps * pulls + diagonals))
        if after[moved := int(np.argmax(after))] <= error + 1e-9:
            return error, side
        pulls += steps[moved] * both[:, moved]
        side[moved] ^= True
