"""Checks every entry that is offered to a sample, and copies only those that are chosen.

Whether a batch is refused must not depend on the coins, so the checks come first.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seawall.core._canonical import Present, canonical
from seawall.core._columns import PIECE_LENGTH, Piece, is_instance, pieces, take
from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.core._rows import MOST_COLUMNS, Rows, is_rows, row_pieces
from seawall.sampling._chunks import Chunk, from_values, joined
from seawall.sampling._values import is_missing, own_copies


class Offer(NamedTuple):
    """The entries of a checked piece at some positions, or all of them."""

    piece: Piece
    positions: Array | None = None

    @property
    def length(self) -> int:
        return len(self.piece if self.positions is None else self.positions)

    def take(self, mask: Array) -> "Offer":
        positions = np.flatnonzero(mask) if self.positions is None else self.positions[mask]
        return Offer(self.piece, positions)

    def copy_of(self, chosen: Array) -> Chunk:
        return _copied(self.piece, chosen if self.positions is None else self.positions[chosen])


def sample_pieces(batch: Any, length: int = PIECE_LENGTH) -> Iterator[Piece]:
    """``length`` is for arrays of numbers, whose pieces are only views."""
    if is_rows(batch):
        return row_pieces(batch)
    if not isinstance(batch, np.ndarray):
        return pieces(batch)
    is_plain = type(batch) is np.ndarray and batch.dtype.kind in "biuf" and batch.dtype.isnative
    if batch.ndim != 2 and not (batch.ndim == 1 and is_plain):
        return pieces(batch)
    if 0 in batch.shape[1:]:
        raise InputError(f"points need a coordinate, and the array has shape {batch.shape}")
    if not is_plain:
        length = max(1, PIECE_LENGTH // batch.shape[1])
    return (batch[at : at + length] for at in range(0, len(batch), length))


def offered(piece: Piece) -> tuple[Offer, Present]:
    """The entries that are not missing, and which those are. A row with gaps is still a row."""
    if isinstance(piece, Rows):
        return Offer(_checked_rows(piece)), None
    piece = _checked(piece)
    if (gaps := gaps_in(piece)) is None or not gaps.any():
        return Offer(piece), None
    return Offer(piece).take(~gaps), ~gaps


def gaps_in(column: Chunk) -> Array | None:
    if isinstance(column, list):
        return np.fromiter(map(is_missing, column), bool, len(column))
    if isinstance(column, np.ndarray):
        return np.isnan(column) if column.ndim == 1 and column.dtype.kind in "fmM" else None
    gaps: Array = column.is_null(nan_is_null=True).to_numpy(zero_copy_only=False)
    return gaps


def _checked(piece: Piece) -> Chunk:
    if isinstance(piece, list):
        return from_values(own_copies(piece))
    if not isinstance(piece, np.ndarray):
        import pyarrow as pa

        if not (pa.types.is_nested(piece.type) or isinstance(piece, pa.ExtensionArray)):
            canonical(piece[:1])
        return piece
    if piece.dtype.kind == "c":
        raise InputError(f"values of type {piece.dtype} cannot be items")
    is_typed = piece.dtype.kind in ("biufmM" if piece.ndim == 1 else "biuf") and piece.itemsize <= 8
    if not is_typed or np.ma.is_masked(piece):
        return own_copies(list(piece))
    if piece.dtype.kind in "mM":
        canonical(piece)
    return np.asarray(piece, piece.dtype.newbyteorder("="))


def _checked_rows(rows: Rows) -> Rows:
    if len(rows.columns) > MOST_COLUMNS:
        raise InputError(
            f"there are {len(rows.columns):,} columns, past the limit of {MOST_COLUMNS:,}"
        )
    if len(rows) and not rows.columns and not rows.ragged:
        raise InputError("the table has rows but no columns")
    columns = {}
    for name, column in rows.columns.items():
        try:
            # Arrow holds nothing that cannot be kept, so it is decoded only where it is chosen.
            is_arrow = is_instance(column, "pyarrow", "Array") and "view" not in str(column.type)
            columns[name] = column if is_arrow else joined(list(map(_checked, pieces(column))))
        except InputError as error:
            raise InputError(f"column {name!r}: {error}") from None
    return Rows(columns, len(rows), rows.ragged)


def _copied(piece: Piece, positions: Array) -> Chunk:
    if isinstance(piece, Rows):
        columns = {name: _copied(column, positions) for name, column in piece.columns.items()}
        return Rows(columns, len(positions)) if columns else [{} for _ in positions]
    if isinstance(piece, np.ndarray):
        return piece[positions]
    if isinstance(piece, list):
        return take(piece, positions)
    import pyarrow as pa

    if pa.types.is_run_end_encoded(piece.type):
        piece = joined(list(pieces(piece)))
    return joined(list(pieces(piece.take(positions)))) if len(positions) else piece[:0]
