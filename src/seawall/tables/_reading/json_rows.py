"""Reads JSON Lines: one object to a line."""

import json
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
from seawall.tables._reading.csv_records import RecordBlock
from seawall.tables._reading.file_mark import FileMark
from seawall.tables._reading.lines import whole_lines
from seawall.tables._reading.options import ReadOptions

_MOST_CELLS = 4 << 20  # in one piece, since each key makes a full column
_JSON_KINDS = {list: "an array", str: "a string", type(None): "null", bool: "a boolean"}
_ARROW_TYPES = {
    frozenset(): pa.null(),
    frozenset({str}): pa.string(),
    frozenset({bool}): pa.bool_(),
    frozenset({int}): pa.int64(),
    frozenset({float}): pa.float64(),
    frozenset({int, float}): pa.float64(),
}


def json_rows(
    name: str, blocks: Iterator[bytes], given: ReadOptions, bad_rows: BadRows, mark: FileMark
) -> Iterator[tuple[Rows, int | None]]:
    """Pieces whose columns are Arrow arrays or, where no one type holds their values, lists."""
    types: dict[str, Any] = dict.fromkeys(mark.keys, pa.null())  # None where Arrow has none
    for lines, line, end, _ in _whole_lines(name, blocks, mark.place):
        quick = _with_arrow(lines, types)
        for rows in [quick] if quick else _row_by_row(name, lines, line, bad_rows):
            for key, column in rows.columns.items():
                kind = getattr(column, "type", None)
                if key not in types or kind != pa.null():
                    types[key] = kind
            options.check_width(name, len(types))
            wanted = [key for key in given.columns or rows.columns if key in rows.columns]
            yield Rows({key: rows.columns[key] for key in wanted}, len(rows), ragged=True), None
        mark.keys = list(types)
        yield Rows({}, 0, ragged=True), end
    given.wanted_among(name, list(types))


def _whole_lines(name: str, blocks: Iterator[bytes], first: int) -> Iterator[RecordBlock]:
    start = b""
    while not start.strip():
        if not (block := next(blocks, b"")) or len(start) > options.MOST_ROW_BYTES:
            raise InputError(f"{name} is empty")
        start += block
    if start.lstrip().startswith(b"["):
        raise InputError(f"{name} is a JSON array; JSON Lines has one object on each line")
    return whole_lines(name, chain([start], blocks), first)


def _with_arrow(lines: bytes, types: dict[str, Any]) -> Rows | None:
    """The quick way, for lines like the earlier ones. None wherever Arrow might change a value."""
    count = lines.count(b"\n")
    is_flat = types and all(kind is not None for kind in types.values())
    are_objects = lines.startswith(b"{") + lines.count(b"\n{") == count
    if not (is_flat and are_objects) or count * len(types) > _MOST_CELLS:
        return None
    try:
        table = pyarrow.json.read_json(
            pa.BufferReader(lines),
            pyarrow.json.ReadOptions(use_threads=False, block_size=len(lines) + 1),
            pyarrow.json.ParseOptions(
                explicit_schema=pa.schema(types), unexpected_field_behavior="error"
            ),
        )
    except (pa.ArrowException, UnicodeError):
        return None
    columns = {key: table[key].combine_chunks() for key in types}
    for column in columns.values():
        if (
            column.type == pa.float64()
            and (pc.max(pc.abs(column)).as_py() or 0) >= LARGEST_EXACT_INT
        ):
            return None
    return Rows(columns, count, ragged=True) if table.num_rows == count else None


def _row_by_row(name: str, lines: bytes, first_line: int, bad_rows: BadRows) -> Iterator[Rows]:
    records: list[dict[str, Any]] = []
    keys: set[str] = set()
    for line, text in enumerate(lines.splitlines(), first_line):
        if not text.strip():
            continue
        record = _parsed(text)
        if isinstance(record, str):
            bad_rows.found(f"line {line:,}", record)
            continue
        records.append(record)
        keys.update(record)
        if len(records) * len(keys) > _MOST_CELLS:
            options.check_width(name, len(keys))
            yield _from_records(records)
            records, keys = [], set()
    if records:
        yield _from_records(records)


def _parsed(text: bytes) -> dict[str, Any] | str:
    """The object on a line, or why there is none."""
    try:
        record = json.loads(text.decode())
    except json.JSONDecodeError as error:
        return f"the line is not a whole JSON object: {error.msg}, at character {error.colno:,}"
    except RecursionError:
        return "the line is nested too deeply"
    except ValueError:
        return "a number has too many digits"
    if isinstance(record, dict):
        return record
    return f"the line holds {_JSON_KINDS.get(type(record), 'a number')}, not an object"


def _from_records(records: list[dict[str, Any]]) -> Rows:
    columns = Rows.from_dicts(records).columns
    return Rows({key: _as_arrow(cells) for key, cells in columns.items()}, len(records), True)


def _as_arrow(values: list[Any]) -> Any:
    kind = _ARROW_TYPES.get(frozenset(map(type, values)) - {type(None)})
    try:
        return values if kind is None else pa.array(values, kind)
    except (pa.ArrowException, OverflowError, UnicodeError):
        return values
