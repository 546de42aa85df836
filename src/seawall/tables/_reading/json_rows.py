"""Reads JSON Lines: one object to a line."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json

from seawall.core._errors import InputError
from seawall.core._ordered import LARGEST_EXACT_INT
from seawall.core._rows import Rows
from seawall.tables._reading import options
from seawall.tables._reading.bad_rows import BadRows
from seawall.tables._reading.csv_records import last_line_end, too_long
from seawall.tables._reading.decoding import count_lines

MOST_NESTING = 100

_JSON_KINDS = {list: "an array", str: "a string", type(None): "null", bool: "a boolean"}
_STRINGS = re.compile(rb'"[^"\\\n]*(?:\\.[^"\\\n]*)*"')


def json_rows(name: str, blocks: Iterator[bytes], bad_rows: BadRows) -> Iterator[Rows]:
    """Pieces whose columns are Arrow arrays or, where no one type holds their values, lists."""
    line, waiting = 1, b""
    time_like: set[str] = set()
    is_empty = True
    for block in chain(blocks, [b"\n"]):
        waiting += block
        if is_empty and waiting.lstrip().startswith(b"["):
            raise InputError(f"{name} is one JSON array; JSON Lines has one object on each line")
        end = last_line_end(waiting)
        lines, waiting = waiting[:end], waiting[end:]
        if lines.strip():
            is_empty = False
            rows = _with_arrow(lines, time_like) or _row_by_row(lines, line, bad_rows)
            options.check_width(name, len(rows.columns))
            yield rows
        line += count_lines(lines)
        if len(waiting) > options.MOST_ROW_BYTES:
            raise too_long(name, line)
    if is_empty:
        raise InputError(f"{name} is empty")


def _with_arrow(lines: bytes, time_like: set[str]) -> Rows | None:
    """The quick way, which gives None wherever Arrow would change a value or cannot read it."""
    count = lines.count(b"\n") - lines.endswith(b"\n\n")
    try:
        # Arrow recurses without a limit, and makes a full column for every key that it meets.
        first = json.loads(lines[: lines.find(b"\n")])
        if not isinstance(first, dict) or _may_be_nested(lines, count):
            return None
        time_like.update(key for key, value in first.items() if isinstance(value, str))
        schema = pa.schema([(key, _arrow_type(value, key in time_like)) for key, value in first.items()])
        table = _parsed(lines, schema)
    except (ValueError, RecursionError, pa.ArrowException):
        return None
    return Rows.from_arrow(table, ragged=True) if table.num_rows == count else None
