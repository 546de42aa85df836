"""Streams files into a profile."""

from collections.abc import Sequence

from seawall.core._errors import InputError
from seawall.tables._profile import Profile
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.reader import Progress, table_files
from seawall.tables._reading.typed_rows import typed_rows


def add_files(
    profile: Profile, paths: Sequence[str], given: ReadOptions, notify: Notify, progress: Progress
) -> None:
    for file in table_files(paths, given, notify, progress):
        for rows in typed_rows(file, given, notify):
            try:
                profile.update_many(rows)
            except InputError as error:
                raise InputError(f"{file.name}: {error}") from None
