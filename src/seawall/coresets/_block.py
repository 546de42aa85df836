"""A weighted set of points, with where each came from."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._points import LARGEST_VALUE
from seawall.core._weights import scaled_weights


class Block(NamedTuple):
    points: Array
    weights: Array
    given: Array  # the weight that each point came with
    indices: Array  # its place in the stream
    reach: Array  # for k-center: how far from it the points that it stands for may lie

    @property
    def length(self) -> int:
        return len(self.weights)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)

    @classmethod
    def empty(cls, length: int, width: int) -> Self:
        weights, given, reach = np.zeros((3, length))
        return cls(np.empty((length, width)), weights, given, np.zeros(length, np.int64), reach)

    @classmethod
    def joined(cls, blocks: Sequence["Block"]) -> Self:
        return cls(*map(np.concatenate, zip(*blocks, strict=True)))

    def take(self, chosen: Any) -> "Block":
        if isinstance(chosen, slice):
            return Block(*(array[chosen] for array in self))
        return Block(*(array.take(chosen, axis=0) for array in self))

    def scaled(self, factor: float, total: float) -> "Block":
        weights, given = (scaled_weights(w, factor, total) for w in (self.weights, self.given))
        return self._replace(weights=weights, given=given)

    def state(self) -> dict[str, Any]:
        return {name: array.flatten() for name, array in self._asdict().items()}

    @classmethod
    def restore(cls, fields: Fields, width: int, most: int, rows: int) -> Self:
        weights = fields.array("weights", "f8")
        length = len(weights)
        points = fields.array("points", "f8", length=length * width).reshape(length, width)
        given, reach = (fields.array(name, "f8", length=length) for name in ("given", "reach"))
        indices = fields.array("indices", "i8", length=length)
        require(length <= most, "a block has too many points")
        require((np.abs(points) <= LARGEST_VALUE).all(), "a point is out of range")
        require(all(((w > 0) & (w < 2.0**100)).all() for w in (weights, given)), "a weight is bad")
        require(((reach >= 0) & (reach < np.inf)).all(), "a reach is out of range")
        require(((indices >= 0) & (indices < rows)).all(), "an index is out of range")
        return cls(points, weights, given, indices, reach)
