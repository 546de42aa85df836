"""Fingerprints files, and finds the rows in which two tables or fingerprints differ."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from seawall.core._errors import FormatError, InputError, MergeError
from seawall.core._rows import Rows
from seawall.core._summary import from_bytes
from seawall.sampling._chunks import values_of
from seawall.tables._fingerprint import Fingerprint
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.reader import Progress, Reading, TableFile, table_files
from seawall.tables._reading.sources import STANDARD_INPUT, readable_twice, saved_bytes
from seawall.tables._reading.typed_rows import rows_with_cells

USUAL_CAPACITY = 1000


class Difference(NamedTuple):
    digest: bytes
    surplus: int  # of copies in the first table over those in the second
    row: dict[str, Any] | None


class Diff(NamedTuple):
    names: tuple[str, str]
    capacity: int
    differences: list[Difference] | None  # None where there are more than the capacity


def new_fingerprint(capacity: int, given: ReadOptions) -> Fingerprint:
    kept = given.columns or given.types
    verbatim = [name for name, kind in given.types.items() if kind == "text" and name in kept]
    return Fingerprint(capacity, given.columns, verbatim=verbatim or None)


def add_files(fingerprint: Fingerprint, reading: Reading) -> None:
    for file in table_files(reading):
        for _, rows in _written_and_meant(file, reading):
            try:
                fingerprint.update_many(rows)
            except InputError as error:
                raise InputError(f"{file.name}: {error}") from None


def diff_files(
    paths: tuple[str, str],
    capacity: int | None,
    given: ReadOptions,
    notify: Notify,
    progress: Progress,
) -> Diff:
    """A table is read once for its fingerprint, and again for the rows that differ."""
    if paths.count(STANDARD_INPUT) > 1:
        raise InputError("standard input (-) can be read only once")
    with contextlib.ExitStack() as closing:
        first, second = (closing.enter_context(readable_twice(path)) for path in paths)
        saved = {path: side for path in (first, second) if (side := _saved(path)) is not None}
        template = _template(saved, capacity, given)
        given = replace(
            given,
            columns=given.columns or tuple(template._wanted or ()) or None,
            types=dict.fromkeys(template._verbatim or (), "text") | dict(given.types),
        )
        sides = []
        for path in (first, second):
            sides.append(
                saved[path]._narrowed(template.capacity) if path in saved else template.spawn()
            )
            if path not in saved:
                add_files(sides[-1], Reading([path], given, notify, progress))
        for path, own, other in zip((first, second), sides, sides[::-1], strict=True):
            if extra := [name for name in own.columns if name not in other.columns]:
                notify(f"only {path} has the columns {', '.join(map(repr, extra))}")
        try:
            surplus = sides[0].subtract(sides[1]).recover().value
        except MergeError as error:
            raise MergeError(f"{first} cannot be compared with {second}: {error}") from None
        if surplus is None:
            return Diff((first, second), template.capacity, None)
        rows: dict[bytes, dict[str, Any]] = {}
        for path, sign in ((first, 1), (second, -1)):
            # A row is shown as the table that has more of it wrote it.
            wanted = {d for d, count in surplus.items() if count * sign > 0 or saved}
            if wanted and path not in saved:
                rows |= _rows_with(wanted, template, path, given, progress)
        found = [Difference(digest, count, rows.get(digest)) for digest, count in surplus.items()]
        found.sort(key=lambda difference: difference.surplus < 0)
        return Diff((first, second), template.capacity, found)


def _saved(path: str) -> Fingerprint | None:
    if os.path.isdir(path) or (data := saved_bytes(path)) is None:
        return None
    try:
        summary = from_bytes(data)
    except FormatError as error:
        raise FormatError(f"{path}: {error}") from None
    if not isinstance(summary, Fingerprint):
        raise InputError(f"{path} holds a {type(summary).__name__}, not a fingerprint")
    return summary


def _template(
    saved: dict[str, Fingerprint], capacity: int | None, given: ReadOptions
) -> Fingerprint:
    """An empty fingerprint that both sides can be brought to."""
    asked = new_fingerprint(USUAL_CAPACITY if capacity is None else capacity, given)
    if not saved:
        return asked
    path, smallest = min(saved.items(), key=lambda side: side[1].capacity)
    if capacity is not None and capacity > smallest.capacity:
        raise InputError(f"--capacity {capacity:,} is above the {smallest.capacity:,} of {path}")
    if asked._wanted not in (None, smallest._wanted):
        raise InputError(f"--columns differs from that of {path}")
    if extra := set(asked._verbatim or ()) - set(smallest._verbatim or ()):
        raise InputError(f"{path} was not made with --types {min(extra)}=text")
    return smallest.spawn()._narrowed(capacity or smallest.capacity)


def _rows_with(
    wanted: set[bytes], template: Fingerprint, path: str, given: ReadOptions, progress: Progress
) -> dict[bytes, dict[str, Any]]:
    def already_said(message: str) -> None: ...

    found: dict[bytes, dict[str, Any]] = {}
    reading = Reading([path], given, already_said, progress)
    for file in table_files(reading):
        for written, rows in _written_and_meant(file, reading):
            places = {d: i for i, d in enumerate(template.digests(rows)) if d in wanted}
            if places:
                part = written.take(np.array(list(places.values())))
                columns = {name: values_of(column) for name, column in part.columns.items()}
                for at, digest in enumerate(places):
                    found[digest] = {name: values[at] for name, values in columns.items()}
    return found


def _written_and_meant(file: TableFile, reading: Reading) -> Iterator[tuple[Rows, Rows]]:
    """Each piece, and the same with values for its decimal commas, local dates and the like."""
    if file.format == "parquet":
        # Its types are its own, so those given for the other side must not be forced on it.
        yield from ((rows, rows) for rows in file.pieces)
        return
    typings = reading.bookmark.typings
    local = {name for name, typing in typings.items() if typing.is_local}
    for rows, cells in rows_with_cells(file, reading):
        local |= {name for name in cells if typings[name].is_local}
        meant = {}
        for name in local.intersection(cells):
            if not typings[name].is_local:
                raise InputError(
                    f"{file.name}: column {name!r} changes how it is written, so its rows cannot "
                    f"be compared; --types {name}=text compares them as they are"
                )
            meant[name] = typings[name].values_of(rows.columns[name].dictionary_decode())
        yield rows, Rows(rows.columns | meant, len(rows), rows.ragged)
