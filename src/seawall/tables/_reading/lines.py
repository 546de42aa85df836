"""Cuts text into blocks of whole lines."""

from collections.abc import Iterator
from itertools import chain

from seawall.tables._reading import options
from seawall.tables._reading.csv_records import RecordBlock, last_line_end, too_long
from seawall.tables._reading.decoding import count_lines


def whole_lines(name: str, blocks: Iterator[bytes], start: int) -> Iterator[RecordBlock]:
    """The blocks that are not blank, from line ``start`` on."""
    line, waiting = 1, b""
    for block in chain(blocks, [b""]):
        waiting += block or b"\n" * (not waiting.endswith(b"\n"))
        end = last_line_end(waiting)
        lines, waiting = waiting[:end], waiting[end:]
        whole = RecordBlock(lines, line, line := line + count_lines(lines))
        if line > start and (whole := whole.from_line(start)).data.strip():
            yield whole
        if len(waiting) > options.MOST_ROW_BYTES:
            raise too_long(name, line)
