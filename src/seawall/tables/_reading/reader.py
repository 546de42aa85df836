"""The one way in for files: finds each one's format, and streams its rows as they are written."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal, NamedTuple, TypeVar

from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.tables._reading import parquet_rows
from seawall.tables._reading.bad_rows import BadRows
from seawall.tables._reading.bookmark import Bookmark
from seawall.tables._reading.csv_rows import csv_rows
from seawall.tables._reading.decoding import utf8_blocks
from seawall.tables._reading.folders import files_in
from seawall.tables._reading.json_rows import json_rows
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.sources import STANDARD_INPUT, Source, opened, size_of

# Hears the share of all the input that has been read, or None where its size is unknown.
Progress = Callable[[float | None], None]
Format = Literal["csv", "jsonl", "parquet"]
Part = TypeVar("Part", bound=Sized)

_JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")


@dataclass
class Reading:
    """One pass over some files, or over the Parquet files in some folders."""

    paths: Sequence[str]
    given: ReadOptions
    notify: Notify
    progress: Progress = lambda share: None
    bookmark: Bookmark = field(default_factory=Bookmark)

    def __post_init__(self) -> None:
        if list(self.paths).count(STANDARD_INPUT) > 1:
            raise InputError("standard input (-) can be read only once")
        self.paths = files_in(self.paths)


class OpenFile(NamedTuple):
    source: Source
    format: Format
    blocks: Iterator[bytes]  # of UTF-8, unless it is Parquet
    bad_rows: BadRows
    report: Callable[[float], None]  # the share of it that has been read


class TableFile(NamedTuple):
    name: str
    format: Format
    delimiter: str | None
    bad_rows: BadRows
    pieces: Iterator[Rows]


def table_files(reading: Reading, keeps_types: bool = False) -> Iterator[TableFile]:
    """Each file in turn. Its pieces must be used up before the next file is asked for."""
    return (as_table(reading, file) for file in open_files(reading, keeps_types))


def open_files(reading: Reading, keeps_types: bool = False) -> Iterator[OpenFile]:
    bookmark, sizes = reading.bookmark, [size_of(path) for path in reading.paths]
    total = 0 if None in sizes else sum(filter(None, sizes))
    before = sum(filter(None, sizes[: bookmark.file]))

    def report(share: float) -> None:
        reading.progress((before + share * (sizes[bookmark.file] or 0)) / total if total else None)

    for path in reading.paths[bookmark.file :]:
        with opened(path, reading.given.is_live) as source:
            yield (file := _open_file(reading, source, report))
            file.bad_rows.report()
        before += sizes[bookmark.file] or 0
        bookmark.next_file(keeps_types)


def as_table(reading: Reading, file: OpenFile) -> TableFile:
    source, given, mark, delimiter = file.source, reading.given, reading.bookmark.within, None
    if file.format == "parquet":
        placed = parquet_rows.parquet_rows(source, given, reading.notify, mark.place, file.report)
    elif file.format == "jsonl":
        placed = json_rows(source.name, file.blocks, given, file.bad_rows, mark)
    else:
        arguments = given, file.bad_rows, reading.notify, mark.place
        delimiter, placed = csv_rows(source, file.blocks, *arguments)
    return TableFile(source.name, file.format, delimiter, file.bad_rows, marked(reading, placed))


def marked(reading: Reading, placed: Iterable[tuple[Part, int | None]]) -> Iterator[Part]:
    """Pieces come with the place after them, or None where a run could not be resumed."""
    bookmark = reading.bookmark
    for piece, place in placed:
        yield piece
        bookmark.records += len(piece)
        bookmark.within.rows += len(piece)
        if place is not None:
            bookmark.within.place = place
            bookmark.on_step()


def _open_file(reading: Reading, source: Source, report: Callable[[float], None]) -> OpenFile:
    given, name = reading.given, source.name
    bad_rows = BadRows(name, given.skip_bad_rows, reading.notify, reading.bookmark.within)
    if source.head.startswith(parquet_rows.MAGIC):
        return OpenFile(source, "parquet", iter(()), bad_rows, report)
    if source.head and source.suffix == ".parquet":
        raise InputError(f"{name} is not Parquet, or its start is damaged")
    blocks = _reporting(utf8_blocks(source, given.encoding, reading.notify), source, report)
    first = next(blocks, b"")
    blocks = chain([first] if first else [], blocks)
    form: Format = "jsonl" if _is_json(source.suffix, first, given) else "csv"
    return OpenFile(source, form, blocks, bad_rows, report)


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
