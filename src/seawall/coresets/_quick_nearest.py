"""A near centre for each point, by one matrix product in single precision.

Importance needs only a good centre, not the best. The distance to the one chosen is exact, and a
point for which rounding could have cost more than a quarter of that distance is done again exactly.
"""

import numpy as np

from seawall.core._jit import Array, fused_kernel, kernel_input
from seawall.coresets._distances import nearest

_TILE = 256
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
    scale = 1 / np.sqrt(lengths.max()) if lengths.max() > 0 else 1.0
    pulls = (-2 * scale * moved).astype(np.float32)
    heights = (lengths * scale * scale).astype(np.float32)
    # A rival that is nearer to a point lies about as far from the origin as its centre does.
    doubts = np.maximum(lengths * (64 * (width + 4) * _SINGLE_ROUNDING), 1e-30 * lengths.max())
    origins = np.empty(_TILE * width)
    for i in range(len(origins)):
        origins[i] = origin[i % width]
    tile, products = np.zeros((_TILE, width), np.float32), np.empty((count, _TILE), np.float32)
    least, which = np.empty(_TILE, np.float32), np.empty(_TILE, np.int32)
    cells, doubtful, found = tile.ravel(), np.empty(len(points), np.int64), 0
    for first in range(0, len(points), _TILE):
        part = points[first : first + _TILE]
        values = part.ravel()
        for i in range(len(values)):
            cells[i] = (values[i] - origins[i]) * scale
        np.dot(pulls, tile.T, products)
        for i in range(_TILE):
            least[i], which[i] = np.inf, 0
        for label in range(count):
            height, name = heights[label], np.int32(label)
            for i in range(_TILE):
                rank, old, old_name = products[label, i] + height, least[i], which[i]
                least[i], which[i] = (
                    (rank if rank < old else old),
                    (name if rank < old else old_name),
                )
        for i in range(len(part)):
            chosen, square = np.uint64(which[i]), 0.0
            for j in range(width):
                gap = part[i, j] - centers[chosen, j]
                square += gap * gap
            labels[first + i], squares[first + i] = chosen, square
            doubtful[found] = first + i
            found += square < doubts[chosen]
    return doubtful[:found]
