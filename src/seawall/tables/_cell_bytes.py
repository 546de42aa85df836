"""The bytes that stand for a cell in a row's digest. Fingerprints hold these, so none may change.

CSV has no types, so every cell is first written as text, and each word is then read on its own.
What a cell stands for thus depends neither on the file's format nor on the other rows.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seawall.core import _items, _tags
from seawall.core._canonical import canonical
from seawall.core._columns import pieces
from seawall.core._errors import InputError, type_name
from seawall.core._jit import Array
from seawall.tables._plain_values import as_text
from seawall.tables._reading import spellings, time_spellings
from seawall.tables._reading.column_typing import MISSING_WORDS
from seawall.tables._reading.spellings import Spelling

_BOOLEAN_TAG = 255
_HEAD = np.dtype([("tag", "u1"), ("word", "<i8")])
_NOTHING = pa.scalar(b"", pa.large_binary())

_SURE_INTEGER = spellings.INTEGER._replace(pattern=r"-?(?:0|[1-9]\d{0,17})")
_SURE_DIGITS = 15  # no two decimals this short round to the same float
_TIMES = (time_spellings.ISO_DATE_OR_TIMESTAMP, time_spellings.ISO_ZONED)


def cell_bytes(column: Any, prefix: bytes, is_verbatim: bool) -> Any:
    """For each cell, the prefix, a tag, a word and any text; or nothing if it is missing."""
    parts = []
    for text in _as_words(column):
        encoded = _encoded(text.dictionary.cast(pa.string()), prefix, is_verbatim)
        parts.append(encoded.take(text.indices).fill_null(_NOTHING))
    return pa.concat_arrays(parts)


def word_of(value: Any) -> str:
    if type_name(value) in ("pandas.NAType", "pandas.NaTType", "pandas.api.typing.NaTType"):
        return ""
    word = as_text(value, sort_keys=True)
    try:
        word.encode()
    except UnicodeError:
        raise InputError(f"the cell {word[:40]!r} is not valid Unicode") from None
    return word


def _as_words(column: Any) -> Iterator[Any]:
    if isinstance(column, pa.DictionaryArray) and column.type.value_type == pa.string():
        yield column
        return
    for piece in pieces(column):
        if isinstance(piece, np.ndarray):
            is_plain = piece.dtype.kind in "biuf" and piece.itemsize <= 8 and piece.dtype.isnative
            piece = pa.array(piece) if is_plain or piece.dtype == "M8[ns]" else list(piece)
        yield _written(piece).dictionary_encode()


def _written(piece: Any) -> Any:
    if isinstance(piece, list):
        return pa.array(list(map(word_of, piece)), pa.string())
    kind, types = piece.type, pa.types
    if types.is_timestamp(kind) and kind.tz:
        return piece.cast(pa.timestamp(kind.unit, "UTC")).cast(pa.string())
    if types.is_time(kind):
        return pc.replace_substring_regex(piece.cast(pa.string()), r"\.0*$|(\.\d*[1-9])0+$", r"\1")
    is_text = types.is_string(kind) or types.is_large_string(kind)
    is_number = types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind)
    if is_text or is_number or types.is_boolean(kind) or types.is_date(kind):
        return piece.cast(pa.string())
    return piece.cast(pa.string()) if types.is_timestamp(kind) else _written(piece.to_pylist())


def _encoded(words: Any, prefix: bytes, is_verbatim: bool) -> Any:
    heads = np.empty(len(words), _HEAD)
    heads["tag"], heads["word"] = _tags.TEXT, pc.binary_length(words).fill_null(0).to_numpy()
    trimmed = words if is_verbatim else pc.utf8_trim_whitespace(words)
    is_missing = pc.is_in(trimmed, pa.array([""] if is_verbatim else MISSING_WORDS))
    texts = words.cast(pa.large_binary())
    if not is_verbatim:
        texts = _read(trimmed.fill_null(""), heads, texts)
    fixed = pa.Array.from_buffers(pa.binary(9), len(heads), [None, pa.py_buffer(heads.tobytes())])
    parts = pa.scalar(prefix, pa.large_binary()), fixed.cast(pa.large_binary()), texts
    return pc.if_else(is_missing, _NOTHING, pc.binary_join_element_wise(*parts, _NOTHING))


def _read(words: Any, heads: Array, texts: Any) -> Any:
    """Fill in the heads of the words that are not text, and give what remains of ``texts``."""
    for spelling in (_SURE_INTEGER, *_TIMES):
        _convert(spelling, words, _open_places(spelling, words, heads), heads)
    places = _open_places(spellings.BOOLEAN, words, heads)
    truths = spellings.BOOLEAN.convert(words.take(places)).to_numpy(zero_copy_only=False)
    heads["tag"][places], heads["word"][places] = _BOOLEAN_TAG, truths
    places = _open_places(spellings.FLOAT, words, heads)
    long = _read_numbers(words.take(places), places, heads)
    texts = pc.if_else(heads["tag"] == _tags.TEXT, texts, _NOTHING)
    digits = pa.array(long, pa.large_binary())
    return pc.replace_with_mask(texts, heads["tag"] == _tags.LONG_NUMBER, digits) if long else texts


def _open_places(spelling: Spelling, words: Any, heads: Array) -> Array:
    places = np.flatnonzero(heads["tag"] == _tags.TEXT)
    return np.extract(spelling.matches(words.take(places)).to_numpy(zero_copy_only=False), places)


def _convert(spelling: Spelling, words: Any, places: Array, heads: Array) -> None:
    """A word that only looks the part, as 2023-02-30 does, stays text."""
    if not len(places):
        return
    try:
        keys = canonical(spelling.convert(words.take(places)))[0]
    except ValueError:
        for half in np.array_split(places, 2) if len(places) > 1 else ():
            _convert(spelling, words, half, heads)
    else:
        heads["tag"][places], heads["word"][places] = keys.tags, keys.words


def _read_numbers(words: Any, places: Array, heads: Array) -> list[bytes]:
    """Gives the digits of those that fit no word."""
    if not len(places):
        return []
    floats = words.cast(pa.float64())
    keys, sizes = canonical(floats)[0], np.abs(floats.to_numpy())
    heads["tag"][places], heads["word"][places] = keys.tags, keys.words
    is_short = pc.binary_length(words).to_numpy() <= _SURE_DIGITS
    is_shortest = pc.equal(floats.cast(pa.string()), words).to_numpy(zero_copy_only=False)
    is_sure = (is_short | is_shortest) & (sizes > 1e-300) & (sizes < 2.0**53)
    long = []
    for at in np.flatnonzero(~is_sure).tolist():
        tag, payload = _items.encode(_number(words[at].as_py()))
        if isinstance(payload, bytes):
            long.append(payload)
        heads[places[at]] = tag, len(payload) if isinstance(payload, bytes) else payload
    return long


def _number(word: str) -> float | Decimal:
    """A float, if the word is one of the usual ways to write it. Otherwise every digit counts."""
    exact, rounded = Decimal(word), float(word)
    usual = (Decimal(form % rounded) for form in ("%r", "%.17g", "%.18e"))
    return rounded if not word.lstrip("+-").isdigit() and exact in usual else exact
