"""A small summary of a table, from which the rows that differ from another's can be found."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, Self

import pyarrow as pa
import pyarrow.compute as pc

from seawall.core._answers import Guarantee
from seawall.core._canonical import Present, arrow_blobs
from seawall.core._columns import Piece
from seawall.core._errors import InputError, type_name
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._rows import Rows, checked_names, no_such_column, row_pieces
from seawall.core._weights import Weights
from seawall.recovery._sis_sizing import USUAL_MAX_MASS, USUAL_SECURITY_BITS
from seawall.recovery._sparse_vector import SparseVector
from seawall.recovery._verified import verified_guarantee
from seawall.tables._cell_bytes import cell_bytes, word_of

_DIGEST_BYTES = 32


class Fingerprint(SparseVector):
    """The rows of a table as a multiset of SHA-256 digests, for finding how two tables differ.

    An item is a row, as a dict, and a batch is a table. The order of rows and of columns does not
    matter, and nor does the type in which a value is stored. ``subtract`` another fingerprint, and
    ``recover()`` gives the surplus of each digest. This is what ``seawall fingerprint`` writes.

    Args:
        capacity: The most different rows to find. A changed row is two: the old and the new.
        columns: The names of the columns to compare. By default, all of them.
        verbatim: Columns to compare as they are written, so that ``1.0`` differs from ``1``.
            ``SparseVector`` describes the other arguments.

    >>> import pyarrow as pa, seawall as sw
    >>> ours = pa.table({"id": [1, 2, 3], "city": ["Oslo", "Lima", "Pune"]})
    >>> here, there = sw.Fingerprint(10), sw.Fingerprint(10)
    >>> here.update_many(ours)
    >>> there.update_many([{"id": 3.0, "city": "Pune"}, {"id": 1.0, "city": "Oslo"}])
    >>> surplus = here.subtract(there).recover().value
    >>> ours.filter([digest in surplus for digest in here.digests(ours)]).to_pylist()
    [{'id': 2, 'city': 'Lima'}]
    """

    _kind = "Fingerprint"
    _item_form = "rows"

    def __init__(
        self,
        capacity: int,
        columns: Iterable[str] | None = None,
        *,
        verbatim: Iterable[str] | None = None,
        security_bits: int = USUAL_SECURITY_BITS,
        max_mass: int = USUAL_MAX_MASS,
        public_seed: int = 0,
    ) -> None:
        super().__init__(
            capacity,
            _DIGEST_BYTES,
            security_bits=security_bits,
            max_mass=max_mass,
            public_seed=public_seed,
        )
        self._wanted = None if columns is None else sorted(checked_names("columns", columns))
        self._verbatim = None if verbatim is None else sorted(checked_names("verbatim", verbatim))
        self._names: frozenset[str] = frozenset()

    @property
    def guarantee(self) -> Guarantee:
        promise = (
            f"The rows that differ are found exactly if there are at most {self._capacity:,}, and "
            "are otherwise said to exceed that"
        )
        also = "finds a collision in SHA-256, which takes 2**128 steps, or "
        return verified_guarantee(promise, self._security_bits, also)

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns seen so far, sorted."""
        with self._settled():
            return tuple(sorted(self._names))

    def digests(self, rows: Any) -> list[bytes]:
        """The digest of each row of a table, by which ``recover()`` knows it."""
        return [digest for piece in row_pieces(rows) for digest in self._digests(piece)]

    def _digests(self, rows: Rows) -> list[bytes]:
        names = self._names_in(rows)
        if not len(rows):
            return []
        cells = [pa.repeat(pa.scalar(b"", pa.large_binary()), len(rows))]
        for name in names:
            written = name.encode("utf-8", "surrogatepass")
            prefix = len(written).to_bytes(4, "little") + written
            try:
                cells.append(cell_bytes(rows.columns[name], prefix, name in (self._verbatim or ())))
            except InputError as error:
                raise InputError(f"column {name!r}: {error}") from None
        starts, sizes, data = arrow_blobs(pc.binary_join_element_wise(*cells, cells[0][0]))
        view, edges = data.data, [*starts.tolist(), int(starts[-1] + sizes[-1])]
        return [hashlib.sha256(view[start:end]).digest() for start, end in pairwise(edges)]

    def _names_in(self, rows: Rows) -> list[str]:
        for name in () if rows.ragged else (*(self._wanted or ()), *(self._verbatim or ())):
            if name not in rows.columns:
                raise no_such_column(name, list(rows.columns))
        return [name for name in self._wanted or sorted(rows.columns) if name in rows.columns]

    def _own_parameters(self) -> dict[str, Any]:
        return {"capacity": self._capacity, "columns": self._wanted, "verbatim": self._verbatim}

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return row_pieces(items)

    def _checked_item(self, item: Any) -> Any:
        if not isinstance(item, Mapping):
            raise InputError(f"a row must be a dict of its columns, not {type_name(item)}")
        row = Rows.from_dicts([item])
        return {name: word_of(row.columns[name][0]) for name in self._names_in(row)}

    def _from_queue(self, items: list[Any]) -> Piece:
        return Rows.from_dicts(items)

    def _prepare(self, piece: Rows) -> tuple[Array, Present]:
        return super()._prepare(pa.array(self._digests(piece), pa.large_binary()))

    def _add(self, piece: Rows, weights: Weights) -> None:
        if len(piece):
            super()._add(piece, weights)
        self._names = self._names.union(self._names_in(piece))

    def _merge(self, other: Self) -> None:
        super()._merge(other)
        self._names |= other._names

    def _state(self) -> dict[str, Any]:
        return super()._state() | {"names": sorted(self._names)}

    def _restore(self, state: Fields) -> None:
        super()._restore(state)
        self._names = frozenset(state.texts("names"))
        require(self._names <= set(self._wanted or self._names), "it has unwanted columns")
