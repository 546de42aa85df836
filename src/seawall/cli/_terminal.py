"""Writes to the terminal. Text from a user's files is shown inert, never obeyed."""

import contextlib
import json
import os
import sys
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

CLOSED_PIPE = 141

_UNSEEN = ("Cc", "Cf", "Cs", "Zl", "Zp")  # controls, direction marks, surrogates and line breaks
_JOINERS = "\u200c\u200d"  # needed to spell Persian and emoji


def inert(text: str) -> str:
    """The text, with an escape for each character that could steer a terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNSEEN and char not in _JOINERS
        else char
        for char in text
    )


def can_show(text: str) -> bool:
    return _encodable(text) == text


def tell(message: str) -> None:
    """A note or an error, on standard error."""
    print(inert(message), file=sys.stderr)


def note(message: str) -> None:
    tell(f"note: {message}")


def write(text: str) -> None:
    with standard_output():
        print(_encodable(text))


def write_json(value: Any) -> None:
    write(json.dumps(value, indent=2, allow_nan=False))


@contextlib.contextmanager
def standard_output() -> Iterator[None]:
    """Ends the run quietly if the reader has gone, as with ``| head``."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python tries the write again as it exits, and prints that it failed.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(CLOSED_PIPE)
        raise


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float | None], None]]:
    """Gives a function to call with the share done. The bar shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(file=sys.stderr), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda share: bar.update(task, completed=share, total=None if share is None else 1)


def _encodable(text: str) -> str:
    encoding = sys.stdout.encoding or "ascii"
    return text.encode(encoding, "backslashreplace").decode(encoding)
