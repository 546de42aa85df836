"""``seawall fingerprint``"""

from typing import Annotated

import typer

from seawall.cli import _reading_options as reading
from seawall.cli._running import CheckpointEvery, CheckpointPath, Saving, running
from seawall.cli._terminal import inert, write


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
    checkpoint: CheckpointPath = None,
    checkpoint_every: CheckpointEvery = None,
) -> None:
    """Save a small fingerprint of a table, for seawall diff.

    Several files are read as one table.
    """
    from seawall.tables._diff_files import add_files, new_fingerprint

    reading.check_save(output, files)
    saving = Saving(checkpoint, checkpoint_every, [output])
    with running("fingerprint", files, given, saving, capacity=capacity) as run:
        with run.reading_into(new_fingerprint(capacity, given)) as result:
            add_files(result, run.reading)
        result.save(output)
        write(f"{inert(output)}: {result.n:,} rows, for up to {capacity:,} that differ")
