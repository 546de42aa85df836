"""Shows a profile as three tables that fit 80 columns."""

import math
from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len

from seawall.cli import _figures as figures
from seawall.cli._terminal import inert
from seawall.cli._text_table import GAP, WIDTH, padded, shortened, table_lines
from seawall.tables._column_profile import ColumnProfile
from seawall.tables._column_types import NUMBERS, ZONED
from seawall.tables._profile import Profile

_NAME_WIDTH = 22
_ITEM_WIDTH = 24
_BINS = 16
_HEADINGS = {"0": "min", "0.05": "5%", "0.25": "25%", "0.5": "median", "0.75": "75%"} | {
    "0.95": "95%",
    "1": "max",
}
_FEWER_LEVELS = (tuple(_HEADINGS), ("0", "0.25", "0.5", "0.75", "1"), ("0", "0.5", "1"))

Answers = list[tuple[ColumnProfile, dict[str, Any]]]


def profile_lines(profile: Profile) -> Iterator[str]:
    answers = [(column, column.to_dict()) for column in map(profile.__getitem__, profile)]
    yield f"{_counted(profile.n, 'row')}, {_counted(len(answers), 'column')}"
    if not answers:
        return
    numbers = [pair for pair in answers if pair[0].type in NUMBERS]
    times = [pair for pair in answers if pair[1]["quantiles"] and pair[0].type not in NUMBERS]
    for section in (_overview(answers), _quantiles(numbers), _quantiles(times), _top(answers)):
        if lines := list(section):
            yield from ["", *lines]
    yield from ["", *_legend(profile, answers)]


def _counted(number: float, noun: str) -> str:
    return f"{figures.count(number)} {noun}{'s' * (number != 1)}"


def _name(column: ColumnProfile) -> str:
    name = inert(column.name)
    if cell_len(name) <= _NAME_WIDTH:
        return name
    # Long names often differ only at the end.
    tail = name[-6:]
    return shortened(name, _NAME_WIDTH - cell_len(tail)) + tail


def _overview(answers: Answers) -> Iterator[str]:
    rows = [["column", "type", "missing", "distinct", "histogram"]]
    for column, _ in answers:
        numbers = column.quantiles if column.type in NUMBERS else None
        rows.append(
            [
                _name(column),
                "timestamp UTC" if column.type == ZONED else column.type,
                figures.count(column.missing),
                figures.estimate(column.distinct.estimate()),
                "" if numbers is None else figures.histogram(numbers, _BINS),
            ]
        )
    return table_lines(rows, "<<>><")


def _quantiles(answers: Answers) -> Iterator[str]:
    """As many levels as fit beside whole names."""
    if not answers:
        return
    names = ["column", *(_name(column) for column, _ in answers)]
    errors = ["rank error", *(_rank_error(column) for column, _ in answers)]
    for levels in _FEWER_LEVELS:
        cells = [[_HEADINGS[q] for q in levels]]
        cells += [[_quantile(c, facts["quantiles"][q]) for q in levels] for c, facts in answers]
        rows = [[n, *row, error] for n, row, error in zip(names, cells, errors, strict=True)]
        widths = [max(map(cell_len, column)) + len(GAP) for column in zip(*rows, strict=True)]
        if sum(widths) - len(GAP) <= WIDTH:
            break
    yield from table_lines(rows, "<" + ">" * (len(levels) + 1))


def _quantile(column: ColumnProfile, value: Any) -> str:
    if column.type in ("timestamp", ZONED):
        return str(value)[: len("2000-01-01T00:00")].replace("T", " ")
    text = figures.number(value)
    return f"{value:.6g}" if isinstance(value, int) and len(text) > 16 else shortened(text, 16)


def _rank_error(column: ColumnProfile) -> str:
    assert column.quantiles is not None
    error = column.quantiles.rank_error
    return f"{math.ceil(error * 10_000) / 100:.2f}%" if error else "exact"


def _top(answers: Answers) -> Iterator[str]:
    width = max(len("column"), *(cell_len(_name(column)) for column, _ in answers))
    yield padded("column", width) + GAP + "top items (count)"
    for column, facts in answers:
        line = padded(_name(column), width)
        for place, hitter in enumerate(facts["top"]):
            count = f" ({figures.bounds(hitter['count']['lower'], hitter['count']['upper'])})"
            room = WIDTH - cell_len(line + GAP + count)
            item = shortened(figures.item(hitter["item"]), _ITEM_WIDTH if place else room)
            if cell_len(item) > room:
                break
            line += GAP + item + count
        yield line if facts["top"] else line + GAP + "none stands out"


def _legend(profile: Profile, answers: Answers) -> Iterator[str]:
    if any(facts["distinct"]["lower"] < facts["distinct"]["upper"] for _, facts in answers):
        chance = 1 - profile.guarantee.delta
        yield f"Each margin on a distinct count holds with probability {chance:.0%}."
    yield "Rank errors and the counts of top items are certain. --json prints more."
