"""Gives types to the text columns of one file's rows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.tables._cells import Cells
from seawall.tables._reading.bad_rows import quoted
from seawall.tables._reading.column_typing import ColumnTyping, has_decimal_commas
from seawall.tables._reading.options import ReadOptions
from seawall.tables._reading.reader import Reading, TableFile


def typed_rows(file: TableFile, reading: Reading) -> Iterator[Rows]:
    """The file's pieces, with ``Cells`` for each column whose type the file leaves open."""
    for rows, cells in rows_with_cells(file, reading):
        yield Rows(rows.columns | cells, len(rows), rows.ragged)


def rows_with_cells(file: TableFile, reading: Reading) -> Iterator[tuple[Rows, dict[str, Cells]]]:
    """Each piece as written, less any bad rows, and what its text stands for."""
    given, notify, typings = reading.given, reading.notify, reading.bookmark.typings
    for rows in file.pieces:
        texts, rows_before = {}, reading.bookmark.within.rows
        for name, column in rows.columns.items():
            forced = given.types.get(name)
            if (text := _as_words(file, name, column, forced)) is not None:
                texts[name] = text
                if name not in typings:
                    typings[name] = ColumnTyping(file.name, name, forced, file.delimiter, notify)
        is_start = not rows_before and file.delimiter not in (None, ",")
        if is_start and any(map(has_decimal_commas, texts.values())):
            for name, text in texts.items():
                typings[name].expect_decimal_commas(text)
        rows = Rows(rows.columns | texts, len(rows), rows.ragged)
        if given.types:
            rows = _without_misfits(file, rows, {n: typings[n] for n in texts}, given, rows_before)
        cells = {name: typings[name].cells(rows.columns[name], rows_before) for name in texts}
        yield rows, cells


def _as_words(file: TableFile, name: str, column: Any, forced: str | None) -> Any:
    """The column as an Arrow dictionary of text, or None if it keeps the type that it has."""
    if file.format == "csv":
        return column
    if forced is None:
        is_open = file.format == "jsonl" and getattr(column, "type", None) == pa.string()
        return column.dictionary_encode() if is_open else None
    try:
        if isinstance(column, list):
            column = pa.array([None if value is None else str(value) for value in column])
        return column.cast(pa.string()).dictionary_encode()
    except (pa.ArrowException, UnicodeError):
        raise InputError(f"{file.name}: --types cannot change the type of {name!r}") from None


def _without_misfits(
    file: TableFile, rows: Rows, typings: dict[str, ColumnTyping], given: ReadOptions, before: int
) -> Rows:
    is_kept = np.ones(len(rows), bool)
    for name, typing in typings.items():
        column = rows.columns[name]
        misfits = typing.misfits(column)
        bad = list(misfits) if given.skip_bad_rows else [i for i in [next(misfits, -1)] if i >= 0]
        if not bad:
            continue
        is_bad = np.isin(column.indices.fill_null(-1).to_numpy(), bad)
        for row in np.flatnonzero(is_bad & is_kept).tolist():
            cause = f"{quoted(column[row].as_py())} in column {name!r} is not {given.types[name]}"
            file.bad_rows.found(f"row {before + row + 1:,}", cause)
        is_kept &= ~is_bad
    return rows if is_kept.all() else rows.take(np.flatnonzero(is_kept))
