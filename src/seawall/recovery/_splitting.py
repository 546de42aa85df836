"""Looks for a low-rank and a sparse matrix whose sum has given measurements.

Each step fits the tangent space of the low-rank part, the present outliers and as many new
suspects by least squares, and then cuts both parts back to size.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from seawall.core._jit import Array
from seawall.recovery._gauss_newton import damped_step, is_close, jacobian

_MOST_STEPS = 60
_PATIENCE = 4


def splits(
    operator: Any, sums: Array, shape: tuple[int, ...], rank: int, nonzeros: int
) -> Iterator[tuple[Array, Array]]:
    """Candidates that fit, with lower ranks first, so that spare rank does not absorb outliers."""
    nothing = np.zeros(shape), np.zeros(operator.shape[1])
    parts = nothing
    tries = [(trial, True) for trial in range(rank + 1)]
    tries += [(trial, False) for trial in range(1, rank + 1)]
    for trial, is_warm in tries:
        parts = _refined(operator, sums, *(parts if is_warm else nothing), trial, nonzeros)
        if is_close(sums - operator @ (parts[0].ravel() + parts[1]), sums):
            yield parts[0], parts[1].reshape(shape)


def _refined(
    operator: Any, sums: Array, low: Array, outliers: Array, rank: int, nonzeros: int
) -> tuple[Array, Array]:
    rows, columns = low.shape
    residual = sums - operator @ (low.ravel() + outliers)
    best, stalled = np.inf, 0
    left, _, right = _leading(low + (operator.T @ residual).reshape(low.shape), rank)
    for _ in range(_MOST_STEPS):
        suspects = np.union1d(np.flatnonzero(outliers), _largest(operator.T @ residual, nonzeros))
        tangent = jacobian(operator, [left, right]) if rank else np.empty((len(sums), 0))
        design = np.hstack([tangent, operator[:, suspects].toarray()])
        step = damped_step(design.T @ design, design.T @ residual, 1e-9)
        on_left, on_right, on_suspects = np.split(step, [rows * rank, (rows + columns) * rank])
        moved = (
            low + on_left.reshape(rows, rank) @ right.T + left @ on_right.reshape(columns, rank).T
        )
        left, strengths, right = _leading(moved, rank)
        low = left * strengths @ right.T
        values = outliers[suspects] + on_suspects
        kept, outliers = _largest(values, nonzeros), np.zeros_like(outliers)
        outliers[suspects[kept]] = values[kept]
        residual = sums - operator @ (low.ravel() + outliers)
        misfit = float(np.linalg.norm(residual))
        stalled = 0 if misfit < 0.95 * best else stalled + 1
        best = min(best, misfit)
        if is_close(residual, sums) or stalled == _PATIENCE:
            break
    return low, outliers


def _leading(matrix: Array, rank: int) -> tuple[Array, Array, Array]:
    left, strengths, right = np.linalg.svd(matrix, full_matrices=False)
    return left[:, :rank], strengths[:rank], right[:rank].T


def _largest(values: Array, count: int) -> Array:
    return np.argsort(-np.abs(values))[:count]
