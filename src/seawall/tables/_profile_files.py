"""Streams files into a profile: in one pass, with reports on the way, or side by side."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any

import numpy as np

from seawall.core._errors import InputError, MergeError
from seawall.core._rows import Rows
from seawall.tables._profile import Profile
from seawall.tables._reading.folders import PartFile
from seawall.tables._reading.options import ReadOptions
from seawall.tables._reading.reader import Reading, table_files
from seawall.tables._reading.typed_rows import typed_rows


def add_files(profile: Any, reading: Reading) -> None:
    """``profile`` may be a window over one."""
    for _ in added_in_steps(profile, reading, None):
        pass


def added_in_steps(profile: Any, reading: Reading, every: int | None) -> Iterator[None]:
    """Pauses each time that the number of rows reaches a multiple of ``every``."""
    for file in table_files(reading):
        for rows in typed_rows(file, reading):
            for part in _cut(rows, every, profile.n):
                try:
                    profile.update_many(part)
                except InputError as error:
                    raise InputError(f"{file.name}: {error}") from None
                if every and len(part) and profile.n % every == 0:
                    yield


def add_files_in_parallel(profile: Profile, reading: Reading, pool: Executor, most: int) -> None:
    """A task for each file. They merge in order, and ``most`` are in hand at once."""
    paths, bookmark = reading.paths, reading.bookmark
    if bookmark.within.place:
        raise InputError("the checkpoint is in the middle of a file; resume it without --jobs")
    tasks = {}
    try:
        for done in range(bookmark.file, len(paths)):
            for ahead in range(done, min(done + most, len(paths))):
                if ahead not in tasks:
                    tasks[ahead] = pool.submit(
                        _of_file, profile.spawn(), paths[ahead], reading.given, os.getcwd()
                    )
            part, notes = tasks.pop(done).result()
            for message in notes:
                reading.notify(message)
            try:
                profile.merge(part)
            except MergeError as error:
                raise InputError(f"{paths[done]}: {error}") from None
            bookmark.records += int(part.n)
            reading.progress((done + 1) / len(paths))
            bookmark.next_file(keeps_types=False)
    finally:
        for task in tasks.values():
            task.cancel()


def _of_file(
    profile: Profile, path: str, given: ReadOptions, folder: str
) -> tuple[Profile, list[str]]:
    """A cluster's worker has its own working directory, so it is told the caller's."""
    notes: list[str] = []
    if folder != os.getcwd():
        partitions, path = getattr(path, "partitions", {}), PartFile(os.path.join(folder, path))
        path.partitions = partitions
    add_files(profile, Reading([path], given, notes.append))
    return profile, notes


def _cut(rows: Rows, every: int | None, before: int) -> Iterator[Rows]:
    cuts = range(every - before % every, len(rows), every) if every else ()
    if not cuts:
        yield rows
        return
    for start, end in zip([0, *cuts], [*cuts, len(rows)], strict=True):
        yield rows.take(np.arange(start, end))
