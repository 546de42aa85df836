"""Rows of a stream, with their weights and places. Adding some does not copy the others."""

from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from seawall.core._jit import Array


class KeptRows(NamedTuple):
    rows: Array
    weights: Array
    indices: Array

    @property
    def length(self) -> int:
        return len(self.weights)

    def take(self, chosen: Any) -> "KeptRows":
        if isinstance(chosen, slice):
            return KeptRows(*(array[chosen] for array in self))
        return KeptRows(*(array.take(chosen, axis=0) for array in self))

    def scaled(self, p: int) -> Array:
        if self.weights.min(initial=1) == 1 == self.weights.max(initial=1):
            return self.rows
        return np.asarray(self.rows * (self.weights ** (1 / p))[:, None])

    def state(self) -> dict[str, Any]:
        return {name: array.ravel() for name, array in self._asdict().items()}


Pile = tuple[KeptRows, ...]


def length_of(pile: Pile) -> int:
    return sum(map(len, map(itemgetter(1), pile)))


def whole(pile: Pile, width: int) -> KeptRows:
    """A copy of a pile as one part."""
    nothing = KeptRows(np.empty((0, width)), np.empty(0), np.empty(0, np.int64))
    return KeptRows(*map(np.concatenate, zip(nothing, *pile, strict=True)))


def piled(pile: Pile, part: KeptRows) -> Pile:
    """The pile with a part that it may keep. Short parts are joined, so that there are few."""
    if pile and pile[-1].length + part.length < 256:
        return (*pile[:-1], whole((pile[-1], part), part.rows.shape[1]))
    return (*pile, part) if part.length else pile
