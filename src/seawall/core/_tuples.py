"""Cuts a batch of tuples, such as edges or indices, into pieces held column by column."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from seawall.core._columns import PIECE_LENGTH, pieces
from seawall.core._errors import InputError, type_name
from seawall.core._rows import Rows, is_rows, row_pieces


def tuple_columns(batch: Any, width: int, role: str, rule: str) -> Iterator[Any]:
    """A batch is an array or a table of ``width`` columns, or an iterable of tuples."""
    if is_rows(batch):
        for rows in row_pieces(batch):
            if len(rows.columns) != width:
                raise InputError(f"{rule}; the table has {len(rows.columns)} columns")
            if len(rows):
                yield rows.columns.values()
    elif isinstance(batch, np.ndarray) and batch.ndim == 2:
        if batch.shape[1] != width:
            raise InputError(f"{rule}; the array has {batch.shape[1]} columns")
        for start in range(0, len(batch), PIECE_LENGTH):
            yield batch[start : start + PIECE_LENGTH].T
    else:
        for piece in pieces(batch, role):
            items = _values(piece)
            for item in {type(item): item for item in items}.values():
                if isinstance(item, str | bytes | Mapping) or not hasattr(item, "__len__"):
                    raise InputError(f"{rule}, not {type_name(item)}")
            if odd := set(map(len, items)) - {width}:
                raise InputError(f"{rule}; one has {odd.pop()} parts")
            yield map(list, zip(*items, strict=True))


def as_tuples(rows: Rows) -> list[tuple[Any, ...]]:
    columns = (
        [value for piece in pieces(column) for value in _values(piece)]
        for column in rows.columns.values()
    )
    return list(zip(*columns, strict=True))


def _values(piece: Any) -> list[Any]:
    return piece.to_pylist() if hasattr(piece, "to_pylist") else list(piece)
