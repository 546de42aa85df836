"""Cuts any batch into pieces of bounded size: lists, NumPy arrays or Arrow arrays.

pandas, Polars and Arrow are recognised through ``sys.modules``, so none is imported for a
caller who does not use it.
"""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sized
from itertools import islice
from typing import Any

import numpy as np

from seawall.core._errors import InputError, type_name

Piece = Any

PIECE_LENGTH = 65_536
_PIECE_BYTES = 4 << 20
_FIRST_LENGTH = 64


def is_instance(value: object, module: str, *names: str) -> bool:
    """``isinstance`` against classes of a module that may not be imported."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, n) for n in names))


def is_table(batch: object) -> bool:
    return (
        is_instance(batch, "pyarrow", "Table", "RecordBatch", "RecordBatchReader")
        or is_instance(batch, "pandas", "DataFrame")
        or is_instance(batch, "polars", "DataFrame", "LazyFrame")
    )


def pieces(batch: Any, role: str = "items") -> Iterator[Piece]:
    """Cut one column of values into pieces, none of them empty."""
    if isinstance(batch, list | tuple | range):
        if len(batch) <= _FIRST_LENGTH:
            return iter([list(batch)] if batch else [])
        return _from_iterable(batch)
    if isinstance(batch, np.ndarray):
        return _from_numpy(batch, role)
    if is_instance(batch, "pyarrow", "Array", "ChunkedArray"):
        return _from_arrow(batch)
    if is_instance(batch, "pandas", "Series", "Index"):
        return _from_pandas(batch, role)
    if is_instance(batch, "polars", "Series"):
        return _from_polars(batch)
    _check_iterable(batch, role)
    return _from_iterable(batch)


def _check_iterable(batch: object, role: str) -> None:
    name = type_name(batch)
    if isinstance(batch, str | bytes | bytearray | memoryview):
        raise InputError(f"a {name} is not a batch of {role}; use update(), or put it in a list")
    if is_table(batch):
        raise InputError(f"a {name} is a table, not a batch of {role}; pass one of its columns")
    if isinstance(batch, Mapping):
        raise InputError(f"a {name} is not a batch of {role}; pass its keys() or its values()")
    if not isinstance(batch, Iterable):
        raise InputError(f"{role} must be a list, array, column or iterable, not {name}")


def _from_iterable(batch: Iterable[Any]) -> Iterator[Piece]:
    source = iter(batch)
    length = _FIRST_LENGTH
    while True:
        piece: list[Any] = []
        try:
            piece.extend(islice(source, length))
        except BaseException:
            # What a failing generator has given cannot be read again, so hand it on first.
            if piece:
                yield piece
            raise
        if not piece:
            return
        yield piece
        sampled = piece[:: 1 + len(piece) // 16]
        typical_size = 1 + sum(map(sys.getsizeof, sampled)) // len(sampled)
        length = max(1, min(PIECE_LENGTH, 32 * length, _PIECE_BYTES // typical_size))


def _from_numpy(array: Any, role: str) -> Iterator[Piece]:
    if array.ndim != 1:
        raise InputError(f"{role} must be one-dimensional, not an array of shape {array.shape}")
    length = max(1, min(PIECE_LENGTH, _PIECE_BYTES // max(1, array.itemsize)))
    for start in range(0, len(array), length):
        part = array[start : start + length]
        if part.dtype.kind in "OSTUV":
            yield from _from_iterable(part.tolist())
        else:
            yield part


def _from_arrow(column: Any) -> Iterator[Piece]:
    for start in range(0, len(column), PIECE_LENGTH):
        part = column.slice(start, PIECE_LENGTH)
        if hasattr(part, "chunks") and part.num_chunks > 1 and part.nbytes <= _PIECE_BYTES:
            part = part.combine_chunks()
        for chunk in getattr(part, "chunks", [part]):
            yield from _plain_arrow(chunk)


def _plain_arrow(array: Any) -> Iterator[Piece]:
    """Undo dictionary, run-end and view encodings, which can stand for far more than they hold."""
    import pyarrow as pa

    if not len(array):
        return
    if pa.types.is_dictionary(array.type) or pa.types.is_run_end_encoded(array.type):
        values, positions = _values_and_positions(array)
        length = max(1, _PIECE_BYTES // _widest(values, positions))
        for start in range(0, len(array), length):
            yield from _plain_arrow(values.take(positions.slice(start, length)))
    else:
        yield _without_views(array)


def _without_views(array: Any) -> Any:
    import pyarrow as pa

    plain = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    for view, target in plain.items():
        if array.type == view:
            return array.cast(target)
    return array


def _values_and_positions(array: Any) -> tuple[Any, Any]:
    import pyarrow as pa

    if pa.types.is_dictionary(array.type):
        return _without_views(array.dictionary), array.indices
    rows = np.arange(array.offset, array.offset + len(array))
    runs = np.searchsorted(array.run_ends.to_numpy(), rows, side="right")
    return _without_views(array.values), pa.array(runs)


def _widest(values: Any, positions: Any) -> int:
    import pyarrow as pa
    import pyarrow.compute as pc

    if values.type not in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary()):
        return 1
    return int(pc.max(pc.binary_length(values).take(positions)).as_py() or 1)


def _from_pandas(column: Any, role: str) -> Iterator[Piece]:
    if isinstance(column.dtype, np.dtype):
        yield from _from_numpy(column.to_numpy(), role)
        return
    import pyarrow as pa

    values = column.array
    for start in range(0, len(values), PIECE_LENGTH):
        part = values[start : start + PIECE_LENGTH]
        if _holds_python_objects(part.dtype):
            yield from _from_iterable(part.astype(object))
        else:
            try:
                converted = pa.array(part)
            except (pa.ArrowException, TypeError):
                yield from _from_iterable(part.astype(object))
            else:
                yield from _from_arrow(converted)


def _holds_python_objects(dtype: Any) -> bool:
    """Arrow would force these to one type, and so change which of them are equal."""
    if hasattr(dtype, "categories"):
        return bool(dtype.categories.dtype == object and dtype.categories.inferred_type != "string")
    return getattr(dtype, "storage", None) == "python"


def _from_polars(column: Any) -> Iterator[Piece]:
    has_no_arrow_type = str(column.dtype) in ("Object", "Int128", "UInt128")
    for start in range(0, len(column), PIECE_LENGTH):
        part = column.slice(start, PIECE_LENGTH)
        if has_no_arrow_type:
            yield from _from_iterable(part.to_list())
        else:
            yield from _from_arrow(part.to_arrow())


def take(column: Any, positions: Any) -> Any:
    """Some entries of any piece, or of a pandas or Polars column."""
    if isinstance(column, list):
        return [column[i] for i in positions.tolist()]
    is_indexed = isinstance(column, np.ndarray) or is_instance(column, "polars", "Series")
    return column[positions] if is_indexed else column.take(positions)


def known_length(batch: object) -> int | None:
    """The length of a batch that can be read again, or None for a one-shot stream."""
    if isinstance(batch, np.ndarray) and batch.ndim == 0:
        return None
    if is_instance(batch, "scipy.sparse", "sparray", "spmatrix"):
        return int(batch.shape[0])  # type: ignore[attr-defined]
    return len(batch) if isinstance(batch, Sized) else None
