"""Writes rows as CSV, TSV or Parquet."""

import re
from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from seawall.core._atomic import replacing
from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.sampling._chunks import taken, values_of
from seawall.sampling._tables import arrow_array
from seawall.tables._plain_values import as_text
from seawall.tables._reading.options import Notify

_FORMS = {".csv": "csv", ".tsv": "tsv", ".tab": "tsv", ".parquet": "parquet", ".pq": "parquet"}
_OTHER_FORMS = (".gz", ".bz2", ".xz", ".zst", ".zip", ".json", ".jsonl", ".ndjson", ".xlsx")
_ROWS_AT_ONCE = 4096
_FORMULA = re.compile(
    r"[\t\r]|\s*(?:[=@]|[-+](?!(?:[\d., ]*(?:[eE][-+]?\d+)?%?|(?i:inf\w*))\s*\Z))"
)


class CsvStyle(NamedTuple):
    delimiter: str
    header: bool
    guards_formulas: bool


def form_of(path: str | None) -> str | None:
    """What a path's ending asks for. Any other gets CSV, unless that would belie its name."""
    suffix = PurePath(path or "").suffix.lower()
    if suffix in _OTHER_FORMS:
        raise InputError(f"cannot write {path}: the output is .csv, .tsv or .parquet")
    return _FORMS.get(suffix)


def delimiter_for(form: str | None, read_with: str | None) -> str:
    """The input's own is kept where the name allows, since decimal commas go with semicolons."""
    if form == "tsv":
        return "\t"
    return "," if read_with is None or (form == "csv" and read_with != ";") else read_with


def save_table(rows: Rows, path: str, style: CsvStyle, notify: Notify) -> None:
    with replacing(path) as file:
        if form_of(path) != "parquet":
            file.writelines(csv_lines(rows, style, notify))
            return
        columns = {name: _for_parquet(name, cells, notify) for name, cells in rows.columns.items()}
        try:
            pyarrow.parquet.write_table(pa.table(columns), file)
        except (pa.ArrowException, UnicodeError) as error:
            raise InputError(f"cannot write {path} as Parquet: {error}") from None


def csv_lines(
    rows: Rows, style: CsvStyle, notify: Notify, shown: Callable[[str], str] | None = None
) -> Iterator[bytes]:
    """``shown`` makes each cell fit for a terminal."""
    needs_quotes = re.compile(f'["\r\n{re.escape(style.delimiter)}]')
    guarded = 0

    def cell(text: str) -> str:
        nonlocal guarded
        if style.guards_formulas and _FORMULA.match(text):
            text, guarded = "'" + text, guarded + 1
        text = text if shown is None else shown(text)
        return '"' + text.replace('"', '""') + '"' if needs_quotes.search(text) else text

    def line(texts: Any) -> bytes:
        joined = style.delimiter.join(map(cell, texts))
        if len(texts) == 1 and not joined.strip():
            joined = f'"{joined}"'  # a blank line would be read as no row at all
        return f"{joined}\n".encode("utf-8", "backslashreplace")

    if style.header and rows.columns:
        yield line(list(rows.columns))
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = taken(rows, np.arange(start, min(start + _ROWS_AT_ONCE, len(rows))))
        columns = [map(as_text, values_of(column)) for column in part.columns.values()]
        yield b"".join(map(line, zip(*columns, strict=True)))
    if guarded:
        notify(
            f"{guarded:,} cells that a spreadsheet would run as formulas now start with a quote "
            "mark; --exact copies them unchanged"
        )


def _for_parquet(name: str, column: Any, notify: Notify) -> Any:
    try:
        array = arrow_array(column, f"column {name!r}")
        if "struct<>" not in str(array.type):
            return array
    except InputError as error:
        notify(f"{error}; it is written as text")
    texts = [None if value is None else as_text(value) for value in values_of(column)]
    return pa.array(
        [text and text.encode("utf-8", "backslashreplace") for text in texts], pa.string()
    )
