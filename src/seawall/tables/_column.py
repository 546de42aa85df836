"""What a profile keeps of one column, whose type may change as rows arrive."""

import copy
from typing import Any

from seawall.core._errors import InputError
from seawall.core._fields import Fields, require
from seawall.core._secrets import Secret
from seawall.counting._quantiles import Quantiles
from seawall.tables._column_batch import ColumnBatch
from seawall.tables._column_profile import ColumnProfile
from seawall.tables._column_types import EMPTY, FAMILIES, MIXED, TEXT, TYPES, joined
from seawall.tables._tally import Tally


class Column:
    """Numbers and dates that were read from text are also tallied as they were written.

    If a later value shows that the column is text after all, that second tally takes over. So the
    result is the same wherever in the stream that value comes.
    """

    def __init__(self, epsilon: float, secret: Secret) -> None:
        self.missing: int | float = 0
        self._epsilon = epsilon
        self._type = EMPTY
        self._only_text = True  # every value is text, or was read from it
        self._items = Tally.new(epsilon, secret)
        self._spellings: Tally | None = None
        self._quantiles: Quantiles | None = None

    @property
    def weight(self) -> int | float:
        return self._items.hitters.n + self.missing

    @property
    def nbytes(self) -> int:
        parts = (self._items, self._spellings, self._quantiles)
        return sum(part.nbytes for part in parts if part is not None)

    def add(self, batch: ColumnBatch) -> None:
        self.missing += batch.missing
        if not batch.items.length:
            return
        self._widen(batch.type, only_text=batch.type == TEXT or batch.spellings is not None)
        as_written = batch.items if batch.spellings is None else batch.spellings
        if self._type in (TEXT, MIXED):
            self._items.add(as_written, batch.weights)
            return
        if batch.spellings is not None or self._spellings is not None:
            self._own_spellings().add(as_written, batch.weights)
        self._items.add(batch.items, batch.weights)
        if self._quantiles is not None and batch.ranked is not None:
            length = batch.items.length
            try:
                self._quantiles._add_prepared(batch.ranked, None, length, batch.weights)
            except InputError:
                self._quantiles._round()
                self._quantiles._add_prepared(batch.ranked.rounded(), None, length, batch.weights)

    def merge(self, other: "Column") -> None:
        """Take in a private copy of a column."""
        self.missing += other.missing
        if other._type == EMPTY:
            return
        self._widen(other._type, other._only_text)
        as_written = other._spellings or other._items
        if self._type in (TEXT, MIXED):
            self._items.merge(as_written)
            return
        if other._spellings is not None or self._spellings is not None:
            self._own_spellings().merge(as_written.copy())
        self._items.merge(other._items)
        if self._quantiles is not None and other._quantiles is not None:
            try:
                self._quantiles._scale_shared_with(other._quantiles)
            except InputError:
                self._quantiles._round()
                other._quantiles._round()
            self._quantiles._absorb(other._quantiles)

    def expose_key(self) -> None:
        for tally in filter(None, (self._items, self._spellings)):
            tally.distinct._expose_key()

    def snapshot(self, name: str) -> ColumnProfile:
        distinct, hitters = self._items.copy()
        quantiles = copy.copy(self._quantiles)
        return ColumnProfile(name, self._type, self.missing, distinct, quantiles, hitters)

    def state(self) -> dict[str, Any]:
        return {
            "type": self._type,
            "missing": self.missing,
            "only_text": self._only_text,
            "items": self._items.state(),
            "spellings": None if self._spellings is None else self._spellings.state(),
            "quantiles": None if self._quantiles is None else self._quantiles._record(),
        }

    def restore(self, state: Fields) -> None:
        self._type = state.text("type", TYPES)
        self.missing = state.weight("missing")
        self._only_text = state.flag("only_text")
        self._items = self._items.restored(state.part("items"))
        arrivals = self._items.hitters._arrivals
        require((self._type == EMPTY) == (not arrivals), "a column's type and items disagree")
        require(state.has("quantiles") == (self._type in FAMILIES), "a column lacks its quantiles")
        if state.has("spellings"):
            self._spellings = self._items.restored(state.part("spellings"))
            require(self._spellings.hitters._arrivals == arrivals, "a column's tallies disagree")
        if state.has("quantiles"):
            self._quantiles = quantiles = Quantiles._from_record(state.part("quantiles"))
            require(
                quantiles._parameters() == {"epsilon": self._epsilon}
                and quantiles._scale.family == FAMILIES[self._type]
                and quantiles._arrivals == arrivals,
                "a column's quantiles do not fit it",
            )

    def _widen(self, kind: str, only_text: bool) -> None:
        self._only_text &= only_text
        self._type = joined(self._type, kind)
        if self._type == MIXED:
            self._type = TEXT if self._only_text else MIXED
            self._items = self._spellings or self._items
            self._spellings = self._quantiles = None
        elif self._type in FAMILIES and self._quantiles is None:
            self._quantiles = Quantiles(self._epsilon)

    def _own_spellings(self) -> Tally:
        if self._spellings is None:
            self._spellings = self._items.copy()
        return self._spellings
