"""Cuts a batch of edges into pieces of canonical vertices."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from seawall.core._canonical import canonical
from seawall.core._columns import PIECE_LENGTH, pieces
from seawall.core._errors import InputError, type_name
from seawall.core._keys import Keys
from seawall.core._rows import is_rows, row_pieces

_PAIR = "an edge is a pair (u, v), with its weight given apart"


@dataclass(frozen=True)
class Edges:
    ends: Keys  # u and v of the first edge, then of the second, and so on

    def __len__(self) -> int:
        return self.ends.length // 2


def edge_pieces(batch: Any) -> Iterator[Edges]:
    """A batch is an array or a table of two columns, or an iterable of pairs."""
    first = 0
    for columns in _column_pairs(batch):
        u, v = (_vertices(column, first) for column in columns)
        yield Edges(u.followed_by(v).take(np.arange(2 * u.length).reshape(2, -1).T.ravel()))
        first += u.length


def _column_pairs(batch: Any) -> Iterator[tuple[Any, ...]]:
    if is_rows(batch):
        for rows in row_pieces(batch):
            if len(rows.columns) != 2:
                raise InputError(f"{_PAIR}; the table has {len(rows.columns)} columns")
            if len(rows):
                yield tuple(rows.columns.values())
    elif isinstance(batch, np.ndarray) and batch.ndim == 2:
        if batch.shape[1] != 2:
            raise InputError(f"{_PAIR}; the array has {batch.shape[1]} columns")
        for start in range(0, len(batch), PIECE_LENGTH):
            yield tuple(batch[start : start + PIECE_LENGTH].T)
    else:
        for pairs in map(list, pieces(batch, "edges")):
            for kind in set(map(type, pairs)):
                if issubclass(kind, str | bytes | Mapping) or not hasattr(kind, "__len__"):
                    raise InputError(
                        f"{_PAIR}, not {type_name(next(p for p in pairs if type(p) is kind))}"
                    )
            if odd := set(map(len, pairs)) - {2}:
                raise InputError(f"{_PAIR}; one has {odd.pop()} parts")
            yield [u for u, _ in pairs], [v for _, v in pairs]


def _vertices(column: Any, first: int) -> Keys:
    parts = []
    for piece in [column] if isinstance(column, list) else pieces(column):
        keys, present = canonical(piece)
        if present is not None:
            raise InputError(f"edge {first + int(np.argmin(present))} has a missing vertex")
        # The bytes of a slice of a column are those of the whole, which must not be copied.
        parts.append(keys.packed() if len(keys.data) else keys)
        first += keys.length
    return reduce(Keys.followed_by, parts)
