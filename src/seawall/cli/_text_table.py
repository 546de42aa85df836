"""Lays out rows of text in columns."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len, set_cell_size

from seawall.cli._terminal import can_show

WIDTH = 80
GAP = "  "


def shortened(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    dots = "…" if can_show("…") else "..."
    return set_cell_size(text, max(0, width - len(dots))).rstrip() + dots


def padded(text: str, width: int, align: str = "<") -> str:
    spaces = " " * (width - cell_len(text))
    return text + spaces if align == "<" else spaces + text


def table_lines(rows: Sequence[Sequence[str]], aligns: str) -> Iterator[str]:
    """``aligns`` has a ``<`` or a ``>`` for each column. The first column gives way to fit."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rest = sum(widths[1:]) + len(GAP) * (len(widths) - 1)
    widths[0] = min(widths[0], max(8, WIDTH - rest))
    for row in rows:
        cells = zip(row, widths, aligns, strict=True)
        yield GAP.join(padded(shortened(text, w), w, align) for text, w, align in cells).rstrip()


def wide_table_lines(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """As many tables as the columns need, each with the first column and a blank line after it."""
    rows = [[shortened(row[0], WIDTH // 3), *row[1:]] for row in rows]
    widths = [max(map(cell_len, column)) + len(GAP) for column in zip(*rows, strict=True)]
    start = 1
    while start < len(widths):
        end = start + 1
        while end < len(widths) and widths[0] + sum(widths[start : end + 1]) - len(GAP) <= WIDTH:
            end += 1
        yield from table_lines(
            [[row[0], *row[start:end]] for row in rows], "<" + ">" * (end - start)
        )
        yield ""
        start = end
