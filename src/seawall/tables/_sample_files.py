"""Streams files into a sample of their rows."""

from typing import Any

import pyarrow as pa

from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.sampling._reservoir import Reservoir
from seawall.sampling._tables import as_rows
from seawall.tables._reading.reader import Reading, table_files
from seawall.tables._reading.typed_rows import rows_with_cells


def sample_files(reservoir: Reservoir, reading: Reading, typed: bool) -> tuple[Rows, str | None]:
    """The sampled rows, and the first file's delimiter.

    Text stays as it was written unless it is to be ``typed``. Types are judged on every row, so
    that they do not depend on which rows were kept.
    """
    bookmark = reading.bookmark
    typings, types = bookmark.typings, dict[str, Any].fromkeys(bookmark.columns, pa.string())
    for file in table_files(reading, keeps_types=True):
        bookmark.delimiters[bookmark.file :] = [file.delimiter or ""]
        pieces = file.pieces
        if typed or reading.given.types:
            pieces = (rows for rows, _ in rows_with_cells(file, reading))
        for rows in pieces:
            types |= {name: getattr(cells, "type", None) for name, cells in rows.columns.items()}
            bookmark.columns = list(types)
            try:
                reservoir.update_many(rows)
            except InputError as error:
                raise InputError(f"{file.name}: {error}") from None
    kept = as_rows(reservoir._entries()) or Rows({}, 0)
    columns = {name: kept.columns.get(name, _gaps(len(kept), types[name])) for name in types}
    if typed:
        columns |= {name: typing.values_of(columns[name]) for name, typing in typings.items()}
    return Rows(columns, len(kept)), bookmark.delimiters[0] or None


def _gaps(length: int, kind: Any) -> Any:
    return pa.nulls(length, kind.value_type if isinstance(kind, pa.DictionaryType) else kind)
