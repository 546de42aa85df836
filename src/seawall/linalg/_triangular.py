"""The triangular factor of some rows, by the quickest method that is accurate for them."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.linalg.lapack import dgeqrf, dpotrf, dtrtri

from seawall.core._jit import Array, kernel, kernel_input
from seawall.linalg import _narrow_products as narrow

# Limits on the trace of the inverse of the Gram matrix, with its columns scaled alike.
_FOR_ONE_PASS, _FOR_TWO_PASSES = 2e3, 1e10


def triangular(rows: Array) -> Array:
    """A square upper triangle ``R``, with no negative diagonal, for which ``R.T @ R`` is theirs."""
    length, width = rows.shape
    if length >= 4 * width + 64 and (factor := _by_cholesky(rows)) is not None:
        return factor
    return _upper(kernel_input(dgeqrf(rows, lwork=64 * width)[0][:width] if length else rows))


def extended(factor: Array, rows: Array) -> Array:
    """The factor of more rows."""
    return triangular(np.concatenate([factor, triangular(rows) if len(rows) > 64 else rows]))


def _by_cholesky(rows: Array) -> Array | None:
    """A Gram matrix squares the condition number, which a second pass on evened rows repairs."""
    gram = narrow.gram_of(kernel_input(rows)) if narrow.suits(rows) else rows.T @ rows
    sizes = np.sqrt(np.diagonal(gram))
    if sizes.min() < 1e-140:
        is_used = rows.any(axis=0)
        if is_used.all() or not is_used.any() or (part := _by_cholesky(rows[:, is_used])) is None:
            return None
        factor = np.zeros_like(gram)
        factor[np.ix_(is_used, is_used)] = part
        return factor
    root, failure = dpotrf(gram / sizes / sizes[:, None])
    inverse = np.full(1, np.inf) if failure else dtrtri(root)[0].ravel("K")
    if not (spread := inverse @ inverse) < _FOR_TWO_PASSES:
        return None
    factor = root * sizes
    if spread > _FOR_ONE_PASS:
        basis = solve_triangular(factor, rows.T, trans="T", check_finite=False)
        factor = np.linalg.cholesky(basis @ basis.T).T @ factor
    return np.asarray(factor)


@kernel
def _upper(top: Array) -> Array:
    """The square triangle in LAPACK's packed result, with its diagonal made positive."""
    factor = np.zeros((top.shape[1], top.shape[1]))
    for i in range(len(top)):
        sign = -1.0 if top[i, i] < 0 else 1.0
        for j in range(i, top.shape[1]):
            factor[i, j] = sign * top[i, j] + 0.0
    return factor
