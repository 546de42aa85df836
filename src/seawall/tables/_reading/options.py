"""What a user can say about files, and the limits of what is read."""

import codecs
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from seawall.core._errors import InputError
from seawall.core._rows import MOST_COLUMNS, no_such_column

BLOCK_BYTES = 4 << 20
MOST_ROW_BYTES = 64 << 20

# Tells the user of a guess or of something left out. It never stops the run.
Notify = Callable[[str], None]

_TYPE_NAMES = {
    "text": ("text", "string", "str"),
    "integer": ("integer", "int", "int64"),
    "float": ("float", "double", "float64", "number"),
    "decimal-comma": ("decimal-comma",),
    "boolean": ("boolean", "bool"),
    "date": ("date",),
    "timestamp": ("timestamp", "datetime"),
}
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    """``types`` maps a column to a type's name, or to a ``strptime`` format."""

    columns: tuple[str, ...] | None = None
    delimiter: str | None = None
    encoding: str | None = None
    header: bool = True
    header_line: int | None = None
    types: Mapping[str, str] = field(default_factory=dict)
    skip_bad_rows: bool = False
    is_live: bool = False  # rows are wanted as they come, and not once a block is full

    def wanted_among(self, file: str, names: Sequence[str]) -> list[str]:
        """The columns to read. Every name that the user gave must be one of the file's."""
        known = set(names)
        for name in (*(self.columns or ()), *self.types):
            if name not in known:
                raise InputError(f"{file}: {no_such_column(name, names)}")
        return list(self.columns or names)


def checked_delimiter(given: str | None) -> str | None:
    if given is None:
        return None
    delimiter = _DELIMITER_NAMES.get(given, given)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        raise InputError(
            f"--delimiter takes 'tab', or one ASCII character other than a quote, not {given!r}"
        )
    return delimiter


def checked_encoding(given: str | None) -> str | None:
    if given is None:
        return None
    try:
        "a".encode(given)
    except (LookupError, ValueError):
        raise InputError(f"--encoding: {given!r} is not a known text encoding") from None
    return codecs.lookup(given).name


def parsed_types(settings: Iterable[str]) -> dict[str, str]:
    """Read settings such as ``zip=text,day=%d/%m/%Y``."""
    types = {}
    for setting in settings:
        for entry in re.split(r",(?=[^,]*=|[^,%]*:\w)", setting):
            name, _, kind = entry.rpartition("=" if "=" in entry else ":")
            known = [key for key, names in _TYPE_NAMES.items() if kind.strip().lower() in names]
            if not name or not (known or "%" in kind):
                raise InputError(
                    f"--types takes NAME=TYPE, where TYPE is {', '.join(_TYPE_NAMES)} or a date "
                    f"format such as %d/%m/%Y, not {entry!r}"
                )
            types[name.strip()] = known[0] if known else kind
    return types


def check_width(name: str, width: int) -> None:
    if width > MOST_COLUMNS:
        raise InputError(f"{name} has {width:,} columns, past the limit of {MOST_COLUMNS:,}")
