"""The profile of a whole table."""

import copy
import math
from collections.abc import Iterable, Iterator
from typing import Any, Self

from seawall.core._answers import Guarantee
from seawall.core._arguments import small_share, whole_number
from seawall.core._columns import Piece
from seawall.core._errors import InputError, MergeError
from seawall.core._fields import Fields, require
from seawall.core._memo import Memo
from seawall.core._rows import (
    MOST_COLUMNS,
    Rows,
    check_same_columns,
    checked_names,
    no_such_column,
    row_pieces,
)
from seawall.core._secrets import Secret
from seawall.core._summary import Summary
from seawall.core._weights import Weights, total_weight
from seawall.counting._distinct_sizing import SMALLEST_EPSILON
from seawall.tables._column import Column
from seawall.tables._column_batch import ColumnBatch, column_batches
from seawall.tables._column_profile import ColumnProfile

_DELTA = 0.01  # that of Distinct at its default


class Profile(Summary):
    """The type, missing count, distinct count, quantiles and top items of each column of a table.

    An item is a row, as a dict. A batch is a pandas, Polars or Arrow table, or an iterable of
    dicts. Tables must agree on their columns; a key that a dict lacks counts as missing. This is
    what ``seawall profile --save`` writes. It holds a hash key, as ``Distinct`` does.

    Args:
        columns: The names of the columns to keep. By default, all of them.
        epsilon: The largest relative error in a distinct count, and in the rank of a quantile.
            The counts of top items are within a tenth of it, as a share of the values.
        seed: Makes runs repeatable, and lowers the guarantee to input fixed in advance.

    >>> import pyarrow as pa, seawall as sw
    >>> profile = sw.Profile()
    >>> profile.update_many(pa.table({"city": ["Oslo", "Lima", "Oslo"], "fare": [7.5, 3.0, 9.0]}))
    >>> profile.columns, profile.n
    (('city', 'fare'), 3)
    >>> profile["fare"].quantiles.quantile(0.5)
    7.5
    >>> profile.to_dict()["columns"]["city"]["top"][0]
    {'item': 'Oslo', 'count': {'value': 2, 'lower': 2, 'upper': 2}}
    """

    _kind = "Profile"
    _item_form = "rows"
    _holds_secret = True

    def __init__(
        self,
        columns: Iterable[str] | None = None,
        epsilon: float = 0.01,
        *,
        seed: int | None = None,
    ) -> None:
        super().__init__()
        self._wanted = None if columns is None else checked_names("columns", columns)
        self._epsilon = small_share("epsilon", epsilon, SMALLEST_EPSILON)
        self._secret = Secret.new(seed)
        self._columns: dict[str, Column] = {}
        self._is_ragged = False  # some rows came as dicts, so more columns may yet appear
        self._memo = Memo()

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(
            epsilon=self._epsilon,
            delta=_DELTA,
            adversary=self._secret.adversary,
            basis="calibrated",
            statement=(
                f"For each column, ranks are always within {self._epsilon:g} and counts within "
                f"{self._epsilon / 10:g} of the total, and with probability at least 1 - "
                f"{_DELTA:g} the distinct count is within a share {self._epsilon:g} at every "
                "moment, on the conditions that Distinct states."
            ),
        )

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns seen so far."""
        with self._settled():
            return tuple(self._columns)

    def __getitem__(self, name: str) -> ColumnProfile:
        with self._settled():
            if name not in self._columns:
                raise no_such_column(str(name), list(self._columns))
            return self._columns[name].snapshot(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def to_dict(self, top: int = 10) -> dict[str, Any]:
        """What ``seawall profile --json`` prints, with up to ``top`` frequent items a column."""
        top = whole_number("top", top)
        with self._settled():
            facts = self._memo.get(top, lambda: {name: self[name].to_dict(top) for name in self})
            return {"rows": self._n, "columns": copy.deepcopy(facts)}

    def _parameters(self) -> dict[str, Any]:
        return {"columns": self._wanted and list(self._wanted), "epsilon": self._epsilon}

    def _inherit(self, parent: Self) -> None:
        self._secret, self._is_ragged = parent._secret, parent._is_ragged
        self._include(parent._columns)

    def _expose_key(self) -> None:
        super()._expose_key()
        for column in self._columns.values():
            column.expose_key()

    def _pieces(self, items: Any) -> Iterator[Piece]:
        return row_pieces(items)

    def _add(self, piece: Rows, weights: Weights) -> None:
        names = list(self._wanted or piece.columns)
        if not piece.ragged and (absent := [name for name in names if name not in piece.columns]):
            raise no_such_column(absent[0], list(piece.columns))
        self._check_columns(names, piece.ragged)
        total = total_weight(weights, len(piece))
        self._check_total(self._n + total)
        batches = {n: _batches(n, piece.columns[n], weights) for n in names if n in piece.columns}
        self._include(names)
        self._is_ragged |= piece.ragged
        for name, column in self._columns.items():
            if name not in batches:
                column.missing += total
            for batch in batches.get(name, ()):
                column.add(batch)
        self._n += total

    def _check_columns(self, names: list[str], ragged: bool) -> None:
        if self._columns and not (ragged or self._is_ragged):
            check_same_columns(list(self._columns), names, "the profile has")
        if (width := len(self._columns.keys() | names)) > MOST_COLUMNS:
            raise InputError(f"there are {width:,} columns, past the limit of {MOST_COLUMNS:,}")

    def _include(self, names: Iterable[str]) -> None:
        """Every change starts here."""
        self._memo = Memo()
        for name in names:
            if name not in self._columns:
                secret = self._secret.derive(name.encode("utf-8", "surrogatepass"))
                self._columns[name] = column = Column(self._epsilon, secret)
                column.missing = self._n

    def _check_merge(self, other: Self) -> None:
        super()._check_merge(other)
        if self._secret != other._secret:
            raise MergeError(
                "the profiles have different hash keys; make those that will merge with spawn(), "
                "or with --like on the command line"
            )
        try:
            if other._columns:
                self._check_columns(list(other._columns), other._is_ragged)
        except InputError as error:
            raise MergeError(str(error)) from None

    def _merge(self, other: Self) -> None:
        self._include(other._columns)
        other._include(self._columns)
        self._is_ragged |= other._is_ragged
        for name, column in self._columns.items():
            column.merge(other._columns[name])

    def _nbytes(self) -> int:
        return len(self._secret.key) + sum(column.nbytes for column in self._columns.values())

    def _state(self) -> dict[str, Any]:
        return {
            "secret": self._secret.state(),
            "ragged": self._is_ragged,
            "names": list(self._columns),
            "columns": [column.state() for column in self._columns.values()],
        }

    def _restore(self, state: Fields) -> None:
        self._secret = Secret.restore(state.part("secret"))
        self._is_ragged = state.flag("ragged")
        names, parts = state.texts("names"), state.parts("columns")
        require(len(parts) == len(names) == len(set(names)) <= MOST_COLUMNS, "its columns clash")
        require(not names or self._wanted in (None, tuple(names)), "it has unwanted columns")
        self._columns, self._memo = {}, Memo()
        for name, part in zip(names, parts, strict=True):
            self._include([name])
            self._columns[name].restore(part)
            weight = self._columns[name].weight
            is_exact = isinstance(weight, int) and isinstance(self._n, int)
            agrees = weight == self._n if is_exact else math.isclose(weight, self._n, rel_tol=1e-3)
            require(agrees, "a column has the wrong number of rows")


def _batches(name: str, column: Any, weights: Weights) -> list[ColumnBatch]:
    try:
        return list(column_batches(column, weights))
    except InputError as error:
        raise InputError(f"column {name!r}: {error}") from None
