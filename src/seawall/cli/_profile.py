"""``seawall profile``"""

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

import seawall as sw
from seawall.cli import _reading_options as reading
from seawall.cli._running import CheckpointEvery, CheckpointPath, Saving, running
from seawall.cli._show import AsJson, print_summary
from seawall.cli._terminal import write

if TYPE_CHECKING:
    from seawall.tables._profile import Profile
    from seawall.tables._reading.reader import Reading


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
    every: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Print the profile after every N rows, as they come."
        ),
    ] = None,
    window: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Keep to the last N rows, and up to a tenth more."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Read this many files at once.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Read the files on this Dask cluster's workers."),
    ] = None,
    checkpoint: CheckpointPath = None,
    checkpoint_every: CheckpointEvery = None,
) -> None:
    """Summarise each column of a table in one pass.

    Prints each column's type, missing count, distinct count, quantiles and top items, with their
    bounds. Several files are read as one table.
    """
    if save is not None:
        reading.check_save(save, [*files, *filter(None, [like])])
    if (every or window) and (jobs or scheduler):
        raise sw.InputError("--every and --window follow the rows in order, so they take one job")
    if jobs and scheduler:
        raise sw.InputError("give --jobs or --scheduler, not both")
    if window and like:
        raise sw.InputError("--window draws new keys as it goes, so it cannot use --like")
    if like is None:
        fresh: Any = sw.Profile(given.columns, 0.01 if epsilon is None else epsilon)
    else:
        fresh = _sibling_of(like, given.columns, epsilon)
    given = replace(given, columns=fresh._wanted, is_live=bool(every))
    settings = {"epsilon": fresh._epsilon, "window": window, "like": like and _key_name(fresh)}
    saving = Saving(checkpoint, checkpoint_every, [save, like])
    with running("profile", files, given, saving, **settings) as run:
        with run.reading_into(sw.Window(fresh, size=window) if window else fresh) as result:
            shown = _read(result, run.reading, every, jobs, scheduler, as_json)
        try:
            if save is not None:
                _current(result).save(save)
        finally:
            # A pipe cannot be read again, so the answers are shown even if the save fails.
            if shown != result.n:
                _report(result, as_json, bool(every))


def _read(
    result: Any,
    files: "Reading",
    every: int | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> int | None:
    """Returns the number of rows at the last report."""
    from seawall.cli._workers import workers
    from seawall.tables._profile_files import add_files_in_parallel, added_in_steps
    from seawall.tables._reading.sources import size_of

    shown = None
    if scheduler or min(jobs or 1, len(files.paths)) > 1:
        if pipes := [path for path in files.paths if size_of(path) is None]:
            raise sw.InputError(f"{pipes[0]} is a pipe, which a worker cannot read")
        with workers(jobs and min(jobs, len(files.paths)), scheduler) as (pool, most):
            add_files_in_parallel(result, files, pool, most)
        return shown
    for _ in added_in_steps(result, files, every):
        _report(result, as_json, is_running=True)
        shown = result.n
    return shown


def _current(result: Any) -> "Profile":
    current: Profile = result if isinstance(result, sw.Profile) else result.current()
    return current


def _report(result: Any, as_json: bool, is_running: bool) -> None:
    current = _current(result)
    if not is_running and current is result:
        print_summary(current, as_json)
    elif as_json:
        facts = {"rows_read": result.n} | current.to_dict()
        write(json.dumps(facts, indent=None if is_running else 2, allow_nan=False))
    else:
        write(
            f"After {result.n:,} rows" + f", the last {current.n:,}" * (current is not result) + ":"
        )
        print_summary(current, as_json)
        if is_running:
            write("")


def _key_name(profile: "Profile") -> str:
    return profile._secret.derive(b"name").key.hex()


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
