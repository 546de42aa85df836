"""The products of narrow matrices, against NumPy's."""

import numpy as np
import pytest

from seawall.core._jit import kernel_input
from seawall.linalg._narrow_products import gram_of, lengths_and_gram


@pytest.mark.parametrize("length", [1, 7, 64, 65, 203])
def test_the_products_match_numpy(rng, length):
    for width in range(1, 33):
        # Not a number lies just past the rows, so that reading it would show.
        rows = np.vstack([rng.normal(size=(length, width)), np.full((9, width), np.nan)])[:length]
        triangle = np.triu(rng.normal(size=(width, width)))
        lengths, gram = lengths_and_gram(kernel_input(rows), kernel_input(triangle))
        moved = rows @ triangle
        assert np.allclose(gram_of(kernel_input(rows)), rows.T @ rows)
        assert np.allclose(lengths, np.square(moved).sum(axis=1))
        assert np.allclose(gram, moved.T @ moved)
