"""Turns a piece of a batch into canonical keys, with no Python loop for a typed column."""

import contextlib
from decimal import Decimal
from typing import Any

import numpy as np

from seawall.core import _items, _tags, _times
from seawall.core._buffers import arrow_present, arrow_values, plain_numbers, unmasked
from seawall.core._columns import Piece
from seawall.core._errors import InputError
from seawall.core._jit import Array, kernel_input
from seawall.core._keys import Keys
from seawall.core._number_words import tag_decimals, tag_floats

# Which entries of a piece are not missing; None where all are.
Present = Array | None


def canonical(piece: Piece) -> tuple[Keys, Present]:
    """The keys of the entries that are not missing, and which entries those are."""
    if isinstance(piece, list):
        return _from_list(piece)
    if (numbers := plain_numbers(piece)) is not None:
        return _from_numbers(*numbers)
    if isinstance(piece, np.ndarray):
        return _from_other_numpy(piece)
    present = arrow_present(piece)
    return _from_arrow(piece, present), present


def key_of(item: Any) -> Keys:
    keys, present = canonical([item])
    if present is not None:
        raise InputError("a missing value is not an item; .missing counts those")
    return keys


def only_present(values: Array, present: Present) -> Array:
    return values if present is None else values[present]


def both(present: Present, among_those: Array) -> Array:
    """Narrow a mask by a second one that covers only the entries it keeps."""
    if present is None:
        return among_those
    narrowed = present.copy()
    narrowed[present] = among_those
    return narrowed


def _from_list(items: list[Any]) -> tuple[Keys, Present]:
    if items and type(items[0]) is str:
        with contextlib.suppress(TypeError):
            return _from_strings(items), None
    kinds = set(map(type, items))
    if kinds == {float}:
        return _from_numbers(np.fromiter(items, np.float64, len(items)), None)
    if kinds == {int}:
        with contextlib.suppress(OverflowError):
            return Keys.of(_tags.INT, np.fromiter(items, np.int64, len(items))), None
    if str in kinds and kinds <= {str, float, type(None)}:
        # Text with gaps, as pandas' object columns hold it.
        is_text = np.array([type(item) is str for item in items])
        column = np.array(items, object)
        if np.isnan(column[~is_text].astype(np.float64)).all():
            return _from_strings(column[is_text].tolist()), is_text
    return _without_missing(Keys.from_encoded(list(map(_items.encode, items))), None)


def _from_strings(items: list[str]) -> Keys:
    """Raises TypeError unless every item is text."""
    data = np.frombuffer("\0".join(items).encode("utf-8", "surrogatepass"), np.uint8)
    gaps = np.flatnonzero(data == 0)
    if len(gaps) != len(items) - 1:
        return Keys.from_encoded(list(map(_items.encode, items)))
    starts = np.append(0, gaps + 1)
    return Keys.of(_tags.TEXT, starts, np.append(gaps, len(data)) - starts, data)


def _from_numbers(values: Array, present: Present) -> tuple[Keys, Present]:
    values = only_present(values, present)
    if values.dtype.kind == "f":
        tags, words = np.empty(len(values), np.uint8), np.empty(len(values), np.int64)
        missing = tag_floats(kernel_input(values, np.float64), tags, words)
        keys = Keys.of(tags, words)
        return _without_missing(keys, present) if missing else (keys, present)
    if values.dtype.kind == "u" and values.dtype.itemsize == 8:
        words = values.astype(np.int64)
        return Keys.of(np.where(words < 0, _tags.UINT, _tags.INT).astype(np.uint8), words), present
    return Keys.of(_tags.INT, values), present


def _without_missing(keys: Keys, present: Present) -> tuple[Keys, Present]:
    kept = keys.tags != _tags.MISSING
    return (keys, present) if kept.all() else (keys.take(kept), both(present, kept))


def _from_other_numpy(piece: Array) -> tuple[Keys, Present]:
    if piece.dtype.kind == "f":
        return _from_list(list(piece))
    if piece.dtype.kind not in "mM":
        raise InputError(f"values of type {piece.dtype} cannot be items")
    values, present = unmasked(piece)
    values = only_present(values, present)
    if (gaps := np.isnat(values)).any():
        values, present = values[~gaps], both(present, ~gaps)
    return Keys.of(*_times.from_numpy(values)), present


def _from_arrow(array: Any, present: Present) -> Keys:
    import pyarrow as pa

    kind = array.type
    if pa.types.is_null(kind):
        return Keys.from_encoded([])
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        return _from_arrow_blobs(_tags.TEXT, array, present)
    if pa.types.is_binary(kind) or pa.types.is_large_binary(kind):
        return _from_arrow_blobs(_tags.BYTES, array, present)
    if pa.types.is_fixed_size_binary(kind):
        return _from_arrow_blobs(_tags.BYTES, array.cast(pa.large_binary()), present)
    if getattr(kind, "extension_name", None) == "arrow.uuid":
        return _from_arrow_blobs(_tags.UUID, array.storage.cast(pa.large_binary()), present)
    if pa.types.is_decimal(kind):
        return _from_arrow_decimals(array, present)
    if pa.types.is_temporal(kind) and not pa.types.is_interval(kind):
        counts = arrow_values(array, f"i{kind.byte_width}")
        return Keys.of(*_times.from_arrow(kind, only_present(counts, present)))
    raise InputError(f"values of the Arrow type {kind} cannot be items")


def arrow_blobs(array: Any) -> tuple[Array, Array, Array]:
    """The starts, sizes and bytes of an Arrow array of strings or binaries."""
    import pyarrow as pa

    width = 4 if array.type in (pa.string(), pa.binary()) else 8
    _, offsets, data = array.buffers()
    edges = np.frombuffer(offsets, f"i{width}", len(array) + 1, array.offset * width)
    edges = edges.astype(np.int64)
    return edges[:-1], edges[1:] - edges[:-1], np.frombuffer(data or b"", np.uint8)


def _from_arrow_blobs(tag: int, array: Any, present: Present) -> Keys:
    starts, sizes, data = arrow_blobs(array)
    return Keys.of(tag, only_present(starts, present), only_present(sizes, present), data)


def _from_arrow_decimals(array: Any, present: Present) -> Keys:
    width = array.type.byte_width
    raw = only_present(arrow_values(array, f"V{width}"), present)
    limbs = kernel_input(raw.view(np.uint32).reshape(-1, width // 4))
    if width == 4:
        limbs = limbs.view(np.int32).astype(np.int64).view(np.uint32)
    tags, words = np.empty(len(raw), np.uint8), np.empty(len(raw), np.int64)
    tag_decimals(kernel_input(limbs), array.type.scale, tags, words)
    long = np.flatnonzero(tags == _tags.LONG_NUMBER)
    if not len(long):
        return Keys.of(tags, words)
    digits = [int.from_bytes(raw[i].tobytes(), "little", signed=True) for i in long]
    rest = Keys.from_encoded([_items.encode(Decimal(f"{d}e{-array.type.scale}")) for d in digits])
    sizes = np.full(len(raw), -1, np.int64)
    tags[long], words[long], sizes[long] = rest.tags, rest.words, rest.all_sizes()
    return Keys.of(tags, words, sizes, rest.data)
