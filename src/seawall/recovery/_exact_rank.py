"""The rank of an integer matrix, with no rounding and no modulus."""

import flint
import numpy as np

from seawall.core._jit import Array

_CELLS_AT_ONCE = 1 << 18


def rank_up_to(matrix: Array, most: int) -> int:
    """The rank, or any number above ``most`` once the rank is known to be."""
    matrix = matrix[np.ix_(matrix.any(axis=1), matrix.any(axis=0))]
    if matrix.shape[0] < matrix.shape[1]:
        matrix = matrix.T
    basis, step = matrix[:0], 1 + _CELLS_AT_ONCE // max(1, matrix.shape[1])
    for start in range(0, len(matrix), step):
        rows = np.vstack([basis, matrix[start : start + step]])
        reduced, _, rank = flint.fmpz_mat(rows.T.tolist()).rref()
        if rank > most:
            return int(rank)
        basis = rows[[next(j for j in range(len(rows)) if reduced[i, j]) for i in range(rank)]]
    return len(basis)
