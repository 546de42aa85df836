"""Random inputs for the numerical decoders."""

import numpy as np

OUTLIERS = {
    "like the entries": lambda rng, count: rng.integers(1, 50, count),
    "up to a million": lambda rng, count: rng.integers(1, 10**6, count),
    "of every size": lambda rng, count: 10 ** rng.integers(0, 7, count),
}
FACTORS = {"signed": (-9, 10), "positive": (0, 10)}


def low_rank(rng, shape, rank, factors="signed"):
    total = np.zeros(shape, np.int64)
    for _ in range(rank):
        term = np.ones((), np.int64)
        for size in shape:
            term = np.multiply.outer(term, rng.integers(*FACTORS[factors], size))
        total += term
    return total


def outliers(rng, shape, count, sizes="like the entries"):
    matrix = np.zeros(shape, np.int64)
    values = OUTLIERS[sizes](rng, count) * rng.choice([-1, 1], count)
    np.put(matrix, rng.choice(matrix.size, count, replace=False), values)
    return matrix
