"""Non-negative least squares for many rows at once. SciPy's takes one row to a Python call."""

from typing import Any

import numpy as np

from seawall.core._jit import Array, inlined, kernel, kernel_input

_MOST_SWEEPS = 200
_DAMPING = 1e-12  # lets components that depend on each other be factored


def activations(points: Array, components: Array) -> Array:
    """For each row, the non-negative mix of the components that comes nearest to it."""
    return _descend(kernel_input(points @ components.T), kernel_input(components @ components.T))


@kernel
def _descend(products: Array, gram: Array) -> Array:
    """A sweep over the coordinates picks those in use, and Newton's step then settles them."""
    rank = len(gram)
    mixes = np.zeros(products.shape)
    used, root, step = np.empty(rank, np.int64), np.empty((rank, rank)), np.empty(rank)
    for row in range(len(products)):
        mix, product = mixes[row], products[row]
        for _ in range(_MOST_SWEEPS):
            moved = size = 0.0
            for j in range(rank):
                if gram[j, j] > 0:
                    new = max(0.0, mix[j] + _pull(gram, product, mix, j) / gram[j, j])
                    moved += gram[j, j] * (new - mix[j]) ** 2
                    size += gram[j, j] * new**2
                    mix[j] = new
            if moved <= 1e-24 * size:
                break
            while _newton_step(gram, product, mix, used, root, step):
                pass
    return mixes


@inlined
def _pull(gram: Array, product: Array, mix: Array, j: int) -> Any:
    pull = product[j]
    for other in range(len(mix)):
        pull -= gram[j, other] * mix[other]
    return pull


@inlined
def _newton_step(
    gram: Array, product: Array, mix: Array, used: Array, root: Array, step: Array
) -> bool:
    """Move the coordinates in use toward their optimum. Returns whether one hit zero on the way."""
    count = 0
    for j in range(len(mix)):
        used[count] = j
        count += mix[j] > 0
    for a in range(count):
        step[a] = _pull(gram, product, mix, used[a])
        for b in range(a + 1):
            entry = gram[used[a], used[b]]
            for c in range(b):
                entry -= root[a, c] * root[b, c]
            least = _DAMPING * gram[used[a], used[a]]
            root[a, b] = np.sqrt(max(entry, least)) if a == b else entry / root[b, b]
            step[a] = step[a] / root[a, a] if a == b else step[a] - root[a, b] * step[b]
    share, blocked = 1.0, -1
    for a in range(count - 1, -1, -1):
        for b in range(a + 1, count):
            step[a] -= root[b, a] * step[b]
        step[a] /= root[a, a]
        if mix[used[a]] + share * step[a] < 0:
            share, blocked = -mix[used[a]] / step[a], a
    for a in range(count):
        mix[used[a]] = 0.0 if a == blocked else max(0.0, mix[used[a]] + share * step[a])
    return blocked >= 0
