"""Reads edges from edge lists or tables, and writes them. Vertices stay text, as written."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.core._rows import no_such_column
from seawall.tables._edge_text import LARGEST_WEIGHT, EdgeBatch, EdgeReader, form_of_edge
from seawall.tables._numeric_files import as_numbers
from seawall.tables._plain_values import as_text
from seawall.tables._reading.lines import whole_lines
from seawall.tables._reading.reader import Reading, TableFile, as_table, marked, open_files
from seawall.tables._reading.typed_rows import rows_with_cells


def edge_batches(reading: Reading, weighted: bool) -> Iterator[EdgeBatch]:
    """If ``weighted``, a third field is the weight. Lines that start # or % are comments."""
    given = reading.given
    for file in open_files(reading):
        if file.format != "csv" or given.columns or given.types:
            yield from _from_table(as_table(reading, file), reading, weighted)
        else:
            reader, mark = EdgeReader(file, reading, weighted), reading.bookmark.within
            blocks = whole_lines(
                file.source.name, file.blocks, mark.place or given.header_line or 0
            )
            yield from marked(reading, ((reader.batch(b.data, b.line), b.end) for b in blocks))


def _from_table(file: TableFile, reading: Reading, weighted: bool) -> Iterator[EdgeBatch]:
    bookmark = reading.bookmark
    for rows, _ in rows_with_cells(file, reading):
        if not len(rows):
            continue
        if not bookmark.columns:
            if not 2 <= len(rows.columns) <= 3:
                raise InputError(
                    f"{file.name} has {len(rows.columns):,} columns; name two vertices and perhaps "
                    "a weight with --columns"
                )
            bookmark.columns = list(rows.columns)[: 2 + weighted]
        names, gaps = bookmark.columns, pa.nulls(len(rows))
        if not rows.ragged and (absent := [name for name in names if name not in rows.columns]):
            raise InputError(f"{file.name}: {no_such_column(absent[0], list(rows.columns))}")
        u, v = (_as_vertices(rows.columns.get(name, gaps)) for name in names[:2])
        is_sound, weights = _are_named(u, v), None
        if len(names) == 3:
            weights = as_numbers(rows.columns.get(names[2], gaps), bookmark.typings.get(names[2]))
            if weights is None:
                raise InputError(f"{file.name}: the weights in {names[2]!r} are not all numbers")
            is_sound &= (weights >= 0) & (weights <= LARGEST_WEIGHT)
        for at in np.flatnonzero(~is_sound).tolist():
            place = f"row {bookmark.within.rows + at + 1:,}"
            file.bad_rows.found(place, f"it is not {form_of_edge(weights)}")
        ends = pa.table([u, v], ["u", "v"]).filter(is_sound)
        yield EdgeBatch(ends, None if weights is None else weights[is_sound])


def _as_vertices(column: Any) -> Any:
    if isinstance(column, list) or pa.types.is_nested(column.type):
        values = column if isinstance(column, list) else column.to_pylist()
        column = pa.array([as_text(value).encode("utf-8", "replace") for value in values])
    try:
        return pc.utf8_trim_whitespace(column.cast(pa.large_string()).fill_null(""))
    except pa.ArrowException:
        return _as_vertices(column.to_pylist())


def _are_named(u: Any, v: Any) -> Array:
    """A vertex must fit on one line of the output."""
    are_named = pc.and_(*(pc.match_substring_regex(end, r"^[^\t\r\n]+$") for end in (u, v)))
    return np.array(are_named.to_numpy(zero_copy_only=False))


def edge_lines(u: Array, v: Array, weights: Array, delimiter: str) -> Iterator[bytes]:
    if delimiter == "\t":
        yield b"# Undirected edges: vertex, vertex, weight\n"
    else:
        yield b"source,target,weight\n"
    for a, b, weight in zip(u.tolist(), v.tolist(), weights.tolist(), strict=True):
        # A line must not start as a comment does.
        ends = (b, a) if a.startswith(("#", "%")) else (a, b)
        yield (delimiter.join([*ends, repr(weight).removesuffix(".0")]) + "\n").encode()
