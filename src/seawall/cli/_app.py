"""The ``seawall`` command: its subcommands, and what each kind of ending exits with."""

import os
import sys
from typing import Annotated

import typer

import seawall
from seawall.cli import (
    _attack,
    _cluster,
    _diff,
    _fingerprint,
    _merge,
    _paper_figures,
    _pca,
    _profile,
    _regress,
    _sample,
    _show,
    _sparsify,
)
from seawall.cli._terminal import tell

USER_ERROR, INTERRUPTED = 2, 130

app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(_profile.profile)
app.command()(_show.show)
app.command()(_merge.merge)
app.command()(_sample.sample)
app.command()(_cluster.cluster)
app.command()(_regress.regress)
app.command()(_pca.pca)
app.command()(_sparsify.sparsify)
app.command()(_fingerprint.fingerprint)
app.command()(_diff.diff)
app.command()(_attack.attack)
app.command()(_paper_figures.figures)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"seawall {seawall.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Streaming summaries that stay right when the input reacts to the answers."""


def main() -> None:
    try:
        app(prog_name="seawall")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except seawall.SeawallError as error:
        tell(f"error: {error}")
        sys.exit(USER_ERROR)
    except MemoryError:
        tell("error: there is not enough memory; try fewer columns or a larger epsilon")
        sys.exit(USER_ERROR)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        tell(f"error: {place}{error.strerror or error}")
        sys.exit(USER_ERROR)
