"""The one way in for files: finds each one's format, and streams its rows as they are written."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Literal, NamedTuple

from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.tables._reading import parquet_rows
from seawall.tables._reading.bad_rows import BadRows
from seawall.tables._reading.csv_rows import csv_rows
from seawall.tables._reading.decoding import utf8_blocks
from seawall.tables._reading.json_rows import json_rows
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.sources import STANDARD_INPUT, Source, opened, size_of

# Hears the share of all the input that has been read, or None where its size is unknown.
Progress = Callable[[float | None], None]

_JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")


class TableFile(NamedTuple):
    name: str
    format: Literal["csv", "jsonl", "parquet"]
    delimiter: str | None
    bad_rows: BadRows
    pieces: Iterator[Rows]


def table_files(
    paths: Sequence[str], given: ReadOptions, notify: Notify, progress: Progress
) -> Iterator[TableFile]:
    """Each file in turn. Its pieces must be read before the next file is asked for."""
    if paths.count(STANDARD_INPUT) > 1:
        raise InputError("standard input (-) can be read only once")
    sizes = [size_of(path) for path in paths]
    total = 0 if None in sizes else sum(filter(None, sizes))
    before = 0
    for path, size in zip(paths, sizes, strict=True):

        def report(share: float, before: int = before, size: int = size or 0) -> None:
            progress((before + share * size) / total if total else None)

        with opened(path) as source:
            file = _table_file(source, given, notify, report)
            yield file
            file.bad_rows.report()
        before += size or 0


def _table_file(
    source: Source, given: ReadOptions, notify: Notify, report: Callable[[float], None]
) -> TableFile:
    name = source.name
    bad_rows = BadRows(name, given.skip_bad_rows, notify)
    if source.head.startswith(parquet_rows.MAGIC):
        pieces = parquet_rows.parquet_rows(source, given, report)
        return TableFile(name, "parquet", None, bad_rows, pieces)
    if source.head and source.suffix == ".parquet":
        raise InputError(f"{name} is not Parquet, or its start is damaged")
    blocks = _reporting(utf8_blocks(source, given.encoding, notify), source, report)
    first = next(blocks, b"")
    blocks = chain([first] if first else [], blocks)
    if _is_json(source.suffix, first, given):
        return TableFile(name, "jsonl", None, bad_rows, json_rows(name, blocks, given, bad_rows))
    layout, pieces = csv_rows(source, blocks, given, bad_rows, notify)
    return TableFile(name, "csv", layout.delimiter, bad_rows, pieces)


def _is_json(suffix: str, start: bytes, given: ReadOptions) -> bool:
    if suffix in _JSON_SUFFIXES:
        return True
    looks_it = b"".join(start[:256].split()).startswith((b'{"', b"{}", b'[{"'))
    return looks_it and given.delimiter is None


def _reporting(
    blocks: Iterator[bytes], source: Source, report: Callable[[float], None]
) -> Iterator[bytes]:
    for block in blocks:
        yield block
        report(source.share_read())
