"""The arguments that every command that reads tables has."""

import csv
import functools
import inspect
import os
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Annotated, Any

import typer

from seawall.core._errors import InputError

# The class of ``given`` lives beside NumPy, which the command line loads only once a command runs.
Given = Any

_TABLE_SUFFIXES = {".csv", ".tsv", ".jsonl", ".ndjson", ".parquet"}

Files = Annotated[
    list[str],
    typer.Argument(
        metavar="FILE...",
        help="CSV, TSV, JSON Lines or Parquet, plain or compressed; a folder of Parquet; or - "
        "for standard input.",
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--columns", "-c", metavar="A,B", help="Read only these columns."),
]
Delimiter = Annotated[
    str | None,
    typer.Option(metavar="CHAR", help="What separates cells, or 'tab'. Guessed by default."),
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The text encoding. Guessed by default.")
]
NoHeader = Annotated[
    bool, typer.Option("--no-header", help="The first row is data; name columns by position.")
]
HeaderLine = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="The table starts on this line. Guessed by default."),
]
Types = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=TYPE",
        help="A column's type: text, integer, float, decimal-comma, boolean, date, timestamp, "
        "or a format such as %d/%m/%Y.",
    ),
]
Seed = Annotated[
    int | None, typer.Option(metavar="N", help="Repeat a run, and give up robustness.")
]
SkipBadRows = Annotated[
    bool, typer.Option("--skip-bad-rows", help="Count and report malformed rows, and go on.")
]


def reads_tables(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options of ``read_options``, which reach it as ``given``."""
    shared = inspect.signature(read_options).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "given"]

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = read_options(**{name: arguments.pop(name) for name in shared})
        command(given=given, **arguments)

    parameters = [*own, *shared.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def read_options(
    columns: Columns = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    no_header: NoHeader = False,
    header_line: HeaderLine = None,
    types: Types = None,
    skip_bad_rows: SkipBadRows = False,
) -> Given:
    from seawall.tables._reading import options

    return options.ReadOptions(
        columns=_names(columns) if columns else None,
        delimiter=options.checked_delimiter(delimiter),
        encoding=options.checked_encoding(encoding),
        header=not no_header,
        header_line=header_line,
        types=options.parsed_types(types or ()),
        skip_bad_rows=skip_bad_rows,
    )


def check_output(path: str, inputs: Sequence[str] = ()) -> None:
    """Refuse, before a long run, a path that cannot be written or that would replace an input."""
    folder = os.path.dirname(path) or "."
    if not path or os.path.isdir(path):
        raise InputError(f"{path or '.'} is a folder; name a file to write")
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {folder}")
    if os.path.exists(path) and any(
        os.path.exists(p) and os.path.samefile(p, path) for p in inputs
    ):
        raise InputError(f"{path} is an input; writing it would lose its data")


def check_save(path: str, inputs: Sequence[str] = ()) -> None:
    """Also refuse to replace a table, as ``--save *.csv`` would."""
    check_output(path, inputs)
    if os.path.isfile(path) and _TABLE_SUFFIXES.intersection(PurePath(path.lower()).suffixes):
        from seawall.core._format import MAGIC

        with open(path, "rb") as file:
            if not MAGIC.startswith(file.read(len(MAGIC))):
                raise InputError(f"{path} is not a saved summary; saving there would lose its data")


def _names(settings: list[str]) -> tuple[str, ...]:
    """Names are split at commas as in CSV, so quotes keep one with a comma whole."""
    try:
        rows = list(csv.reader(settings, skipinitialspace=True))
    except csv.Error:
        raise InputError("--columns takes names separated by commas, on one line") from None
    names = tuple(dict.fromkeys(name for row in rows for name in row if name))
    if not names:
        raise InputError("--columns names no column")
    return names
