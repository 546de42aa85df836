"""A near centre for each point, by one matrix product in single precision.

Importance needs only a good centre and a rough distance. A point whose squared distance is not well
above the rounding error is done again exactly, so none is off by more than a quarter.
"""

import numpy as np

from seawall.core._jit import Array, fused_kernel, inlined, kernel_input
from seawall.coresets._distances import nearest

_TILE = 128
_LEAST_WORK = 64  # centres times columns, under which differences are as quick
_SINGLE_ROUNDING = 2.0**-23


def quick_nearest(points: Array, centers: Array) -> tuple[Array, Array]:
    """Each point's centre, and the square of its distance."""
    if centers.size < _LEAST_WORK or len(points) < _TILE or len(centers) < 4:
        return nearest(points, centers)
    # The median is near most centres, however far out a few may be.
    origin = np.partition(centers, len(centers) // 2, axis=0)[len(centers) // 2]
    labels, squares = np.empty(len(points), np.int64), np.empty(len(points))
    doubtful = _by_product(kernel_input(points), kernel_input(centers), origin, labels, squares)
    if len(doubtful):
        labels[doubtful], squares[doubtful] = nearest(points[doubtful], centers)
    return labels, squares


@fused_kernel
def _by_product(
    points: Array, centers: Array, origin: Array, labels: Array, squares: Array
) -> Array:
    """Fills the labels and squares, and returns the points that are in doubt."""
    count, width = centers.shape
    moved = centers - origin
    lengths = (moved * moved).sum(axis=1)
    unit = max(lengths.max(), 1e-200)
    scale = 1 / np.sqrt(unit)
    pulls = (-2 * scale * moved).astype(np.float32)
    heights = (lengths * scale * scale).astype(np.float32)
    # A rival that is nearer to a point lies about as far from the origin as its centre does.
    doubts = np.maximum(lengths * (64 * (width + 4) * _SINGLE_ROUNDING), 1e-30 * unit)
    # A tile is transposed, which suits both the product and the loops along its points.
    tile, products = _on_cache_lines(width), _on_cache_lines(count)
    norms, least = np.empty(_TILE, np.float32), np.empty(_TILE, np.float32)
    which, doubtful, found = np.empty(_TILE, np.int32), np.empty(len(points), np.int64), 0
    for first in range(0, len(points), _TILE):
        part = points[first : first + _TILE]
        for i in range(_TILE):
            least[i], which[i], norms[i] = np.inf, 0, 0
        for j in range(width):
            start = origin[j]
            for i in range(len(part)):
                tile[j, i] = (part[i, j] - start) * scale
            for i in range(_TILE):
                norms[i] += tile[j, i] * tile[j, i]
        np.dot(pulls, tile, products)
        for label in range(count):
            height, name = heights[label], np.int32(label)
            for i in range(_TILE):
                rank, old, old_name = products[label, i] + height, least[i], which[i]
                least[i] = rank if rank < old else old
                which[i] = name if rank < old else old_name
        its_labels, its_squares = labels[first : first + _TILE], squares[first : first + _TILE]
        for i in range(len(part)):
            its_labels[i] = which[i]
            its_squares[i] = (np.float64(least[i]) + norms[i]) * unit
        for i in range(len(part)):
            if not doubts[np.uint64(which[i])] < its_squares[i] < 1e30 * unit:
                doubtful[found] = first + i
                found += 1
    return doubtful[:found]


@inlined
def _on_cache_lines(rows: int) -> Array:
    spare = np.zeros(rows * _TILE + 16, np.float32)
    start = -np.int64(spare.ctypes.data) % 64 // 4
    return spare[start : start + rows * _TILE].reshape(rows, _TILE)
