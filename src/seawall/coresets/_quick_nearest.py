"""A near centre for each point, by one matrix product in single precision.

Importance needs only a good centre and a rough distance. A point whose squared distance is not well
above the rounding error is done again exactly, so none is off by more than a quarter.
"""

import numpy as np

from seawall.core._jit import Array, fused_kernel, inlined, kernel_input
from seawall.core._vectors import load, multiply_add, spread, store, where_less
from seawall.coresets._distances import nearest

_TILE = 64
_LANES, _GROUP = 8, 4  # two vectors of points meet a group of centres in registers
_LEAST_WORK = 64  # centres times columns, under which differences are as quick
_SINGLE_ROUNDING = 2.0**-23


def quick_nearest(points: Array, centers: Array) -> tuple[Array, Array]:
    """Each point's centre, and the square of its distance."""
    if centers.size < _LEAST_WORK or len(points) < 2 * _TILE or len(centers) < _GROUP:
        return nearest(points, centers)
    # The median is near most centres, however far out a few may be.
    origin = np.partition(centers, len(centers) // 2, axis=0)[len(centers) // 2]
    moved = centers - origin
    lengths = np.einsum("ij,ij->i", moved, moved)
    unit = max(lengths.max(), 1e-200)
    # The last centre fills up the last group, and never beats its first copy.
    grouped = np.minimum(np.arange(-(-len(centers) // _GROUP) * _GROUP), len(centers) - 1)
    pulls = (moved[grouped] * (-2 / np.sqrt(unit))).astype(np.float32)
    heights = (lengths[grouped] / unit).astype(np.float32)
    # A rival that is nearer to a point lies about as far from the origin as its centre does.
    doubts = np.maximum(lengths * (64 * (len(origin) + 4) * _SINGLE_ROUNDING), 1e-30 * unit)
    labels, squares, doubtful = _by_product(
        kernel_input(points), origin, unit, pulls, heights, grouped.astype(np.int32), doubts
    )
    if len(doubtful):
        labels[doubtful], squares[doubtful] = nearest(points[doubtful], centers)
    return labels, squares


@fused_kernel
def _by_product(
    points: Array,
    origin: Array,
    unit: float,
    pulls: Array,
    heights: Array,
    names: Array,
    doubts: Array,
) -> tuple[Array, Array, Array]:
    """The labels, the squares, and the points that are in doubt."""
    labels, squares = np.empty(len(points), np.int64), np.empty(len(points))
    doubtful, found, scale = np.empty(len(points), np.int64), 0, 1 / np.sqrt(unit)
    tile = np.zeros((len(origin), _TILE), np.float32)
    origins, single = np.empty(tile.size), np.zeros(tile.size, np.float32)
    for i in range(tile.size):
        origins[i] = origin[i % len(origin)]
    norms, least = np.empty(_TILE, np.float32), np.empty(_TILE, np.float32)
    which = np.empty(_TILE, np.int32)
    for first in range(0, len(points), _TILE):
        part = points[first : first + _TILE]
        _transpose(part.ravel(), origins, scale, single, tile)
        for i in range(_TILE):
            least[i], which[i], norms[i] = np.inf, 0, 0
        for j in range(len(origin)):
            for i in range(_TILE):
                norms[i] += tile[j, i] * tile[j, i]
        for label in range(0, len(names), _GROUP):
            for at in range(0, _TILE, 2 * _LANES):
                _rank_group(tile, at, pulls, heights, names, label, least, which)
        its_labels, its_squares = labels[first : first + _TILE], squares[first : first + _TILE]
        for i in range(len(part)):
            its_labels[i] = which[i]
            its_squares[i] = (np.float64(least[i]) + norms[i]) * unit
        for i in range(len(part)):
            if not doubts[np.uint64(which[i])] < its_squares[i] < 1e30 * unit:
                doubtful[found] = first + i
                found += 1
    return labels, squares, doubtful[:found]


@inlined
def _transpose(cells: Array, origins: Array, scale: float, single: Array, tile: Array) -> None:
    """The arithmetic comes first, in one long loop that vectorises."""
    for i in range(len(cells)):
        single[i] = (cells[i] - origins[i]) * scale
    for j in range(np.uint64(len(tile))):
        at = np.uint64(j)
        for i in range(_TILE):
            tile[j, i] = single[at]
            at += np.uint64(len(tile))


@inlined
def _rank_group(
    tile: Array,
    at: int,
    pulls: Array,
    heights: Array,
    names: Array,
    label: int,
    least: Array,
    which: Array,
) -> None:
    width = len(tile)
    a = e = spread(heights, label)
    b = f = spread(heights, label + 1)
    c = g = spread(heights, label + 2)
    d = h = spread(heights, label + 3)
    for j in range(width):
        low, high = load(tile, j * _TILE + at), load(tile, j * _TILE + at + _LANES)
        pull = label * width + j
        x = spread(pulls, pull)
        a, e, x = multiply_add(x, low, a), multiply_add(x, high, e), spread(pulls, pull + width)
        b, f, x = multiply_add(x, low, b), multiply_add(x, high, f), spread(pulls, pull + 2 * width)
        c, g, x = multiply_add(x, low, c), multiply_add(x, high, g), spread(pulls, pull + 3 * width)
        d, h = multiply_add(x, low, d), multiply_add(x, high, h)
    _keep_least((a, b, c, d), at, names, label, least, which)
    _keep_least((e, f, g, h), at + _LANES, names, label, least, which)


@inlined
def _keep_least(
    ranks: tuple[Array, ...], at: int, names: Array, label: int, least: Array, which: Array
) -> None:
    best, name = load(least, at), load(which, at)
    for member in range(_GROUP):
        name = where_less(ranks[member], best, spread(names, label + member), name)
        best = where_less(ranks[member], best, ranks[member], best)
    store(least, at, best)
    store(which, at, name)
