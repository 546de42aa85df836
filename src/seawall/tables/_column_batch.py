"""Prepares a piece of one column. Whatever can go wrong goes wrong here, before any change."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from seawall.core._canonical import canonical
from seawall.core._columns import Piece, pieces, take
from seawall.core._errors import InputError
from seawall.core._keys import Keys
from seawall.core._ordered import Ordered, ordered, rounded
from seawall.core._weights import Weights, total_weight, weighted, whole_if_possible
from seawall.tables._cells import Cells
from seawall.tables._column_types import EMPTY, FAMILIES, MIXED, NESTED, TEXT, type_of
from seawall.tables._plain_values import plain

_CONTAINERS = (list, Mapping, np.ndarray)


class ColumnBatch(NamedTuple):
    """The values that are not missing. ``spellings`` is the text they were read from, if any."""

    type: str
    items: Keys
    ranked: Ordered | None
    spellings: Keys | None
    weights: Weights
    missing: int | float


def column_batches(column: Any, weights: Weights) -> Iterator[ColumnBatch]:
    if isinstance(column, Cells):
        yield _from_cells(column)
    else:
        for piece, its_weights in weighted(pieces(column), weights):
            yield _from_piece(piece, its_weights)


def _from_cells(cells: Cells) -> ColumnBatch:
    words = canonical(cells.words)[0]
    if cells.values is None:
        kind = TEXT if words.length else EMPTY
        return ColumnBatch(kind, words, None, None, cells.counts, cells.missing)
    return _from_piece(cells.values, cells.counts)._replace(spellings=words, missing=cells.missing)


def _from_piece(piece: Piece, weights: Weights) -> ColumnBatch:
    if weights is not None and not weights.all():
        piece, weights = take(piece, np.flatnonzero(weights)), weights[weights > 0]
    piece, kind = _flattened(piece)
    keys, present = canonical(piece)
    kind = kind or type_of(piece, keys, present)
    missing: int | float = 0
    if present is not None:
        gaps = None if weights is None else whole_if_possible(weights[~present])
        missing = total_weight(gaps, len(piece) - keys.length)
        weights = None if weights is None else whole_if_possible(weights[present])
    ranked = _ranked(piece, keys) if kind in FAMILIES else None
    return ColumnBatch(kind, keys, ranked, None, weights, missing)


def _ranked(piece: Piece, keys: Keys) -> Ordered:
    try:
        return ordered(piece)[0]
    except InputError:
        return rounded(keys)


def _flattened(piece: Piece) -> tuple[Piece, str | None]:
    """Lists and structs are counted by their JSON text. Gives their type if there are any."""
    if isinstance(piece, np.ndarray):
        return piece, None
    if not isinstance(piece, list):
        import pyarrow as pa

        if isinstance(piece, pa.ExtensionArray) and piece.type.extension_name != "arrow.uuid":
            piece = piece.storage
        if not pa.types.is_nested(piece.type):
            return piece, None
        piece = piece.to_pylist()
    if not any(issubclass(kind, _CONTAINERS) for kind in set(map(type, piece))):
        return piece, None
    scalars = [value for value in piece if not isinstance(value, (*_CONTAINERS, tuple))]
    texts = [_as_json(value) if isinstance(value, _CONTAINERS) else value for value in piece]
    return texts, MIXED if canonical(scalars)[0].length else NESTED


def _as_json(value: Any) -> str:
    try:
        return json.dumps(plain(value), ensure_ascii=False, sort_keys=True, separators=(",", ":"))
    except RecursionError:
        raise InputError("a value is nested too deeply") from None
