"""Cuts CSV into blocks of whole rows, and finds the quotes that are never closed.

A parser would take everything after a stray quote for one cell, and so lose rows in silence.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from seawall.core._errors import InputError
from seawall.core._jit import Array, kernel
from seawall.tables._reading import options
from seawall.tables._reading.csv_layout import Layout
from seawall.tables._reading.decoding import count_lines
from seawall.tables._reading.options import Notify

_QUOTE, _SPACE, _FEED, _RETURN = b'" \n\r'
_COMPLETE, _OPEN, _STRAY = range(3)


class RecordBlock(NamedTuple):
    """Whole rows, or else a line that is left out for a ``fault``."""

    data: bytes
    line: int
    end: int  # the line that follows
    fault: str = ""

    def from_line(self, line: int) -> "RecordBlock":
        if line <= self.line:
            return self
        return self._replace(data=without_lines(self.data, line - self.line), line=line)


def record_blocks(
    name: str, blocks: Iterator[bytes], layout: Layout, notify: Notify
) -> Iterator[RecordBlock]:
    """The rows below the header."""
    line, waiting = layout.lines_above_data + 1, b""
    for block in chain(blocks, [b""]):
        at_end = not block
        waiting += block or b"\n"
        while True:
            end, state = _whole_rows(waiting, layout)
            is_stuck = at_end or len(waiting) - end > options.MOST_ROW_BYTES
            is_bad = state == _STRAY or (state == _OPEN and is_stuck)
            if not is_bad and end <= options.MOST_ROW_BYTES:
                end = _before_empty_rows(waiting, end, layout.delimiter)
            if end:
                rows, waiting = waiting[:end], waiting[end:]
                yield RecordBlock(rows, line, line := line + count_lines(rows))
            if not is_bad:
                break
            limit = f" within {options.MOST_ROW_BYTES >> 20} MiB" * (state == _OPEN and not at_end)
            yield RecordBlock(b"", line, line + 1, f"a quote is never closed{limit}")
            waiting, line = without_lines(waiting, 1), line + 1
        if len(waiting) > options.MOST_ROW_BYTES:
            raise too_long(name, line)
    if layout.delimiter.encode() in waiting:
        notify(f"{name}: the empty rows from line {line:,} to the end are left out")


def too_long(name: str, line: int) -> InputError:
    limit = options.MOST_ROW_BYTES >> 20
    return InputError(f"{name}, line {line:,}: the row is longer than the limit of {limit} MiB")


def without_lines(data: bytes, count: int) -> bytes:
    start = 0
    for _ in range(count):
        start = _line_end(data, start)
    return data[start:]


def last_line_end(data: bytes) -> int:
    """Where the last whole line ends. A return at the very end may be half of a CRLF."""
    feed = data.rfind(b"\n")
    return max(feed, data.rfind(b"\r", feed + 1, len(data) - 1)) + 1


def _line_end(data: bytes, start: int) -> int:
    feed = data.find(b"\n", start)
    end = len(data) if feed < 0 else feed + 1
    lone_return = data.find(b"\r", start, max(start, end - 2 if feed >= 0 else end))
    return end if lone_return < 0 else lone_return + 1


def _whole_rows(data: bytes, layout: Layout) -> tuple[int, int]:
    end = last_line_end(data)
    if b'"' not in data:
        return end, _COMPLETE
    lines = np.frombuffer(data, np.uint8, end)
    return _scan(lines, ord(layout.delimiter), layout.skips_spaces)


def _before_empty_rows(data: bytes, end: int, delimiter: str) -> int:
    """Spreadsheets end a file with rows of bare delimiters, so those wait until data follows."""
    filler = delimiter.encode() + b" \r\n"
    start = max(0, end - 4096)
    if not (kept := len(data[start:end].rstrip(filler))):
        start, kept = 0, len(data[:end].rstrip(filler))
    return _line_end(data, start + kept) if kept else 0


@kernel
def _scan(data: Array, delimiter: int, skips_spaces: bool) -> tuple[int, int]:
    """Where the whole rows end, and whether the row there has an open or a stray quote."""
    end = i = 0
    starts_cell = True
    while i < len(data):
        byte = data[i]
        i += 1
        if byte == _QUOTE and starts_cell:
            spans_lines = False
            while i < len(data) and (data[i] != _QUOTE or data[i + 1] == _QUOTE):
                spans_lines |= data[i] == _FEED or data[i] == _RETURN
                i += 1 + (data[i] == _QUOTE)
            if i == len(data):
                return end, _OPEN
            i += 1
            after = i
            while data[after] == _SPACE and delimiter != _SPACE:
                after += 1
            follower = data[after]
            if spans_lines and follower != delimiter and follower != _FEED and follower != _RETURN:
                return end, _STRAY
            starts_cell = False
        elif byte == _FEED or byte == _RETURN:  # noqa: SIM109
            end, starts_cell = i, True
        else:
            starts_cell = byte == delimiter or (starts_cell and skips_spaces and byte == _SPACE)
    return end, _COMPLETE
