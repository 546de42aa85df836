"""Products of tall matrices with few columns, on which BLAS spends most of its time in packing."""

import numpy as np

from seawall.core._jit import Array, fused_kernel, inlined, kernel
from seawall.core._vectors import load, multiply_add, spread, store

_MOST_COLUMNS = 32
_TILE = 64  # rows, which then stay in the first cache
_HIGH, _WIDE = 4, 8  # the block of a product that is held in registers


def suits(rows: Array) -> bool:
    return bool(rows.shape[1] <= _MOST_COLUMNS)


@kernel
def gram_of(rows: Array) -> Array:
    """``rows.T @ rows``."""
    length, width = rows.shape
    sums = np.zeros((width + _HIGH, width + _WIDE))
    # A block reads past a row's end into the next, so the last rows go through a padded copy.
    safe = max(0, length - _WIDE)
    for first in range(0, safe, _TILE):
        _add_gram(rows[first:], min(_TILE, safe - first), width, sums)
    _add_gram(_padded(rows[safe:]), length - safe, width, sums)
    return _mirrored(sums, width)


@fused_kernel
def lengths_and_gram(rows: Array, triangle: Array) -> tuple[Array, Array]:
    """The squared length of each row of ``rows @ triangle``, and its Gram matrix."""
    length, width = rows.shape
    room = -(-width // _WIDE) * _WIDE
    basis, moved = np.zeros((width, room)), np.zeros((_TILE + 1, room))
    lengths, sums = np.empty(length), np.zeros((width + _HIGH, width + _WIDE))
    for i in range(width):
        for j in range(i, width):
            basis[i, j] = triangle[i, j]
    for first in range(0, length, _TILE):
        count = min(_TILE, length - first)
        if count == _TILE:
            _multiply(rows[first:], count, basis, moved)
        else:
            _multiply(_padded(rows[first:]), count, basis, moved)
        _add_gram(moved, count, width, sums)
        _squared_lengths(moved, lengths[first : first + count])
    return lengths, _mirrored(sums, width)


@inlined
def _squared_lengths(rows: Array, lengths: Array) -> None:
    room, lanes, zeros = rows.shape[1], np.empty((_TILE, 4)), np.zeros(4)
    for i in range(len(lengths)):
        total = load(zeros, 0)
        for j in range(0, room, _WIDE):
            low, high = load(rows, i * room + j), load(rows, i * room + j + 4)
            total = multiply_add(low, low, multiply_add(high, high, total))
        store(lanes, 4 * i, total)
    for i in range(len(lengths)):
        length = (lanes[i, 0] + lanes[i, 1]) + (lanes[i, 2] + lanes[i, 3])
        lengths[i] = length if length < np.inf else np.inf


@inlined
def _multiply(rows: Array, count: int, triangle: Array, product: Array) -> None:
    width, room = triangle.shape
    cells = product.ravel()
    for i in range(len(cells)):
        cells[i] = 0.0
    for i in range(0, count, _HIGH):
        for j in range(0, width, _WIDE):
            steps = min(width, j + _WIDE)
            _add_block(rows, i * width, width, 1, triangle, j, steps, product, i * room + j)


@inlined
def _add_gram(rows: Array, count: int, width: int, sums: Array) -> None:
    """Right on and above the diagonal."""
    for i in range(0, width, _HIGH):
        for j in range(i, width, _WIDE):
            _add_block(rows, i, 1, rows.shape[1], rows, j, count, sums, i * sums.shape[1] + j)


@inlined
def _add_block(
    left: Array,
    at: int,
    down: int,
    along: int,
    right: Array,
    column: int,
    steps: int,
    sums: Array,
    to: int,
) -> None:
    """Add ``left[at + i * down + k * along] * right[k, column + j]``, over ``k``, to a block."""
    row = sums.shape[1]
    a, b, c, d = (
        load(sums, to),
        load(sums, to + 4),
        load(sums, to + row),
        load(sums, to + row + 4),
    )
    e, f = load(sums, to + 2 * row), load(sums, to + 2 * row + 4)
    g, h = load(sums, to + 3 * row), load(sums, to + 3 * row + 4)
    for _ in range(steps):
        low, high, x = load(right, column), load(right, column + 4), spread(left, at)
        a, b, x = multiply_add(x, low, a), multiply_add(x, high, b), spread(left, at + down)
        c, d, x = multiply_add(x, low, c), multiply_add(x, high, d), spread(left, at + 2 * down)
        e, f, x = multiply_add(x, low, e), multiply_add(x, high, f), spread(left, at + 3 * down)
        g, h = multiply_add(x, low, g), multiply_add(x, high, h)
        at, column = at + along, column + right.shape[1]
    for low, high in ((a, b), (c, d), (e, f), (g, h)):
        store(sums, to, low)
        store(sums, to + 4, high)
        to += row


@inlined
def _padded(rows: Array) -> Array:
    copy = np.zeros((len(rows) + _WIDE, rows.shape[1]))
    for i in range(len(rows)):
        for j in range(rows.shape[1]):
            copy[i, j] = rows[i, j]
    return copy


@inlined
def _mirrored(sums: Array, width: int) -> Array:
    gram = np.empty((width, width))
    for i in range(width):
        for j in range(i, width):
            gram[i, j] = gram[j, i] = sums[i, j]
    return gram
