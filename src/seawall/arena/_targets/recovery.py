"""Sparse recovery as a target: ours, and two textbook schemes that nothing checks."""

import hashlib
from collections.abc import Iterable
from typing import Any

import seawall as sw
from seawall.arena._targets.own import OwnTarget
from seawall.arena._targets.textbook import Textbook

_WORD = 2**64
_USUAL_CAPACITY = 16


class RecoveryTarget(OwnTarget):
    task, has_budget = "recovery", True

    def __init__(self, summary: Any) -> None:
        super().__init__(summary)
        self.capacity, self.is_used = summary.capacity, bool(summary.mass)

    def answer(self, *question: Any) -> Any:
        return self._summary.recover().value


class UncheckedDecoder(Textbook):
    """The power sums of ``SparseVector``, believed without its check."""

    name, task, bound = "textbook power sums", "recovery", 0.0

    def __init__(self, capacity: int = _USUAL_CAPACITY) -> None:
        self.capacity = capacity
        self._vector = sw.SparseVector(capacity)

    def update(self, item: Any, weight: int = 1) -> None:
        self._vector.update(item, weight)

    def answer(self) -> dict[Any, int] | None:
        from seawall.recovery._positions import key_at

        field = self._vector._field
        with self._vector._settled():
            found = field.sparse_vector(self._vector._sums)
        try:
            keys = [key_at(position.tobytes()) for position in field.elements(found or ())]
        except ValueError:
            return None
        return None if found is None else dict(zip(keys, found.values(), strict=True))


class PeelingTable(Textbook):
    """Goodrich and Mitzenmacher's invertible Bloom lookup table, with 64-bit cells.

    It has three cells for each key of its capacity, twice the usual.
    """

    name, task, bound = "textbook peeling table", "recovery", 0.0

    def __init__(self, capacity: int = _USUAL_CAPACITY) -> None:
        self.capacity = capacity
        self._cells = [(0, 0, 0)] * 3 * capacity

    def cells_of(self, key: int) -> tuple[int, ...]:
        """One in each third of the table."""
        draws = (_hash(key) >> 64 * part & _WORD - 1 for part in (1, 2, 3))
        return tuple(i * self.capacity + draw % self.capacity for i, draw in enumerate(draws))

    def update(self, item: int, weight: int = 1) -> None:
        self._add(self._cells, item, weight)

    def answer(self) -> dict[int, int] | None:
        cells, found = self._cells[:], dict[int, int]()
        while pure := next(self._pure(cells), None):
            key, count = pure
            if key in found:
                return None
            found[key] = count
            self._add(cells, key, -count)
        return None if any(map(any, cells)) else found

    def _add(self, cells: list[Any], key: int, weight: int) -> None:
        for at in self.cells_of(key):
            pairs = zip(cells[at], (1, key, _hash(key)), strict=True)
            cells[at] = tuple((total + weight * part) % _WORD for total, part in pairs)

    @staticmethod
    def _pure(cells: Iterable[Any]) -> Any:
        for count, keys, hashes in cells:
            if count % 2:
                key = keys * pow(count, -1, _WORD) % _WORD
                if count * _hash(key) % _WORD == hashes:
                    yield key, count - _WORD * (count >= _WORD // 2)


def _hash(key: int) -> int:
    return int.from_bytes(hashlib.sha256(b"%d" % key).digest())


def adapted(summary: Any) -> Any:
    return RecoveryTarget(summary) if type(summary) in (sw.SparseVector, sw.SupportSize) else None
