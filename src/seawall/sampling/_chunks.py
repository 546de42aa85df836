"""Chunks: stretches of kept entries, each in the form in which it came. None ever changes.

A chunk is a list, a NumPy array of values or of points, an Arrow array, or ``Rows`` of those.
"""

import contextlib
import sys
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from seawall.core._canonical import canonical
from seawall.core._columns import take
from seawall.core._jit import Array
from seawall.core._rows import Rows
from seawall.sampling._values import own_copies

Chunk = Any


def from_values(values: list[Any]) -> Chunk:
    """The most compact chunk that gives these private values back with their types."""
    kinds = set(map(type, values))
    if kinds in ({int}, {float}):
        with contextlib.suppress(OverflowError):
            return np.array(values, np.int64 if int in kinds else np.float64)
    return values


def values_of(chunk: Chunk) -> list[Any]:
    """New Python values: a tuple for a point, and a dict for a row."""
    if isinstance(chunk, list):
        return own_copies(chunk)
    if isinstance(chunk, Rows):
        columns = [values_of(column) for column in chunk.columns.values()]
        cells = zip(*columns, strict=True) if columns else [()] * len(chunk)
        return [dict(zip(chunk.columns, row, strict=True)) for row in cells]
    if isinstance(chunk, np.ndarray):
        if chunk.dtype.kind in "mM":
            return _times(chunk)
        return list(map(tuple, chunk.tolist())) if chunk.ndim == 2 else list(chunk.tolist())
    import pyarrow as pa

    if pa.types.is_temporal(chunk.type) and not pa.types.is_interval(chunk.type):
        return _times(chunk)
    return own_copies(chunk.to_pylist())


def joined(chunks: Sequence[Chunk]) -> Chunk:
    """One chunk for several. Those of different types become a list, so that no value changes."""
    chunks = [chunk for chunk in chunks if len(chunk)] or chunks[-1:] or [[]]
    first = chunks[0]
    if len(chunks) == 1:
        return first
    if all(isinstance(chunk, Rows) for chunk in chunks):
        names = dict.fromkeys(name for chunk in chunks for name in chunk.columns)
        columns = {
            name: joined([chunk.columns.get(name, [None] * len(chunk)) for chunk in chunks])
            for name in names
        }
        return Rows(columns, sum(map(len, chunks)))
    if isinstance(first, list) or any(_form(chunk) != _form(first) for chunk in chunks):
        lists = (chunk if isinstance(chunk, list) else values_of(chunk) for chunk in chunks)
        return list(chain.from_iterable(lists))
    if isinstance(first, np.ndarray):
        return np.concatenate(chunks)
    import pyarrow as pa

    return pa.concat_arrays(chunks)


def taken(chunk: Chunk, positions: Array) -> Chunk:
    if isinstance(chunk, Rows):
        columns = {name: taken(column, positions) for name, column in chunk.columns.items()}
        return Rows(columns, len(positions))
    return chunk[positions] if isinstance(chunk, np.ndarray) else take(chunk, positions)


def nbytes_of(chunk: Chunk) -> int:
    if isinstance(chunk, Rows):
        return sum(map(nbytes_of, chunk.columns.values()))
    return _python_size(chunk) if isinstance(chunk, list) else int(chunk.nbytes)


def _form(chunk: Chunk) -> Any:
    if isinstance(chunk, np.ndarray):
        return np.ndarray, chunk.dtype, chunk.shape[1:]
    return type(chunk), getattr(chunk, "type", None)


def _times(column: Any) -> list[Any]:
    """The libraries' own conversions drop nanoseconds, or turn them into integers."""
    keys, present = canonical(column)
    values = map(keys.item, range(keys.length))
    return list(values) if present is None else [next(values) if p else None for p in present]


def _python_size(value: Any) -> int:
    members = value.values() if isinstance(value, dict) else value
    inner = sum(map(_python_size, members)) if isinstance(value, dict | list | tuple) else 0
    return sys.getsizeof(value) + inner
