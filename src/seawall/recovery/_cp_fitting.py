"""Looks for a sum of a few outer products that has given measurements."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from seawall.core._jit import Array
from seawall.recovery._gauss_newton import cell_products, damped_step, is_close, jacobian

_RESTARTS = 12
_MOST_STEPS = 100
_PATIENCE = 8


def fits(operator: Any, sums: Array, shape: tuple[int, ...], rank: int) -> Iterator[Array]:
    """Candidates that fit. Each try adds one term at a time, and refits them all."""
    rng = np.random.default_rng(0)  # only the decoder's search uses it, and no promise does
    for attempt in range(_RESTARTS):
        factors, residual = [np.empty((size, 0)) for size in shape], sums
        for _ in range(rank):
            term = _first_guess(operator, residual, shape, rng if attempt else None)
            factors = [np.column_stack(pair) for pair in zip(factors, term, strict=True)]
            factors, residual = _refined(operator, sums, factors)
            if is_close(residual, sums):
                yield cell_products(factors).sum(axis=1).reshape(shape)
                break


def _first_guess(
    operator: Any, residual: Array, shape: tuple[int, ...], rng: np.random.Generator | None
) -> list[Array]:
    """The power method on the back-projected residual, from its singular vectors or at random."""
    tensor = (operator.T @ residual).reshape(shape)
    unfolded = [np.moveaxis(tensor, axis, 0).reshape(size, -1) for axis, size in enumerate(shape)]
    vectors = [
        np.linalg.eigh(u @ u.T)[1][:, -1:] if rng is None else rng.standard_normal((len(u), 1))
        for u in unfolded
    ]
    for axis in list(range(len(shape))) * 8:
        vector = unfolded[axis] @ cell_products(vectors[:axis] + vectors[axis + 1 :])
        vectors[axis] = vector / (np.linalg.norm(vector) or 1)
    seen = operator @ cell_products(vectors)[:, 0]
    strength = abs(seen @ residual) / (seen @ seen or 1)
    return [strength ** (1 / len(shape)) * vector for vector in vectors]


def _refined(operator: Any, sums: Array, factors: list[Array]) -> tuple[list[Array], Array]:
    """Levenberg and Marquardt's method."""
    edges = np.cumsum([factor.size for factor in factors])[:-1]
    residual = sums - operator @ cell_products(factors).sum(axis=1)
    damping, stalled = 0.1, 0
    for _ in range(_MOST_STEPS):
        design, misfit = jacobian(operator, factors), np.linalg.norm(residual)
        gram, gradient = design.T @ design, design.T @ residual
        while damping < 1e6:
            steps = np.split(damped_step(gram, gradient, damping), edges)
            moved = [f + step.reshape(f.shape) for f, step in zip(factors, steps, strict=True)]
            left = sums - operator @ cell_products(moved).sum(axis=1)
            if np.linalg.norm(left) < misfit:
                factors, residual, damping = moved, left, max(damping / 10, 1e-11)
                break
            damping *= 10
        stalled = 0 if np.linalg.norm(residual) < 0.99 * misfit else stalled + 1
        if is_close(residual, sums) or stalled == _PATIENCE:
            break
    return factors, residual
