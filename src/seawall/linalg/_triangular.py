"""The triangular factor of some rows, by the quickest method that is accurate for them."""

import numpy as np
from scipy.linalg import solve_triangular

from seawall.core._jit import Array

# Limits on the condition number of the Gram matrix, with its columns scaled alike.
_FOR_ONE_PASS, _FOR_TWO_PASSES = 2e3, 1e10


def triangular(rows: Array) -> Array:
    """A square upper triangle ``R``, with no negative diagonal, for which ``R.T @ R`` is theirs."""
    length, width = rows.shape
    if length >= 4 * width + 64 and (factor := _by_cholesky(rows)) is not None:
        return factor
    top = np.linalg.qr(rows, mode="r")
    factor = np.zeros((width, width))
    factor[: len(top)] = top * np.where(np.diagonal(top) < 0, -1, 1)[:, None]
    return factor


def extended(factor: Array, rows: Array) -> Array:
    """The factor of more rows."""
    return triangular(np.concatenate([factor, triangular(rows) if len(rows) > 64 else rows]))


def _by_cholesky(rows: Array) -> Array | None:
    """A Gram matrix squares the condition number, which a second pass on evened rows repairs."""
    gram = rows.T @ rows
    sizes = np.sqrt(np.diagonal(gram))
    if sizes.min() < 1e-140:
        is_used = rows.any(axis=0)
        if is_used.all() or not is_used.any() or (part := _by_cholesky(rows[:, is_used])) is None:
            return None
        factor = np.zeros_like(gram)
        factor[np.ix_(is_used, is_used)] = part
        return factor
    even = gram / sizes / sizes[:, None]
    least, greatest = np.linalg.eigvalsh(even)[[0, -1]]
    if least * _FOR_TWO_PASSES < greatest:
        return None
    factor = np.linalg.cholesky(even).T * sizes
    if least * _FOR_ONE_PASS < greatest:
        basis = solve_triangular(factor, rows.T, trans="T", check_finite=False)
        factor = np.linalg.cholesky(basis @ basis.T).T @ factor
    return np.asarray(factor)
