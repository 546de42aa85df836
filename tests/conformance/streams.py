"""Streams of whole numbers, long enough to fill a small summary, in the shapes that strain one."""

import numpy as np
from hypothesis import strategies as st

SHAPES = {
    "uniform": lambda rng, n: rng.integers(-(10**9), 10**9, n),
    "few": lambda rng, n: rng.integers(0, 5, n),
    "zipf": lambda rng, n: rng.zipf(1.3, n) % 10**9,
    "rising": lambda rng, n: np.arange(n),
    "falling": lambda rng, n: -np.arange(n),
    "outside in": lambda rng, n: np.arange(n, 0, -1) * (-1) ** np.arange(n),
    "late hitter": lambda rng, n: np.minimum(np.arange(n), 3 * n // 4),
}


@st.composite
def streams(draw, most):
    shape = SHAPES[draw(st.sampled_from(list(SHAPES)))]
    length = draw(st.integers(0, 20) | st.integers(most // 3, most))
    return shape(np.random.default_rng(draw(st.integers(0, 999))), length)
