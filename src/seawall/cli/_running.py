"""Runs a command over its files: the progress bar, and the checkpoint if one is asked for."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar

import typer

from seawall.cli._reading_options import check_output
from seawall.cli._terminal import note, progress_bar
from seawall.core._errors import InputError

if TYPE_CHECKING:
    from seawall.tables._checkpoint import Checkpoint
    from seawall.tables._reading.reader import Reading

Learner = TypeVar("Learner")

CheckpointPath = Annotated[
    str | None,
    typer.Option(
        "--checkpoint",
        metavar="FILE",
        help="Save progress there, and resume from it if it exists. It is removed at the end.",
    ),
]
CheckpointEvery = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", min=0, help="How often to save progress. By default, 5."),
]


class Saving(NamedTuple):
    path: str | None
    seconds: float | None
    outputs: Sequence[str | None] = ()


class Run:
    """Read inside ``reading_into``, and write the results before the run's own block ends."""

    def __init__(self, reading: "Reading", checkpoint: "Checkpoint | None") -> None:
        self.reading, self._checkpoint = reading, checkpoint

    @contextlib.contextmanager
    def reading_into(self, fresh: Learner) -> Iterator[Learner]:
        with contextlib.ExitStack() as stack:
            if not self.reading.given.is_live:
                self.reading.progress = stack.enter_context(progress_bar("Reading"))
            if self._checkpoint is not None:
                stack.enter_context(self._checkpoint.holding_signals())
                fresh = self._checkpoint.resumed(fresh)
            yield fresh


@contextlib.contextmanager
def running(
    command: str, files: Sequence[str], given: Any, saving: Saving, **settings: Any
) -> Iterator[Run]:
    from seawall.tables._checkpoint import Checkpoint
    from seawall.tables._reading.reader import Reading

    reading, checkpoint = Reading(files, given, note), None
    if saving.path is not None:
        check_output(saving.path, reading.paths)
        if os.path.realpath(saving.path) in map(os.path.realpath, filter(None, saving.outputs)):
            raise InputError(f"--checkpoint {saving.path} is also an output; name another file")
        if os.path.exists(saving.path) and not os.path.isfile(saving.path):
            raise InputError(f"--checkpoint {saving.path} is not a regular file")
        task = {"command": command, **settings}
        checkpoint = Checkpoint(saving.path, reading, task, saving.seconds)
    elif saving.seconds is not None:
        raise InputError("--checkpoint-every needs --checkpoint")
    yield Run(reading, checkpoint)
    if checkpoint is not None:
        checkpoint.remove()
