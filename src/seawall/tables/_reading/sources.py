"""Opens a path or standard input, and undoes any compression, which its first bytes reveal."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import select
import shutil
import stat
import sys
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePath
from typing import IO, Any

import pyarrow as pa

from seawall.core._errors import InputError
from seawall.core._format import MAGIC

STANDARD_INPUT = "-"

_HEAD_BYTES = 16
_COPIED_BYTES = 1 << 20
_MOST_LAYERS = 3
_LIVE_SECONDS = 0.1
_PACKING_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zstd", ".lz4", ".zip")
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, pa.ArrowException)
_OTHER_FORMATS = {
    MAGIC: "a saved summary, not a table; seawall show reads those",
    b"ARROW1\0": "an Arrow IPC file; write it as Parquet",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
    b"SQLite format 3\0": "an SQLite database; export the table as CSV",
}


class _Peeked(io.RawIOBase):
    """A stream whose first bytes, ``head``, have been looked at and are still to be read."""

    def __init__(self, stream: Any, is_live: bool = False) -> None:
        self._stream = stream
        self._is_live = is_live and hasattr(stream, "read1")
        self._unread = head = b""
        # No signature of a format is a line of text, so a live pipe need not be waited for.
        while len(head) < _HEAD_BYTES and not (head.isascii() and head[3:].endswith(b"\n")):
            if not (more := self.read(_HEAD_BYTES - len(head))):
                break
            head += more
        self.head = self._unread = head

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        data, self._unread = self._unread[:size], self._unread[size:]
        if self._is_live:
            return self._with_what_has_come(data, size)
        while len(data) < size and (more := self._stream.read(size - len(data))):
            data += more
        return data

    def _with_what_has_come(self, data: bytes, size: int) -> bytes:
        """Waits for the first byte only. A fast pipe still gives large blocks."""
        parts, length, deadline = [data], len(data), time.monotonic() + _LIVE_SECONDS
        while length < size and (not length or self._has_more(deadline)):
            if not (more := self._stream.read1(size - length)):
                break
            parts.append(more)
            length += len(more)
        return b"".join(parts)

    def _has_more(self, deadline: float) -> bool:
        try:
            wait = deadline - time.monotonic()
            return wait > 0 and bool(select.select([self._stream], [], [], wait)[0])
        except (OSError, ValueError):
            return False


class Source:
    """The plain bytes of one input. ``suffix`` is its name's ending, less that of compression."""

    def __init__(
        self, name: str, file: IO[bytes], closing: contextlib.ExitStack, is_live: bool = False
    ) -> None:
        self.name = name
        self.partitions: dict[str, Any] = getattr(name, "partitions", {})
        self.suffix = _plain_suffix(name)
        self._closing = closing
        self._file = file if _is_regular(file) else None
        self._is_packed = False
        self.is_live = is_live and self._file is None
        with self._explaining_damage():
            self._stream = _Peeked(file, self.is_live)
            for _ in range(_MOST_LAYERS):
                if (inner := self._unpacked()) is not None:
                    self._stream = _Peeked(closing.enter_context(inner), self.is_live)
                    self._is_packed = True
        self.head = self._stream.head
        for magic, what in _OTHER_FORMATS.items():
            if self.head.startswith(magic):
                raise InputError(f"{name} is {what}")

    def read(self, size: int) -> bytes:
        """Exactly ``size`` bytes, or fewer at the end or from a live pipe."""
        with self._explaining_damage():
            return self._stream.read(size)

    def share_read(self) -> float:
        """How far the file has been read, or 0 for a pipe."""
        if self._file is None:
            return 0.0
        return self._file.tell() / max(1, os.fstat(self._file.fileno()).st_size)

    def seekable_file(self) -> IO[bytes]:
        """For formats whose index is at their end. A stream is first copied to a temporary file."""
        file = self._file
        if file is None or self._is_packed:
            file = self._closing.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            while block := self.read(_COPIED_BYTES):
                file.write(block)
        file.seek(0)
        return file

    def _unpacked(self) -> Any:
        if self._stream.head.startswith(b"PK\x03\x04"):
            try:
                return self._only_member(zipfile.ZipFile(self.seekable_file()))
            except (RuntimeError, UnicodeError) as error:  # a password, a new method, a bad name
                raise InputError(f"{self.name} cannot be unzipped: {error}") from None
        return _decompressed(self._stream.head, self._stream)

    def _only_member(self, archive: zipfile.ZipFile) -> Any:
        names = [
            member.filename
            for member in archive.infolist()
            if not member.is_dir() and not PurePath(member.filename).name.startswith(".")
        ]
        if "xl/workbook.xml" in names:
            raise InputError(f"{self.name} is an Excel workbook; save it as CSV")
        if len(names) != 1:
            raise InputError(f"{self.name} holds {len(names)} files; unzip it and name the tables")
        self.suffix = _plain_suffix(names[0])
        return archive.open(names[0])

    @contextlib.contextmanager
    def _explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise InputError(f"{self.name} is damaged or cut short: {error}") from None


class KeptPipe(str):
    """The name of a pipe whose bytes have been copied to ``file``. It serves as a path."""

    file: IO[bytes]


@contextlib.contextmanager
def readable_twice(path: str) -> Iterator[str]:
    if os.path.isdir(path) or size_of(path) is not None:
        yield path
        return
    with contextlib.ExitStack() as closing:
        is_standard = path == STANDARD_INPUT
        kept = KeptPipe("standard input" if is_standard else path)
        kept.file = closing.enter_context(tempfile.TemporaryFile())
        pipe = sys.stdin.buffer if is_standard else closing.enter_context(open(path, "rb"))
        shutil.copyfileobj(pipe, kept.file)
        kept.file.flush()
        yield kept


def saved_bytes(path: str) -> bytes | None:
    """The whole of a file or a kept pipe, if it is a saved summary."""
    with contextlib.ExitStack() as closing:
        file = path.file if isinstance(path, KeptPipe) else closing.enter_context(open(path, "rb"))
        file.seek(0)
        return MAGIC + file.read() if file.read(len(MAGIC)) == MAGIC else None


@contextlib.contextmanager
def opened(path: str, is_live: bool = False) -> Iterator[Source]:
    with contextlib.ExitStack() as closing:
        if isinstance(path, KeptPipe):
            path.file.seek(0)
            yield Source(path, path.file, closing)
        elif path == STANDARD_INPUT:
            yield Source("standard input", sys.stdin.buffer, closing, is_live)
        else:
            yield Source(path, closing.enter_context(open(path, "rb")), closing, is_live)


def size_of(path: str) -> int | None:
    """The size of a file, or None for a pipe. A path that cannot be read is refused."""
    if path == STANDARD_INPUT:
        return None
    status = os.fstat(path.file.fileno()) if isinstance(path, KeptPipe) else os.stat(path)
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"{path} is a folder; name the files in it")
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _decompressed(head: bytes, packed: Any) -> Any:
    if head.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=packed)
    if head.startswith(b"BZh") and head[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return bz2.BZ2File(packed)
    if head.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMAFile(packed)
    if head.startswith(b"\x28\xb5\x2f\xfd") or head[1:4] == b"\x2a\x4d\x18":
        return pa.CompressedInputStream(pa.PythonFile(packed, "r"), "zstd")
    if head.startswith(b"\x04\x22\x4d\x18"):
        return pa.CompressedInputStream(pa.PythonFile(packed, "r"), "lz4")
    return None


def _plain_suffix(name: str) -> str:
    suffixes = [s for s in PurePath(name.lower()).suffixes if s not in _PACKING_SUFFIXES]
    return suffixes[-1] if suffixes else ""


def _is_regular(file: IO[bytes]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:
        return False
