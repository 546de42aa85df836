"""``seawall sample``"""

import sys
from typing import Annotated

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._running import CheckpointEvery, CheckpointPath, Saving, running
from seawall.cli._terminal import inert, note, standard_output


@reading.reads_tables
def sample(
    files: reading.Files,
    given: reading.Given,
    size: Annotated[
        int | None, typer.Option("--size", "-n", metavar="K", help="How many rows to keep.")
    ] = None,
    epsilon: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="Keep enough rows that ranks in any one column of 64-bit values are within this, "
            "99 times in 100.",
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .csv, .tsv or .parquet there, not CSV to standard output.",
        ),
    ] = None,
    seed: reading.Seed = None,
    exact: Annotated[
        bool,
        typer.Option(
            "--exact", help="Copy cells even if a spreadsheet would run them as formulas."
        ),
    ] = False,
    checkpoint: CheckpointPath = None,
    checkpoint_every: CheckpointEvery = None,
) -> None:
    """Write a uniform sample of a table's rows, in their order."""
    from seawall.tables import _writing as writing
    from seawall.tables._sample_files import sample_files

    if (size is None) == (epsilon is None):
        raise sw.InputError("give either -n for a number of rows, or --epsilon for an error")
    if output is not None:
        reading.check_output(output, files)
    form = writing.form_of(output)
    if epsilon is None:
        reservoir = sw.Reservoir(size or 0, seed=seed)
    else:
        reservoir = sw.Reservoir.sized(sw.ranges.Prefixes(2**64), epsilon, seed=seed)
    saving = Saving(checkpoint, checkpoint_every, [output])
    settings = {"size": reservoir.size, "seed": seed, "typed": form == "parquet"}
    with running("sample", files, given, saving, **settings) as run:
        with run.reading_into(reservoir) as reservoir:
            rows, separator = sample_files(reservoir, run.reading, form == "parquet")
        style = writing.CsvStyle(writing.delimiter_for(form, separator), given.header, not exact)
        if output is not None:
            writing.save_table(rows, output, style, note)
        else:
            with standard_output():
                for line in writing.csv_lines(
                    rows, style, note, inert if sys.stdout.isatty() else None
                ):
                    sys.stdout.buffer.write(line)
        if epsilon is not None or output is not None:
            note(f"kept {len(rows):,} of {reservoir.n:,} rows")
