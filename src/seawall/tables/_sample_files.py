"""Streams files into a sample of their rows."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.sampling._reservoir import Reservoir
from seawall.sampling._tables import as_rows
from seawall.tables._reading.column_typing import ColumnTyping
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.reader import Progress, table_files
from seawall.tables._reading.typed_rows import rows_with_cells


def sample_files(
    reservoir: Reservoir,
    paths: Sequence[str],
    given: ReadOptions,
    typed: bool,
    notify: Notify,
    progress: Progress,
) -> tuple[Rows, str | None]:
    """The sampled rows, and the first file's delimiter.

    Text stays as it was written unless it is to be ``typed``. Types are judged on every row, so
    that they do not depend on which rows were kept.
    """
    typings: dict[str, ColumnTyping] = {}
    delimiters, types = [], dict[str, Any]()
    for file in table_files(paths, given, notify, progress):
        delimiters.append(file.delimiter)
        pieces = file.pieces
        if typed or given.types:
            pieces = (rows for rows, _ in rows_with_cells(file, given, notify, typings))
        for rows in pieces:
            types |= {name: getattr(cells, "type", None) for name, cells in rows.columns.items()}
            try:
                reservoir.update_many(rows)
            except InputError as error:
                raise InputError(f"{file.name}: {error}") from None
    kept = as_rows(reservoir._entries()) or Rows({}, 0)
    columns = {name: kept.columns.get(name, _gaps(len(kept), types[name])) for name in types}
    if typed:
        columns |= {name: typing.values_of(columns[name]) for name, typing in typings.items()}
    return Rows(columns, len(kept)), delimiters[0]


def _gaps(length: int, kind: Any) -> Any:
    return pa.nulls(length, kind.value_type if isinstance(kind, pa.DictionaryType) else kind)
