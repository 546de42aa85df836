"""``seawall show``"""

from typing import TYPE_CHECKING, Annotated

import typer

import seawall as sw
from seawall.cli._terminal import write, write_json

if TYPE_CHECKING:
    from seawall.core._summary import Summary

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]


def show(
    saved: Annotated[str, typer.Argument(metavar="SAVED", help="A saved profile or summary.")],
    as_json: AsJson = False,
) -> None:
    """Print a saved profile, or any other saved summary."""
    print_summary(sw.load(saved), as_json)


def print_summary(summary: "Summary", as_json: bool) -> None:
    from seawall.cli._profile_view import profile_lines
    from seawall.cli._summary_view import summary_facts, summary_lines

    if as_json:
        write_json(summary.to_dict() if isinstance(summary, sw.Profile) else summary_facts(summary))
    else:
        write(
            "\n".join(
                profile_lines(summary)
                if isinstance(summary, sw.Profile)
                else summary_lines(summary)
            )
        )
