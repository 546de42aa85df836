"""Gauss-Newton steps for an array that is a sum of outer products, seen through a linear map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import linalg

from seawall.core._jit import Array, kernel, kernel_input

# Sums are whole numbers, so a fit this close rounds to the right cells.
CLOSE_ENOUGH = 1e-3


def cell_products(factors: Sequence[Array]) -> Array:
    """For each cell and each column of the factors, the product of the cell's entries in them."""
    products = factors[0]
    for factor in factors[1:]:
        products = (products[:, None] * factor).reshape(len(products) * len(factor), -1)
    return products


def jacobian(operator: Any, factors: Sequence[Array]) -> Array:
    """How the sums change with each entry of each factor, in row-major order."""
    shape, rank = [len(factor) for factor in factors], factors[0].shape[1]
    by_cell = operator.tocsc()
    starts, places = (kernel_input(part, np.int64) for part in (by_cell.indptr, by_cell.indices))
    signs = kernel_input(by_cell.data)
    # The sums come last, so that the slopes of one entry stay in the processor's cache.
    slopes = np.zeros((sum(shape), rank, operator.shape[0]))
    for axis, index in enumerate(np.indices(shape).reshape(len(shape), -1)):
        others = [np.ones_like(f) if k == axis else f for k, f in enumerate(factors)]
        entries, changes = index + sum(shape[:axis]), cell_products(others)
        _add_slopes(starts, places, signs, kernel_input(entries), kernel_input(changes), slopes)
    return slopes.reshape(-1, operator.shape[0]).T


@kernel
def _add_slopes(
    starts: Array, places: Array, signs: Array, entries: Array, changes: Array, slopes: Array
) -> None:
    for cell in range(len(entries)):
        for at in range(starts[cell], starts[cell + 1]):
            for term in range(changes.shape[1]):
                slopes[entries[cell], term, places[at]] += signs[at] * changes[cell, term]


def damped_step(gram: Array, gradient: Array, damping: float) -> Array:
    """Each unknown is damped on its own scale, since parts may differ by many powers of ten."""
    diagonal = np.diag(gram)
    extra = damping * np.maximum(diagonal, 1e-30 * diagonal.max(initial=0) + 1e-100)
    step: Array = linalg.cho_solve(linalg.cho_factor(gram + np.diag(extra)), gradient)
    return step


def is_close(residual: Array, sums: Array) -> bool:
    return bool(np.linalg.norm(residual) <= max(CLOSE_ENOUGH, 1e-15 * np.linalg.norm(sums)))
