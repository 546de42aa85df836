"""Reads the values and the gaps of a typed piece as NumPy arrays, mostly without a copy."""

from typing import Any

import numpy as np

from seawall.core._columns import Piece


def arrow_present(array: Any) -> Any:
    """A mask of the entries of an Arrow array that are not null, or None if all are."""
    if not array.null_count:
        return None
    if array.null_count == len(array):
        return np.zeros(len(array), np.bool_)
    return _bits(array, 0)


def arrow_values(array: Any, dtype: Any) -> Any:
    """The fixed-width values of an Arrow array, with arbitrary ones where it is null."""
    dtype = np.dtype(dtype)
    if dtype.kind == "b":
        return _bits(array, 1)
    return np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * dtype.itemsize)


def _bits(array: Any, buffer: int) -> Any:
    first, skipped = divmod(array.offset, 8)
    packed = np.frombuffer(array.buffers()[buffer], np.uint8)[first:]
    bits = np.unpackbits(packed, count=skipped + len(array), bitorder="little")
    return bits[skipped:].view(np.bool_)


def plain_numbers(piece: Piece) -> tuple[Any, Any] | None:
    """A typed piece of numbers as (NumPy values, mask of those present or None), else None."""
    if isinstance(piece, list):
        return None
    if isinstance(piece, np.ndarray):
        if piece.dtype.kind not in "biuf" or piece.dtype.itemsize > 8:
            return None
        return unmasked(piece)
    import pyarrow as pa

    kind = piece.type
    if pa.types.is_boolean(kind):
        dtype = "?"
    elif pa.types.is_floating(kind):
        dtype = f"f{kind.byte_width}"
    elif pa.types.is_integer(kind):
        dtype = f"{'i' if pa.types.is_signed_integer(kind) else 'u'}{kind.byte_width}"
    else:
        return None
    return arrow_values(piece, dtype), arrow_present(piece)


def unmasked(array: Any) -> tuple[Any, Any]:
    """A NumPy array, masked or not, as (values, mask of those present or None)."""
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        return np.asarray(array), ~np.ma.getmaskarray(array)
    return np.asarray(array), None
