"""Canonical items in bulk: the arrays that kernels read and that summaries keep."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from seawall.core import _items, _tags
from seawall.core._fields import Fields, require
from seawall.core._jit import Array, kernel, kernel_input, read_only

_NO_SIZES = read_only(np.empty(0, np.int64))
_NO_DATA = read_only(np.empty(0, np.uint8))


class Keys(NamedTuple):
    """Item ``i`` is ``words[i]`` if ``sizes[i]`` is -1, else that many bytes of ``data`` there.

    ``sizes`` is empty where every item is a word. The arrays may be the caller's own memory, so
    a summary copies what it keeps.
    """

    tags: Array
    words: Array
    sizes: Array
    data: Array

    @classmethod
    def of(
        cls, tags: Array | int, words: Array, sizes: Array = _NO_SIZES, data: Array = _NO_DATA
    ) -> Self:
        if isinstance(tags, int):
            tags = np.full(len(words), tags, np.uint8)
        words, sizes = kernel_input(words, np.int64), kernel_input(sizes, np.int64)
        return cls(kernel_input(tags), words, sizes, read_only(data))

    @classmethod
    def from_encoded(cls, items: Sequence[_items.Encoded]) -> Self:
        tags = np.array([tag for tag, _ in items], np.uint8)
        words = np.array([p if isinstance(p, int) else 0 for _, p in items], np.int64)
        blobs = [payload for _, payload in items if isinstance(payload, bytes)]
        if not blobs:
            return cls.of(tags, words)
        is_blob = tags >= _tags.FIRST_BLOB
        sizes = np.full(len(items), -1, np.int64)
        sizes[is_blob] = list(map(len, blobs))
        words[is_blob] = starts_of(sizes[is_blob])
        return cls.of(tags, words, sizes, np.frombuffer(b"".join(blobs), np.uint8))

    @property
    def length(self) -> int:
        return len(self.tags)

    def all_sizes(self) -> Array:
        return self.sizes if len(self.sizes) else np.full(self.length, -1, np.int64)

    def take(self, chosen: Any) -> "Keys":
        """The items at a mask, a slice or some positions. They share ``data`` with these."""
        sizes = self.sizes[chosen] if len(self.sizes) else self.sizes
        return Keys.of(self.tags[chosen], self.words[chosen], sizes, self.data)

    def followed_by(self, other: "Keys") -> "Keys":
        shift = np.where(other.tags >= _tags.FIRST_BLOB, len(self.data), 0)
        return Keys.of(
            np.concatenate([self.tags, other.tags]),
            np.concatenate([self.words, other.words + shift]),
            np.concatenate([self.all_sizes(), other.all_sizes()]),
            np.concatenate([self.data, other.data]),
        )

    def packed(self) -> "Keys":
        """A copy whose ``data`` holds these items' bytes, in order, and nothing else."""
        words, sizes = self.words.copy(), self.all_sizes().copy()
        data = np.empty(np.maximum(sizes, 0).sum(), np.uint8)
        _pack(self.data, words, sizes, data)
        return Keys.of(self.tags.copy(), words, sizes, data)

    def encoded(self, index: int) -> _items.Encoded:
        tag, word = int(self.tags[index]), int(self.words[index])
        if tag < _tags.FIRST_BLOB:
            return tag, word
        return tag, self.data[word : word + self.sizes[index]].tobytes()

    def item(self, index: int) -> Any:
        return _items.decode(*self.encoded(index))

    def state(self) -> dict[str, Any]:
        """Tags, then a word or a size for each item, then the bytes."""
        tags, words, sizes, data = self.packed()
        return {"tags": tags, "words": np.where(sizes < 0, words, sizes), "data": data}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        tags = fields.array("tags", "u1")
        words = fields.array("words", "i8", length=len(tags))
        data = fields.array("data", "u1")
        is_blob = tags >= _tags.FIRST_BLOB
        lengths = words[is_blob]
        require(((lengths >= 0) & (lengths <= len(data))).all(), "an item has an impossible size")
        require(lengths.sum() == len(data), "the items' sizes do not add up to their bytes")
        sizes = np.where(is_blob, words, -1)
        words[is_blob] = starts_of(lengths)
        keys = cls.of(tags, words, sizes, data)
        if not fields.trusted:
            for index in np.flatnonzero(tags != _tags.INT).tolist():
                require(_items.is_canonical(*keys.encoded(index)), "an item is malformed")
        return keys


def starts_of(sizes: Array) -> Array:
    """Where each of some blobs starts when they lie end to end."""
    starts: Array = np.cumsum(sizes) - sizes
    return starts


@kernel
def _pack(source: Array, words: Array, sizes: Array, target: Array) -> None:
    end = 0
    for i in range(len(words)):
        if sizes[i] >= 0:
            for j in range(sizes[i]):
                target[end + j] = source[words[i] + j]
            words[i] = end
            end += sizes[i]
