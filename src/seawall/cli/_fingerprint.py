"""``seawall fingerprint``"""

from typing import Annotated

import typer

from seawall.cli import _reading_options as reading
from seawall.cli._terminal import inert, note, progress_bar, write


@reading.reads_tables
def fingerprint(
    files: reading.Files,
    given: reading.Given,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where to save the fingerprint.")
    ],
    capacity: Annotated[
        int,
        typer.Option(
            metavar="K", help="The most differing rows to find, at 66 bytes each. A change is two."
        ),
    ] = 1000,
) -> None:
    """Save a small fingerprint of a table, for seawall diff.

    Several files are read as one table.
    """
    from seawall.tables._diff_files import add_files, new_fingerprint

    reading.check_save(output, files)
    result = new_fingerprint(capacity, given)
    with progress_bar("Reading") as progress:
        add_files(result, files, given, note, progress)
    result.save(output)
    write(f"{inert(output)}: {result.n:,} rows, for up to {capacity:,} that differ")
