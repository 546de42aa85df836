"""Cuts a table, or an iterable of dicts, into pieces of rows that are held column by column."""

import difflib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from seawall.core._columns import PIECE_LENGTH, is_instance, is_table, pieces, take
from seawall.core._errors import InputError, type_name

MOST_COLUMNS = 16_384


@dataclass(frozen=True)
class Rows:
    """Each column is a batch that ``pieces`` takes.

    ``ragged`` rows came as dicts, which need not agree on their keys. An absent one is None here.
    """

    columns: dict[str, Any]
    length: int
    ragged: bool = False

    def __len__(self) -> int:
        return self.length

    def take(self, positions: NDArray[Any]) -> "Rows":
        columns = {name: take(column, positions) for name, column in self.columns.items()}
        return Rows(columns, len(positions), self.ragged)

    @classmethod
    def from_dicts(cls, records: Sequence[Any]) -> Self:
        keys: dict[Any, Any] = {}
        for record in records:
            if not isinstance(record, Mapping):
                raise InputError(f"a row must be a dict of its columns, not {type_name(record)}")
            keys.update(record)
        columns = ([record.get(key) for record in records] for key in keys)
        return cls(_named(keys, columns), len(records), ragged=True)

    @classmethod
    def from_arrow(cls, table: Any, ragged: bool = False) -> Self:
        return cls(_named(table.schema.names, table.columns), table.num_rows, ragged)


def is_rows(batch: object) -> bool:
    """Whether a batch is a table of any library."""
    is_structured = isinstance(batch, np.ndarray) and batch.dtype.names is not None
    return is_structured or isinstance(batch, Rows) or is_table(batch)


def row_pieces(batch: Any) -> Iterator[Rows]:
    """Cut rows into pieces. A table with no rows gives one empty piece, which has its columns."""
    if isinstance(batch, Rows):
        yield batch
    elif is_instance(batch, "polars", "LazyFrame"):
        raise InputError("a polars.LazyFrame holds no rows yet; collect it first")
    elif is_instance(batch, "pyarrow", "RecordBatchReader"):
        for part in batch:
            yield from row_pieces(part)
    elif is_rows(batch):
        for start in range(0, max(1, len(batch)), PIECE_LENGTH):
            yield _stretch(batch, slice(start, start + PIECE_LENGTH))
    elif isinstance(batch, Mapping):
        raise InputError("a dict is one row, not a batch of rows; use update(), or make a table")
    else:
        yield from map(Rows.from_dicts, map(list, pieces(batch, "rows")))


def check_same_columns(known: Sequence[str], new: Sequence[str], known_as: str) -> None:
    """Refuse columns that differ from those known, other than in their order."""
    if differing := set(known) ^ set(new):
        name = next(name for name in (*new, *known) if name in differing)
        raise InputError(
            f"the columns changed: {known_as} {len(known)} and these rows have {len(new)}; "
            f"{name!r} is {'new' if name in new else 'absent'}"
        )


def checked_names(role: str, columns: Any) -> tuple[str, ...]:
    if isinstance(columns, str | bytes) or not isinstance(columns, Iterable):
        raise InputError(f"{role} must be a list of names, not {type_name(columns)}")
    names = tuple(dict.fromkeys(map(str, columns)))
    if not names:
        raise InputError(f"{role} must name at least one column, or be None")
    return names


def no_such_column(name: str, known: Sequence[str]) -> InputError:
    same_letters = [other for other in known if other.casefold() == name.casefold()]
    if close := same_letters or difflib.get_close_matches(name, known, n=1):
        return InputError(f"there is no column {name!r}; did you mean {close[0]!r}?")
    shown = ", ".join(map(repr, known[:8])) + (", ..." if len(known) > 8 else "")
    return InputError(f"there is no column {name!r}; the columns are {shown or 'none so far'}")


def _stretch(table: Any, rows: slice) -> Rows:
    if is_instance(table, "pandas", "DataFrame"):
        part = table.iloc[rows]
        return Rows(_named(part.columns, (column for _, column in part.items())), len(part))
    part = table[rows]
    if isinstance(part, np.ndarray):
        names = part.dtype.names or ()
        return Rows({name: part[name] for name in names}, len(part))
    if is_instance(part, "polars", "DataFrame"):
        return Rows(_named(part.columns, part.get_columns()), len(part))
    return Rows.from_arrow(part)


def _named(labels: Iterable[Any], columns: Iterable[Any]) -> dict[str, Any]:
    names = [str(label) for label in labels]
    if len(set(names)) < len(names):
        raise InputError(f"two columns have the name {Counter(names).most_common(1)[0][0]!r}")
    return dict(zip(names, columns, strict=True))
