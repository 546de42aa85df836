"""Gauss-Newton steps for an array that is a sum of outer products, seen through a linear map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import linalg, sparse

from seawall.core._jit import Array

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
    blocks = []
    for axis, index in enumerate(np.indices(shape).reshape(len(shape), -1)):
        others = [np.ones_like(f) if k == axis else f for k, f in enumerate(factors)]
        columns = (rank * index[:, None] + np.arange(rank)).ravel()
        change = cell_products(others).ravel(), columns, rank * np.arange(len(index) + 1)
        blocks.append(
            (operator @ sparse.csr_array(change, (len(index), rank * shape[axis]))).toarray()
        )
    return np.hstack(blocks)


def damped_step(gram: Array, gradient: Array, damping: float) -> Array:
    """Each unknown is damped on its own scale, since parts may differ by many powers of ten."""
    diagonal = np.diag(gram)
    extra = damping * np.maximum(diagonal, 1e-30 * diagonal.max(initial=0) + 1e-100)
    step: Array = linalg.cho_solve(linalg.cho_factor(gram + np.diag(extra)), gradient)
    return step


def is_close(residual: Array, sums: Array) -> bool:
    return bool(np.linalg.norm(residual) <= max(CLOSE_ENOUGH, 1e-15 * np.linalg.norm(sums)))
