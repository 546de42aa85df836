"""Cuts a batch of edges into pieces of canonical vertices."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from seawall.core._canonical import canonical
from seawall.core._columns import pieces
from seawall.core._errors import InputError
from seawall.core._keys import Keys
from seawall.core._tuples import tuple_columns

_PAIR = "an edge is a pair (u, v), with its weight given apart"


@dataclass(frozen=True)
class Edges:
    ends: Keys  # u and v of the first edge, then of the second, and so on

    def __len__(self) -> int:
        return self.ends.length // 2

    def take(self, positions: Any) -> "Edges":
        return Edges(self.ends.take((2 * positions[:, None] + [0, 1]).ravel()))


def edge_pieces(batch: Any) -> Iterator[Edges]:
    """A batch is an array or a table of two columns, or an iterable of pairs."""
    first = 0
    for columns in tuple_columns(batch, 2, "edges", _PAIR):
        u, v = (_vertices(column, first) for column in columns)
        yield Edges(u.followed_by(v).take(np.arange(2 * u.length).reshape(2, -1).T.ravel()))
        first += u.length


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
