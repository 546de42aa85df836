"""How much each row of a matrix matters to its shape: leverage scores and Lewis weights."""

import numpy as np

from seawall.core._jit import Array

_LEWIS_STEPS = 6
_ROUNDING = 2.0**-52


def centered(points: Array, weights: Array) -> Array:
    """In two steps, so that a constant column becomes exactly zero whatever its size."""
    offsets = points - points[np.argmax(weights)]
    moved: Array = offsets - weights @ offsets / weights.sum()
    return moved


def with_intercept(points: Array, weights: Array) -> Array:
    return np.column_stack([centered(points, weights), np.ones(len(points))])


def singular(rows: Array) -> tuple[Array, Array]:
    """The singular values that stand above rounding, and their right vectors as rows."""
    _, values, vectors = np.linalg.svd(np.linalg.qr(rows, mode="r"), full_matrices=False)
    is_real = values > values[0] * _ROUNDING * 8 * rows.shape[1]
    return values[is_real], vectors[is_real]


def whitened(rows: Array) -> Array:
    """Orthonormal columns with the same span, however unlike the columns' sizes are."""
    sizes = np.abs(rows).max(axis=0)
    even = rows / np.where(sizes > 0, sizes, 1)
    values, vectors = singular(even)
    basis: Array = even @ (vectors.T / values)
    return basis


def leverage(points: Array, weights: Array) -> Array:
    """Each row's greatest share of a weighted sum of squares. They add up to the rank."""
    return _squared_lengths(whitened(points * np.sqrt(weights)[:, None]))


def ridge_leverage(points: Array, weights: Array, rank: int) -> Array:
    """Leverage in the top ``rank`` directions, blended into the share of what lies beyond them."""
    rows = points * np.sqrt(weights)[:, None]
    values, vectors = singular(rows)
    if not len(values):
        return np.zeros(len(points))
    ridge = np.linalg.norm(values[rank:] / values[0]) * values[0] / np.sqrt(rank)
    return _squared_lengths(rows @ (vectors.T / np.hypot(values, ridge)))


def lewis_weights(points: Array, weights: Array) -> Array:
    """Bounds on each row's greatest share of a weighted sum of absolute values.

    This is Cohen and Peng's iteration, each step of which halves the logarithm of the error.
    """
    basis = whitened(points * weights[:, None])
    lewis: Array = np.sqrt(_squared_lengths(basis))
    for _ in range(_LEWIS_STEPS if basis.shape[1] else 0):
        scaled = basis / np.sqrt(np.maximum(lewis, 1e-300))[:, None]
        values, vectors = np.linalg.eigh(scaled.T @ scaled)
        floor = values[-1] * _ROUNDING
        lewis = np.sqrt(_squared_lengths(basis @ (vectors / np.sqrt(np.maximum(values, floor)))))
    return lewis


def _squared_lengths(rows: Array) -> Array:
    lengths: Array = np.einsum("ij,ij->i", rows, rows)
    return lengths
