"""Cuts a batch of numeric rows into checked matrices of floats."""

import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from seawall.core._buffers import plain_numbers
from seawall.core._columns import is_instance, pieces
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array, kernel, kernel_input
from seawall.core._rows import MOST_COLUMNS, Rows, check_same_columns, is_rows, row_pieces

LARGEST_VALUE = 1e100  # so that weighted sums of squares are finite
_PIECE_CELLS = 1 << 18


@dataclass(frozen=True)
class Points:
    """``values`` may be the caller's memory. ``first`` counts the batch's rows before these."""

    values: Array
    names: tuple[str, ...] | None
    first: int

    def __len__(self) -> int:
        return len(self.values)

    def take(self, positions: Array) -> "Points":
        first = self.first + int(positions[0]) if len(positions) else self.first
        return Points(kernel_input(self.values[positions]), self.names, first)

    def aligned(self, width: int | None, names: tuple[str, ...] | None) -> Array:
        """The values, in the columns that a summary already has."""
        if names and self.names and names != self.names:
            check_same_columns(names, self.names, "the summary has")
            return kernel_input(self.values[:, [self.names.index(name) for name in names]])
        if width not in (None, self.values.shape[1]):
            raise InputError(
                f"the columns changed: the summary has {width} and these rows have "
                f"{self.values.shape[1]}"
            )
        return self.values


def point_pieces(batch: Any) -> Iterator[Points]:
    """A batch is a matrix, dense or sparse, a table, or an iterable of sequences or dicts."""
    first = 0
    for matrix, names in _matrices(batch):
        if not 0 < matrix.shape[1] <= MOST_COLUMNS:
            raise InputError(f"a row needs 1 to {MOST_COLUMNS:,} columns, not {matrix.shape[1]:,}")
        values = kernel_input(_floats(matrix, "a row"))
        if not _are_moderate(values.ravel()):
            raise _immoderate(values, names, first)
        yield Points(values, names, first)
        first += len(values)


def as_points(batch: Any) -> Array:
    """A whole batch as one checked matrix."""
    parts = list(point_pieces(batch))
    if not parts:
        raise InputError("there are no rows")
    matrices = [part.aligned(parts[0].values.shape[1], parts[0].names) for part in parts]
    return matrices[0] if len(parts) == 1 else kernel_input(np.concatenate(matrices))


def _matrices(batch: Any) -> Iterator[tuple[Array, tuple[str, ...] | None]]:
    is_sparse = is_instance(batch, "scipy.sparse", "sparray", "spmatrix")
    if is_rows(batch):
        yield from (_from_rows(rows) for rows in row_pieces(batch) if len(rows))
    elif is_sparse or (isinstance(batch, np.ndarray) and batch.ndim == 2):
        matrix = batch.tocsr() if is_sparse else batch
        length = max(1, _PIECE_CELLS // max(4, matrix.shape[1]))
        for start in range(0, matrix.shape[0], length):
            part = matrix[start : start + length]
            yield part.toarray() if is_sparse else part, None
    elif isinstance(batch, np.ndarray) and batch.size and batch.dtype != object:
        raise InputError(
            f"a batch of rows has two dimensions, not the shape {batch.shape}; use update() for "
            "one row, or reshape(-1, 1) for one column"
        )
    else:
        for records in map(list, pieces(batch, "rows")):
            is_named = isinstance(records[0], Mapping)
            yield _from_rows(Rows.from_dicts(records)) if is_named else (_stacked(records), None)


def _from_rows(rows: Rows) -> tuple[Array, tuple[str, ...]]:
    matrix = np.empty((len(rows), len(rows.columns)))
    for place, (name, column) in enumerate(rows.columns.items()):
        matrix[:, place] = np.concatenate([_column(part, name) for part in pieces(column)])
    return matrix, tuple(rows.columns)


def _column(piece: Any, name: str) -> Array:
    if (typed := plain_numbers(piece)) is not None:
        values, present = typed
        return values if present is None else np.where(present, values, np.nan)
    cells = piece.to_pylist() if hasattr(piece, "to_pylist") else piece
    return _floats(np.fromiter(cells, object, len(cells)), f"column {name!r}")


def _stacked(records: list[Any]) -> Array:
    for record in records:
        if isinstance(record, str | bytes | Mapping) or not hasattr(record, "__len__"):
            raise InputError(f"a row must be a sequence of numbers, not {type_name(record)}")
        if len(record) != len(records[0]):
            raise InputError(f"the rows differ in width: {len(records[0])} and {len(record)}")
    try:
        matrix = np.array(records)
    except ValueError:
        matrix = np.empty(0)
    if matrix.ndim != 2:
        raise InputError("a row must be a flat sequence of numbers")
    return matrix


def _floats(array: Array, subject: str) -> Array:
    if array.dtype.kind in "biuf":
        masked = np.ma.isMaskedArray(array)
        return np.ma.filled(array.astype(float), np.nan) if masked else np.asarray(array, float)
    cells = array.ravel().tolist() if array.dtype == object else array.ravel()[:1]
    for cell in {type(cell): cell for cell in cells}.values():
        if not _is_gap(cell) and not isinstance(cell, numbers.Real | Decimal | np.bool_):
            raise InputError(f"{subject} holds a {type_name(cell)}, which is not a real number")
    if array.dtype != object:
        raise InputError(f"{subject} holds values of type {array.dtype}, which are not numbers")
    try:
        return np.array([np.nan if _is_gap(c) else float(c) for c in cells]).reshape(array.shape)
    except OverflowError:
        raise InputError(f"{subject} holds a number beyond {LARGEST_VALUE:g}") from None


def _is_gap(cell: Any) -> bool:
    return cell is None or type_name(cell) == "pandas.NAType"


def _immoderate(values: Array, names: tuple[str, ...] | None, first: int) -> InputError:
    row, column = np.argwhere(~(np.abs(values) <= LARGEST_VALUE))[0].tolist()
    value = values[row, column]
    fault = "is missing (NaN)" if np.isnan(value) else f"is {value:g}, beyond {LARGEST_VALUE:g}"
    return InputError(f"row {first + row}, column {names[column] if names else column!r} {fault}")


@kernel
def _are_moderate(values: Array) -> bool:
    moderate = 0
    for i in range(len(values)):
        moderate += abs(values[i]) <= LARGEST_VALUE
    return moderate == len(values)
