"""What becomes of a row that cannot be read."""

from seawall.core._errors import InputError
from seawall.tables._reading.file_mark import FileMark
from seawall.tables._reading.options import Notify

_MOST_SHOWN = 5


class BadRows:
    """Stops at a file's first bad row or, if told to, counts them and reports the first few."""

    def __init__(self, name: str, skip: bool, notify: Notify, mark: FileMark) -> None:
        self._name, self._skip, self._notify = name, skip, notify
        self._mark = mark

    def found(self, place: str, cause: str) -> None:
        message = f"{self._name}, {place}: {cause}"
        if not self._skip:
            raise InputError(f"{message} (--skip-bad-rows leaves such rows out)")
        self._mark.bad_rows += 1
        if self._mark.bad_rows <= _MOST_SHOWN:
            self._notify(message)

    def report(self) -> None:
        if self._mark.bad_rows:
            rows = "row" if self._mark.bad_rows == 1 else "rows"
            self._notify(f"{self._name}: skipped {self._mark.bad_rows:,} bad {rows}")


def quoted(cell: str) -> str:
    """A cell, short enough for a message."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")
