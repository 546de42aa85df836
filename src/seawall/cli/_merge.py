"""``seawall merge``"""

import os
from typing import Annotated

import typer

import seawall as sw
from seawall.cli._reading_options import check_save
from seawall.cli._terminal import inert, write


def merge(
    saved: Annotated[
        list[str],
        typer.Argument(metavar="SAVED...", help="Profiles made with --like, or other siblings."),
    ],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where to save the result.")
    ],
) -> None:
    """Merge saved profiles, or other saved summaries, into one."""
    check_save(output)
    _refuse_repeats(saved)
    total = sw.load(saved[0])
    for path in saved[1:]:
        try:
            total.merge(sw.load(path))
        except sw.MergeError as error:
            raise sw.MergeError(f"{path} cannot merge with {saved[0]}: {error}") from None
    total.save(output)
    unit = "rows" if isinstance(total, sw.Profile | sw.Coreset | sw.Fingerprint) else "items"
    write(f"{inert(output)}: {total.n:,} {unit}")


def _refuse_repeats(paths: list[str]) -> None:
    seen = set()
    for path in paths:
        status = os.stat(path)
        if (identity := (status.st_dev, status.st_ino)) in seen:
            raise sw.MergeError(f"{path} is named twice, so it would be counted twice")
        seen.add(identity)
