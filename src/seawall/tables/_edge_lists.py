"""Reads and writes edge lists, as SNAP publishes them. Vertices stay text, as written."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.tables._reading import parquet_rows
from seawall.tables._reading.bad_rows import BadRows, quoted
from seawall.tables._reading.decoding import utf8_blocks
from seawall.tables._reading.lines import whole_lines
from seawall.tables._reading.options import Notify, ReadOptions
from seawall.tables._reading.reader import Progress
from seawall.tables._reading.sources import opened

_NUMBER = r"^\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?$"
_HEADERS = {("source", "target"), ("src", "dst"), ("from", "to"), ("u", "v")}
_LARGEST_WEIGHT = 2.0**62


class EdgeBatch(NamedTuple):
    ends: Any  # an Arrow table of two columns
    weights: Array | None


def edge_batches(
    paths: Sequence[str], given: ReadOptions, weighted: bool, notify: Notify, progress: Progress
) -> Iterator[EdgeBatch]:
    """If ``weighted``, a third field is the weight. Lines that start # or % are comments."""
    for done, path in enumerate(paths):
        with opened(path) as source:
            if source.head.startswith(parquet_rows.MAGIC):
                raise InputError(f"{source.name} is Parquet; an edge list is text")
            reader = _Reader(source.name, given, weighted, notify)
            for lines, line in whole_lines(
                source.name, utf8_blocks(source, given.encoding, notify)
            ):
                yield reader.batch(lines, line)
                progress((done + source.share_read()) / len(paths))
            reader.bad_rows.report()


def edge_lines(u: Array, v: Array, weights: Array, delimiter: str) -> Iterator[bytes]:
    if delimiter == "\t":
        yield b"# Undirected edges: vertex, vertex, weight\n"
    else:
        yield b"source,target,weight\n"
    for a, b, weight in zip(u.tolist(), v.tolist(), weights.tolist(), strict=True):
        # A line must not start as a comment does.
        ends = (b, a) if a.startswith(("#", "%")) else (a, b)
        yield (delimiter.join([*ends, repr(weight).removesuffix(".0")]) + "\n").encode()


class _Reader:
    def __init__(self, name: str, given: ReadOptions, weighted: bool, notify: Notify) -> None:
        self.bad_rows = BadRows(name, given.skip_bad_rows, notify)
        self._name, self._given, self._weighted, self._notify = name, given, weighted, notify
        self._delimiter = given.delimiter
        self._width = 0

    def batch(self, data: bytes, first_line: int) -> EdgeBatch:
        text = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").decode()
        lines = pc.utf8_trim_whitespace(
            pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
        )
        is_edge = pc.match_substring_regex(lines, "^[,;\\s]*[^#%,;\\s]").to_numpy(
            zero_copy_only=False
        )
        lines, numbers = lines.filter(is_edge), first_line + np.flatnonzero(is_edge)
        if not self._width and len(lines) and self._starts_with_header(lines, numbers[0]):
            lines, numbers = lines[1:], numbers[1:]
        fields = self._split(lines)
        widths = pc.list_value_length(fields).to_numpy()
        is_good = (widths == self._width) & (widths >= 2)
        cells = [
            pc.utf8_trim(pc.list_element(fields.filter(is_good), i), ' "')
            for i in range(max(2, min(self._width, 2 + self._weighted)))
        ]
        is_sound, weights = self._sound(cells)
        is_good[is_good] = is_sound
        for at in np.flatnonzero(~is_good).tolist():
            form = "two vertices" + " and a weight that is not negative" * (weights is not None)
            cause = f"{quoted(lines[at].as_py())} is not {form}"
            if widths[at] != self._width:
                cause += f": it has {widths[at]} fields, and the first line has {self._width}"
            self.bad_rows.found(f"line {numbers[at]:,}", cause)
        ends = pa.table(cells[:2], ["u", "v"]).filter(is_sound)
        return EdgeBatch(ends, None if weights is None else weights[is_sound])

    def _sound(self, cells: list[Any]) -> tuple[Array, Array | None]:
        is_sound = pc.and_(pc.not_equal(cells[0], ""), pc.not_equal(cells[1], ""))
        if len(cells) == 2:
            return is_sound.to_numpy(zero_copy_only=False), None
        is_number = pc.match_substring_regex(cells[2], _NUMBER)
        weights = pc.if_else(is_number, cells[2], "inf").cast(pa.float64()).to_numpy()
        return is_sound.to_numpy(zero_copy_only=False) & (weights <= _LARGEST_WEIGHT), weights

    def _split(self, lines: Any) -> Any:
        if self._delimiter in (None, " "):
            return pc.ascii_split_whitespace(lines)
        return pc.split_pattern(lines, self._delimiter)

    def _starts_with_header(self, lines: Any, line: int) -> bool:
        """Also settles the delimiter and the number of fields."""
        first = lines[0].as_py()
        self._delimiter = self._delimiter or next((d for d in "\t,;" if d in first), None)
        head = [[cell.strip(' "') for cell in row] for row in self._split(lines[:2]).to_pylist()]
        self._width = len(head[0])
        if self._width > 2 and self._weighted:
            self._notify(
                f"{self._name}: the third field is read as a weight; --unweighted ignores it"
            )
        words = [not any(cell.replace(".", "", 1).isdigit() for cell in row[:3]) for row in head]
        is_named = tuple(cell.lower() for cell in head[0][:2]) in _HEADERS
        is_header = self._given.header and (is_named or words == [True, False])
        if is_header and "weight" in map(str.lower, head[0][:2]):
            raise InputError(f"{self._name}, line {line}: the vertices must come before the weight")
        if is_header:
            self._notify(f"{self._name}: line {line} is taken as a header; --no-header keeps it")
        return bool(is_header)
