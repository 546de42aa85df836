"""Saves a run as it goes, so that it can be killed and resumed with each row counted once.

The summary and the bookmark are written together, in one atomic file, and only between two pieces.
"""

import contextlib
import dataclasses
import hashlib
import json
import os
import signal
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from seawall.core import _format
from seawall.core._atomic import replacing
from seawall.core._errors import FormatError, InputError
from seawall.core._fields import Fields, require
from seawall.tables._reading.reader import Reading
from seawall.tables._reading.sources import size_of

Learner = TypeVar("Learner")

KIND = "Checkpoint"
_SHARE_OF_TIME = 0.05  # the most that saving may take, at the usual interval
_USUAL_SECONDS = 5.0


class Checkpoint:
    """``task`` is the command, with every setting that bears on its result."""

    def __init__(
        self, path: str, reading: Reading, task: Mapping[str, Any], seconds: float | None
    ) -> None:
        self._path, self._reading, self._seconds = path, reading, seconds
        given = dataclasses.asdict(reading.given)
        # A run that stopped at a bad row may go on without it.
        del given["skip_bad_rows"], given["is_live"]
        self._task = json.loads(json.dumps({**task, **given}))
        self._stamps = _stamps(reading.paths)
        self._digests = [_digest(file) for file in reading.paths]
        self._learner: Any = None
        self._due = 0.0
        self._is_stopping = False

    def resumed(self, fresh: Learner) -> Learner:
        """The summary or model as it was left, or this empty one if there is no checkpoint."""
        self._learner = fresh
        if os.path.exists(self._path) and os.path.getsize(self._path):
            try:
                self._load(Fields(_format.unpack(_format.read_file(self._path))))
            except FormatError as error:
                raise FormatError(f"--checkpoint {self._path}: {error}") from None
        self._reading.bookmark.on_step = self._step
        self.save()
        learner: Learner = self._learner
        return learner

    @contextlib.contextmanager
    def holding_signals(self) -> Iterator[None]:
        """Ctrl-C waits for the piece in hand, so that it can be saved. A second does not wait."""

        def stop(number: int, frame: Any) -> None:
            if self._is_stopping:
                raise KeyboardInterrupt
            self._is_stopping = True

        is_main = threading.current_thread() is threading.main_thread()
        numbers = (signal.SIGINT, signal.SIGTERM) * is_main
        earlier = {number: signal.signal(number, stop) for number in numbers}
        try:
            yield
            self._due = 0.0
            self._step()
        finally:
            for number, handler in earlier.items():
                signal.signal(number, handler)

    def save(self) -> None:
        start, paths = time.monotonic(), self._reading.paths
        for path, then, now in zip(paths, self._stamps, _stamps(paths), strict=True):
            if then != now:
                raise InputError(f"{path} changed while it was being read")
        record = {
            "kind": KIND,
            "task": self._task,
            "inputs": self._digests,
            "bookmark": self._reading.bookmark.state(),
            "summary": self._learner._record(),
        }
        with replacing(self._path, private=True) as file:
            file.write(_format.pack(record))
        usual = max(_USUAL_SECONDS, (time.monotonic() - start) / _SHARE_OF_TIME)
        self._due = time.monotonic() + (usual if self._seconds is None else self._seconds)

    def remove(self) -> None:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(self._path)

    def _step(self) -> None:
        if (is_stopping := self._is_stopping) or time.monotonic() >= self._due:
            self.save()
        if is_stopping:
            self._reading.notify(f"stopped; the same command goes on from {self._path}")
            raise KeyboardInterrupt

    def _load(self, record: Fields) -> None:
        reading, again = self._reading, f"delete {self._path} to start again"
        if record.text("kind") != KIND:
            raise InputError(f"--checkpoint {self._path} holds a saved summary; name a new file")
        saved = record.part("task").mapping
        # A setting that an earlier release lacked must be at its default, which is falsy.
        for name, value in self._task.items():
            if (before := saved.get(name)) != value and (before or value or name in saved):
                raise InputError(
                    f"{self._path} is from a run with {name.replace('_', '-')} {before!r}, not "
                    f"{value!r}; {again}"
                )
        if len(digests := record.texts("inputs")) != len(self._digests):
            raise InputError(f"the input has changed: it was {len(digests):,} files; {again}")
        for path, then, now in zip(reading.paths, digests, self._digests, strict=True):
            if then != now:
                raise InputError(f"{path} has changed since the checkpoint was written; {again}")
        reading.bookmark.restore(record.part("bookmark"), reading.given, reading.notify)
        require(reading.bookmark.file <= len(digests), "its place is past the end")
        self._learner = self._learner._from_record(record.part("summary"))
        reading.notify(f"resuming from {self._path}, after {reading.bookmark.records:,} rows")


def _stamps(paths: Sequence[str]) -> list[tuple[int, int]]:
    for path in paths:
        if size_of(path) is None:
            name = "standard input" if path == "-" else path
            raise InputError(f"--checkpoint needs files, and {name} is a pipe")
    return [(status.st_size, status.st_mtime_ns) for status in map(os.stat, paths)]


def _digest(path: str) -> str:
    with open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(json.dumps(getattr(path, "partitions", {})).encode())
    return digest.hexdigest()
