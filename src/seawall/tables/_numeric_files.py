"""Streams the numeric columns of files as matrices."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.core._points import LARGEST_VALUE
from seawall.core._rows import Rows, check_same_columns, no_such_column
from seawall.tables._reading.column_typing import ColumnTyping
from seawall.tables._reading.options import Notify
from seawall.tables._reading.reader import Reading, TableFile, table_files
from seawall.tables._reading.typed_rows import rows_with_cells

_NUMERIC = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)


def numeric_rows(reading: Reading, needed: str | None = None) -> Iterator[Rows]:
    """The columns asked for or else those that start as numbers. A row with a gap is a bad row."""
    bookmark, asked = reading.bookmark, reading.given.columns
    for file in table_files(reading):
        for rows, _ in rows_with_cells(file, reading):
            if not len(rows):
                continue
            wanted = [
                name for name in bookmark.columns or asked or rows.columns if name in rows.columns
            ]
            found = {n: as_numbers(rows.columns[n], bookmark.typings.get(n)) for n in wanted}
            if not bookmark.columns:
                if needed is not None and needed not in rows.columns:
                    raise InputError(f"{file.name}: {no_such_column(needed, list(rows.columns))}")
                bookmark.columns = list(
                    asked or _numeric_names(file.name, found, needed, reading.notify)
                )
            names = bookmark.columns
            if not rows.ragged and len(found) < len(names):
                check_same_columns(names, list(found), f"{file.name}: the earlier rows have")
            yield _complete_rows(file, names, found, len(rows), bookmark.within.rows)


def as_numbers(column: Any, typing: ColumnTyping | None) -> Array | None:
    """Floats with NaN for a gap, or None if the column holds anything but numbers."""
    if isinstance(getattr(column, "type", None), pa.DictionaryType):
        column = column.dictionary_decode()
    values = column if typing is None else typing.values_of(column)
    if isinstance(values, list):
        if not {int, float, type(None)}.issuperset(map(type, values)):
            return None
        return np.array([np.inf if abs(v or 0) > LARGEST_VALUE else v for v in values], float)
    if values.null_count == len(values):
        return np.full(len(values), np.nan)
    if not any(is_kind(values.type) for is_kind in (*_NUMERIC, pa.types.is_boolean)):
        return None
    return np.asarray(values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


def _numeric_names(
    file: str, found: dict[str, Array | None], needed: str | None, notify: Notify
) -> list[str]:
    names = [
        n
        for n, values in found.items()
        if n == needed or not (values is None or np.isnan(values).all())
    ]
    if not names:
        raise InputError(f"{file} has no column of numbers")
    if others := [repr(name) for name in found if name not in names]:
        shown = ", ".join(others[:8]) + (", ..." if len(others) > 8 else "")
        notify(f"{file}: columns that are not numbers are left out: {shown}")
    return names


def _complete_rows(
    file: TableFile, names: list[str], found: dict[str, Array | None], length: int, before: int
) -> Rows:
    columns = {}
    for name in names:
        if (values := found.get(name, np.full(length, np.nan))) is None:
            raise InputError(
                f"{file.name}: column {name!r} holds something other than numbers; leave it out "
                f"with --columns, or pass --types {name}=float --skip-bad-rows"
            )
        columns[name] = values
    is_fine = np.array([np.abs(values) <= LARGEST_VALUE for values in columns.values()])
    is_kept = is_fine.all(axis=0)
    for row in np.flatnonzero(~is_kept).tolist():
        name = names[int(np.argmin(is_fine[:, row]))]
        fault = "has no value" if np.isnan(columns[name][row]) else f"is beyond {LARGEST_VALUE:g}"
        file.bad_rows.found(f"row {before + row + 1:,}", f"column {name!r} {fault}")
    return Rows(columns, length).take(np.flatnonzero(is_kept))
