"""Reads edge lists as SNAP publishes them: fields split by white space or one delimiter."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seawall.core._errors import InputError
from seawall.core._jit import Array
from seawall.tables._reading.bad_rows import quoted
from seawall.tables._reading.reader import OpenFile, Reading

_NUMBER = r"^\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?$"
_HEADERS = {("source", "target"), ("src", "dst"), ("from", "to"), ("u", "v")}
LARGEST_WEIGHT = 2.0**62
_SAMPLED_LINES = 20


@dataclass(frozen=True)
class EdgeBatch:
    ends: Any  # an Arrow table of two columns
    weights: Array | None

    def __len__(self) -> int:
        return len(self.ends)


def form_of_edge(weights: Array | None) -> str:
    return "two vertices" + " and a weight that is not negative" * (weights is not None)


class EdgeReader:
    def __init__(self, file: OpenFile, reading: Reading, weighted: bool) -> None:
        self._name, self._bad_rows, self._weighted = file.source.name, file.bad_rows, weighted
        self._given, self._notify, self._mark = (
            reading.given,
            reading.notify,
            reading.bookmark.within,
        )

    def batch(self, data: bytes, first_line: int) -> EdgeBatch:
        text = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").decode()
        lines = pc.utf8_trim_whitespace(
            pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
        )
        is_edge = pc.match_substring_regex(lines, "^[,;\\s]*[^#%,;\\s]").to_numpy(
            zero_copy_only=False
        )
        lines, numbers = lines.filter(is_edge), first_line + np.flatnonzero(is_edge)
        if not self._mark.width and len(lines):
            above = self._count_titles(lines[:_SAMPLED_LINES].to_pylist(), numbers)
            above += self._starts_with_header(lines[above:], numbers[above])
            lines, numbers = lines[above:], numbers[above:]
        fields = self._split(lines)
        widths = pc.list_value_length(fields).to_numpy()
        is_good = (widths == self._mark.width) & (widths >= 2)
        cells = [
            pc.utf8_trim(pc.list_element(fields.filter(is_good), i), ' "')
            for i in range(max(2, min(self._mark.width, 2 + self._weighted)))
        ]
        is_sound, weights = self._sound(cells)
        is_good[is_good] = is_sound
        for at in np.flatnonzero(~is_good).tolist():
            cause = f"{quoted(lines[at].as_py())} is not {form_of_edge(weights)}"
            if widths[at] != self._mark.width:
                cause += f": it has {widths[at]} fields, and the first line has {self._mark.width}"
            self._bad_rows.found(f"line {numbers[at]:,}", cause)
        ends = pa.table(cells[:2], ["u", "v"]).filter(is_sound)
        return EdgeBatch(ends, None if weights is None else weights[is_sound])

    def _sound(self, cells: list[Any]) -> tuple[Array, Array | None]:
        is_sound = pc.and_(pc.not_equal(cells[0], ""), pc.not_equal(cells[1], ""))
        if len(cells) == 2:
            return is_sound.to_numpy(zero_copy_only=False), None
        if self._mark.delimiter == ";":
            cells[2] = pc.replace_substring_regex(cells[2], r"^(\d+),(\d+)$", r"\1.\2")
        is_number = pc.match_substring_regex(cells[2], _NUMBER)
        weights = pc.if_else(is_number, cells[2], "inf").cast(pa.float64()).to_numpy()
        return is_sound.to_numpy(zero_copy_only=False) & (weights <= LARGEST_WEIGHT), weights

    def _split(self, lines: Any) -> Any:
        if self._mark.delimiter in (None, " "):
            return pc.ascii_split_whitespace(lines)
        return pc.split_pattern(lines, self._mark.delimiter)

    def _count_titles(self, lines: list[str], numbers: Array) -> int:
        """Lines of another shape are a title only if a header follows them."""
        given = self._given
        if lines[0].startswith("sep=") and len(lines[0]) == 5 and len(lines) > 1:
            return 1
        for above, line in enumerate(lines[:-1] if given.header and not given.header_line else ()):
            cells = line.replace('"', "").lower().split(given.delimiter or _delimiter_of(line))
            if tuple(cell.strip() for cell in cells[:2]) in _HEADERS:
                if above:
                    self._notify(f"{self._name}: what is above line {numbers[above]} is a title")
                return above
            if any(cell.strip().isdigit() for cell in cells[:1]):
                break
        return 0

    def _starts_with_header(self, lines: Any, line: int) -> bool:
        """Also settles the delimiter and the number of fields."""
        first = lines[0].as_py()
        self._mark.delimiter = self._given.delimiter or _delimiter_of(first)
        head = [[cell.strip(' "') for cell in row] for row in self._split(lines[:2]).to_pylist()]
        self._mark.width = len(head[0])
        if self._mark.width > 2 and self._weighted:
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


def _delimiter_of(line: str) -> str | None:
    return next((delimiter for delimiter in "\t;,|" if delimiter in line), None)
