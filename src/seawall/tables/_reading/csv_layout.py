"""Works out the delimiter and the header of a CSV file from its first lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from seawall.core._errors import InputError
from seawall.tables._reading import options
from seawall.tables._reading.options import Notify, ReadOptions, check_width

_DELIMITERS = ",\t;|"
_DELIMITER_OF_SUFFIX = {".tsv": "\t", ".tab": "\t"}
_ROWS_SAMPLED = 200
_MOST_TITLE_ROWS = 20
_SEPARATOR_LINE = re.compile(r"sep=([^\"\r\n])(?:\r\n?|\n)")
_NUMBER = re.compile(r"[-+]?[\d.,/:\s-]*\d(?:[eE][-+]?\d+)?")


class Layout(NamedTuple):
    names: list[str]
    delimiter: str
    skips_spaces: bool  # a space follows each delimiter, and is no part of the cell
    lines_above_data: int


class Record(NamedTuple):
    cells: list[str]
    lines_before: int
    lines_through: int

    @property
    def filled(self) -> int:
        return sum(1 for cell in self.cells if cell.strip())


def records(text: str, delimiter: str, skips_spaces: bool = False) -> Iterator[Record]:
    """The rows of some CSV, less the blank lines."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * options.MOST_ROW_BYTES))
    lines = io.StringIO(text, newline="")
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=skips_spaces)
    before = 0
    for cells in rows:
        if len(cells) > 1 or (cells and (cells[0].strip() or not (cells[0] or skips_spaces))):
            yield Record(cells, before, rows.line_num)
        before = rows.line_num


def find_layout(name: str, suffix: str, text: str, given: ReadOptions, notify: Notify) -> Layout:
    declared = _SEPARATOR_LINE.match(text)
    above = given.header_line - 1 if given.header_line else int(bool(declared))
    text = "".join(islice(io.StringIO(text, newline=""), above, None)) if above else text
    usual = _DELIMITER_OF_SUFFIX.get(suffix, ",")
    delimiter = given.delimiter or (declared and declared[1]) or _best_delimiter(text, usual)
    if delimiter != usual and not given.delimiter and not declared:
        notify(f"{name}: the delimiter is taken to be {delimiter!r}; --delimiter sets another")
    sample = list(islice(records(text, delimiter), _ROWS_SAMPLED))
    if not sample:
        raise InputError(f"{name} is empty" + (f" from line {above + 1:,} on" if above else ""))
    titles = _count_titles(sample) if given.header and not given.header_line else 0
    first = sample[titles]
    if titles:
        notify(
            f"{name}: line {above + first.lines_before + 1} is taken as the header, and what is "
            "above it as a title; --header-line sets another"
        )
    skips_spaces = len(first.cells) > 1 and all(cell[:1] == " " for cell in first.cells[1:])
    if skips_spaces:
        sample = list(islice(records(text, delimiter, skips_spaces), _ROWS_SAMPLED))
        first = next(record for record in sample if record.lines_before >= first.lines_before)
    check_width(name, len(first.cells))
    if not given.header:
        names = [f"column_{i + 1}" for i in range(len(first.cells))]
        return Layout(names, delimiter, skips_spaces, above)
    if any("\n" in cell for cell in first.cells) and first is sample[-1] and text.count('"') % 2:
        raise InputError(f"{name}, line {above + first.lines_before + 1}: a quote is never closed")
    labels = _without_empty_tail(first.cells, sample[titles:])
    if all(_NUMBER.fullmatch(label.strip()) for label in labels):
        notify(f"{name}: the column names are all numbers; if they are data, pass --no-header")
    names = _unique_names(name, labels, notify)
    return Layout(names, delimiter, skips_spaces, above + first.lines_through)


def _best_delimiter(text: str, usual: str) -> str:
    def merit(delimiter: str) -> tuple[float, bool, bool, int]:
        if delimiter not in text:
            return 0, False, delimiter == usual, 0
        sample = list(islice(records(text, delimiter), _ROWS_SAMPLED))
        if not sample:
            return 0, False, delimiter == usual, 0
        width = _usual_width(sample)
        header = sample[_count_titles(sample)]
        if len(header.cells) == 1:
            return 0, False, delimiter == usual, 0
        agreeing = sum(len(record.cells) == width for record in sample) / len(sample)
        return agreeing, len(header.cells) == width, delimiter == usual, width

    return max(_DELIMITERS, key=merit)


def _usual_width(sample: list[Record]) -> int:
    widths = Counter(len(record.cells) for record in sample)
    return max(widths, key=lambda width: (widths[width], width))


def _count_titles(sample: list[Record]) -> int:
    """How many sparse rows stand above one that can only be a header."""
    width = _usual_width(sample)
    for i, record in enumerate(sample[: min(_MOST_TITLE_ROWS + 1, len(sample) - 1)]):
        is_comment = record.cells[0].startswith("#") and len(record.cells) != width
        if is_comment or record.filled == 0:
            continue
        if width == 1 or record.filled > width // 2:
            labels = [cell.strip() for cell in record.cells]
            is_header = record.filled >= width - 1 and not any(map(_NUMBER.fullmatch, labels))
            is_header &= len(labels) == width == len(set(labels))
            return i if is_header and (sample[0].cells[0].strip() or not sample[0].filled) else 0
    return 0


def _without_empty_tail(labels: list[str], sample: list[Record]) -> list[str]:
    """Drop the columns that only a delimiter at the end of each line makes."""
    width = len(labels)
    while width > 1 and not any("".join(r.cells[width - 1 : width]).strip() for r in sample):
        width -= 1
    return labels[:width]


def _unique_names(file: str, labels: list[str], notify: Notify) -> list[str]:
    labels = [label.strip() for label in labels]
    taken, names, changes = set(labels), dict[str, None](), []
    copies: Counter[str] = Counter()
    for i, label in enumerate(labels):
        name = label
        if not label or label in names:
            stem = name = label or f"column_{i + 1}"
            while name in taken:
                copies[stem] += 1
                name = f"{stem}_{copies[stem] + 1}"
            taken.add(name)
            changes.append(f"column {i + 1} is called {name!r}")
        names[name] = None
    if changes:
        more = f" and {len(changes) - 3} more" if len(changes) > 3 else ""
        notify(f"{file}: names are empty or repeated, so {', '.join(changes[:3])}{more}")
    return list(names)
