"""Writes a file so that a crash or a full disk leaves the earlier one whole."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import BinaryIO


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str], *, private: bool = False) -> Iterator[BinaryIO]:
    """Open a new file that takes the place of ``path`` once the block ends without an error.

    A private file has mode 0600. Any other keeps the mode of the file that it replaces.
    """
    try:
        earlier = os.stat(path).st_mode
    except FileNotFoundError:
        earlier = None
    if earlier is not None and not stat.S_ISREG(earlier):
        # A pipe or a device must be written to, never replaced.
        with open(path, "wb") as special:
            yield special
        return
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    draft = os.path.join(folder, f".seawall-{os.urandom(8).hex()}.tmp")
    mode = 0o600 if private or earlier is not None else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if earlier is not None and not private:
            os.chmod(draft, stat.S_IMODE(earlier))
        os.replace(draft, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.errno and error.filename in (None, draft):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from error
        raise
    _sync_folder(folder)


def _sync_folder(folder: str) -> None:
    # Windows and some network file systems cannot do this, and the file is whole either way.
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
