"""Reads CSV and TSV as columns of text, exactly as written."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import pyarrow as pa
import pyarrow.csv

from seawall.core._rows import Rows
from seawall.tables._reading import options
from seawall.tables._reading.ahead import parsed_ahead
from seawall.tables._reading.bad_rows import BadRows
from seawall.tables._reading.csv_layout import Layout, find_layout, records
from seawall.tables._reading.csv_records import (
    RecordBlock,
    last_line_end,
    record_blocks,
    too_long,
    without_lines,
)
from seawall.tables._reading.decoding import count_lines
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.sources import Source

_WORDS = pa.dictionary(pa.int32(), pa.string())
_SAMPLED_BYTES = 64 << 10
_SAMPLED_LINES = 30


def csv_rows(
    source: Source,
    blocks: Iterator[bytes],
    given: ReadOptions,
    bad_rows: BadRows,
    notify: Notify,
    start: int,
) -> tuple[str, Iterator[tuple[Rows, int | None]]]:
    """The delimiter, and the pieces from line ``start`` on, each with the line that follows it.

    Their columns are Arrow dictionaries of text. The first piece is empty.
    """
    above = given.header_line or 0
    if source.is_live:
        head, sample = _live_head(source.name, blocks, 1 + max(above, given.header))
    else:
        head, sample = _head(source.name, blocks, _SAMPLED_LINES + above)
    layout = find_layout(source.name, source.suffix, sample.decode(), given, notify)
    wanted = given.wanted_among(source.name, layout.names)
    data = filter(None, chain([without_lines(head, layout.lines_above_data)], blocks))

    def quickly(block: RecordBlock) -> Rows | None:
        return None if block.fault else _with_arrow(block.data, layout, wanted)

    def pieces() -> Iterator[tuple[Rows, int | None]]:
        yield _from_cells([], layout, wanted), None
        whole = record_blocks(source.name, data, layout, notify)
        left = (block.from_line(start) for block in whole if block.end > start)
        parsed = ((b, quickly(b)) for b in left) if source.is_live else parsed_ahead(quickly, left)
        for block, rows in parsed:
            if block.fault:
                bad_rows.found(f"line {block.line:,}", block.fault)
            yield rows or _row_by_row(block.data, block.line, layout, wanted, bad_rows), block.end

    return layout.delimiter, pieces()


def _live_head(name: str, blocks: Iterator[bytes], lines: int) -> tuple[bytes, bytes]:
    """A live pipe is judged on the lines that have come, so that it need not be waited for."""
    head = b""
    for block in blocks:
        head += block
        if count_lines(whole := head[: last_line_end(head)]) >= lines:
            return head, _head(name, iter([whole]), _SAMPLED_LINES + lines)[1]
        if len(head) > options.MOST_ROW_BYTES:
            raise too_long(name, 1)
    return head, head


def _head(name: str, blocks: Iterator[bytes], lines: int) -> tuple[bytes, bytes]:
    """The first blocks, and the whole lines at their start from which to judge the layout."""
    head = b""
    for block in blocks:
        head += block
        size = _SAMPLED_BYTES
        while size < len(head):
            if count_lines(sample := head[:size]) > lines:
                return head, sample[: last_line_end(sample)]
            size *= 4
        if len(head) > options.MOST_ROW_BYTES:
            if end := last_line_end(head):
                return head, head[:end]
            raise too_long(name, 1)
    return head, head


def _with_arrow(block: bytes, layout: Layout, wanted: list[str]) -> Rows | None:
    """The quick way, which gives None for a block with anything odd in it."""
    if layout.skips_spaces or block.startswith(b"\xef\xbb\xbf"):
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(block) + 1, column_names=layout.names
            ),
            pyarrow.csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(wanted, _WORDS), include_columns=wanted
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = {name: table[name].combine_chunks() for name in wanted}
    return Rows(columns, table.num_rows)


def _row_by_row(
    block: bytes, line: int, layout: Layout, wanted: list[str], bad_rows: BadRows
) -> Rows:
    width = len(layout.names)
    kept = []
    for cells, lines_before, _ in records(block.decode(), layout.delimiter, layout.skips_spaces):
        if len(cells) >= width and not "".join(cells[width:]).strip():
            kept.append(cells)
        elif "".join(cells).strip():
            fields = "1 field" if len(cells) == 1 else f"{len(cells):,} fields"
            bad_rows.found(
                f"line {line + lines_before:,}",
                f"the row has {fields} separated by {layout.delimiter!r}, and the table has "
                f"{width:,}",
            )
    return _from_cells(kept, layout, wanted)


def _from_cells(rows: Sequence[Sequence[str]], layout: Layout, wanted: list[str]) -> Rows:
    places = {name: i for i, name in enumerate(layout.names)}
    columns: dict[str, Any] = {
        name: pa.array([row[places[name]] for row in rows], pa.string()).dictionary_encode()
        for name in wanted
    }
    return Rows(columns, len(rows))
