"""``seawall profile``"""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._show import AsJson, print_summary
from seawall.cli._terminal import note, progress_bar

if TYPE_CHECKING:
    from seawall.tables._profile import Profile


@reading.reads_tables
def profile(
    files: reading.Files,
    given: reading.Given,
    epsilon: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="The largest error in distinct counts and ranks, 0.01 by default. The counts of "
            "top items are within a tenth of it.",
        ),
    ] = None,
    save: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Save the profile. The file holds a secret hash key."),
    ] = None,
    like: Annotated[
        str | None,
        typer.Option(
            metavar="SAVED",
            help="Use the key, columns and epsilon of a saved profile, so that the two can merge.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Summarise each column of a table in one pass.

    Prints each column's type, missing count, distinct count, quantiles and top items, with their
    bounds. Several files are read as one table.
    """
    from seawall.tables._profile_files import add_files

    if save is not None:
        reading.check_save(save, [*files, *filter(None, [like])])
    if like is None:
        result = sw.Profile(given.columns, 0.01 if epsilon is None else epsilon)
    else:
        result = _sibling_of(like, given.columns, epsilon)
        given = replace(given, columns=result._wanted)
    with progress_bar("Reading") as progress:
        add_files(result, files, given, note, progress)
    try:
        if save is not None:
            result.save(save)
    finally:
        # A pipe cannot be read again, so the answers are shown even if the save fails.
        print_summary(result, as_json)


def _sibling_of(path: str, columns: tuple[str, ...] | None, epsilon: float | None) -> "Profile":
    earlier = sw.load(path)
    if not isinstance(earlier, sw.Profile):
        raise sw.InputError(f"--like: {path} holds a {type(earlier).__name__}, not a profile")
    if epsilon not in (None, earlier.guarantee.epsilon):
        raise sw.InputError(
            f"--epsilon {epsilon:g} differs from the {earlier.guarantee.epsilon:g} of {path}, so "
            "the two could not merge"
        )
    if columns is not None and set(columns) != set(earlier._wanted or ()):
        raise sw.InputError(f"--columns differs from that of {path}, so the two could not merge")
    return earlier.spawn()
