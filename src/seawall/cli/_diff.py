"""``seawall diff``"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seawall.cli import _reading_options as reading
from seawall.cli._show import AsJson
from seawall.cli._terminal import inert, note, progress_bar, write, write_json

if TYPE_CHECKING:
    from seawall.tables._diff_files import Diff

DIFFERENT = 1

_SIDE = "A table, or a fingerprint of one; - for standard input."


@reading.reads_tables
def diff(
    a: Annotated[str, typer.Argument(metavar="A", help=_SIDE)],
    b: Annotated[str, typer.Argument(metavar="B", help=_SIDE)],
    given: reading.Given,
    capacity: Annotated[
        int | None,
        typer.Option(
            metavar="K",
            help="The most differing rows to find; a changed row is two. By default that of the "
            "fingerprint, or 1,000.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the rows in which two tables differ, in any order and any format.

    Exits with 0 if they hold the same rows, 1 if they differ, and 2 on trouble.
    """
    from seawall.tables._diff_files import diff_files

    with progress_bar("Reading") as progress:
        result = diff_files((a, b), capacity, given, note, progress)
    if as_json:
        write_json(_facts(result))
    elif result.differences != []:
        write("\n".join(map(inert, _lines(result))))
    if result.differences != []:
        raise typer.Exit(DIFFERENT)


def _facts(result: "Diff") -> dict[str, Any]:
    from seawall.tables._plain_values import plain

    found = result.differences
    rows = [
        {"side": "a" if surplus > 0 else "b", "copies": abs(surplus), "digest": digest.hex()}
        | {"row": plain(row)}
        for digest, surplus, row in found or ()
    ]
    status = "exceeds" if found is None else "differ" if found else "same"
    return {"status": status, "capacity": result.capacity, "rows": None if found is None else rows}


def _lines(result: "Diff") -> Iterator[str]:
    from seawall.tables._plain_values import as_text, plain

    if (found := result.differences) is None:
        yield f"More than {result.capacity:,} rows differ; a larger --capacity would list them."
        return
    names = list(dict.fromkeys(name for difference in found for name in difference.row or ()))
    if names:
        yield f"  {_joined(names)}"
    shown = [
        (
            row is None,
            _joined([as_text(plain(row.get(n))) for n in names]) if row else digest.hex(),
            -count,
        )
        for digest, count, row in found
    ]
    for is_digest, text, gain in sorted(shown):
        copies = f"  ({abs(gain):,} copies)" * (abs(gain) > 1)
        yield f"{'>' if gain > 0 else '<'} {'sha256:' * is_digest}{text}{copies}"
    only_a, only_b = (sum(max(0, sign * d.surplus) for d in found) for sign in (1, -1))
    first, second = result.names
    rows = "row" if only_a == 1 else "rows"
    yield f"{only_a:,} {rows} only in {first} (<), {only_b:,} only in {second} (>)"


def _joined(cells: list[str]) -> str:
    return ",".join('"' + c.replace('"', '""') + '"' if {",", '"'} & set(c) else c for c in cells)
