"""Cuts a batch of index tuples into checked arrays."""

import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np

from seawall.core import _tags
from seawall.core._canonical import canonical
from seawall.core._columns import pieces
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.core._tuples import tuple_columns

Shape = tuple[int, ...]


def index_pieces(batch: Any, shape: Shape) -> Iterator[Array]:
    """A batch is an array or a table with a column for each axis, or an iterable of tuples."""
    first = 0
    rule = f"an item is a tuple of {len(shape)} indices, with its weight given apart"
    for columns in tuple_columns(batch, len(shape), "indices", rule):
        pairs = zip(columns, shape, strict=True)
        piece = np.column_stack([_checked_axis(column, size, first) for column, size in pairs])
        first += len(piece)
        yield piece


def checked_index(item: Any, shape: Shape) -> Shape:
    is_plain = type(item) is tuple and len(item) == len(shape)
    if is_plain and all(type(i) is int and 0 <= i < n for i, n in zip(item, shape, strict=True)):
        return tuple(item)
    return tuple(next(index_pieces([item], shape))[0].tolist())


def checked_shape(shape: Any, fewest_axes: int, most_axes: int, most_cells: int) -> Shape:
    wanted = f"{fewest_axes}" if fewest_axes == most_axes else f"{fewest_axes} to {most_axes}"
    if not (
        isinstance(shape, tuple | list)
        and fewest_axes <= len(shape) <= most_axes
        and all(isinstance(n, numbers.Integral) and int(n) > 0 for n in shape)
    ):
        raise InputError(f"shape must be a tuple of {wanted} positive whole numbers, not {shape!r}")
    sizes = tuple(map(int, shape))
    if (cells := int(np.prod(sizes, dtype=object))) > most_cells:
        raise InputError(f"the shape {sizes} has {cells:,} cells, past the limit of {most_cells:,}")
    return sizes


def _checked_axis(column: Any, size: int, first: int) -> Array:
    parts = []
    for piece in pieces(column):
        keys, present = canonical(piece)
        if present is not None:
            raise InputError(f"item {first + int(np.argmin(present))} has a missing index")
        is_outside = (keys.tags != _tags.INT) | (keys.words < 0) | (keys.words >= size)
        if is_outside.any():
            at = int(is_outside.argmax())
            raise InputError(
                f"item {first + at} has the index {keys.item(at)!r}, which is not a whole number "
                f"from 0 to {size - 1:,}"
            )
        parts.append(keys.words)
        first += keys.length
    return np.concatenate(parts)
