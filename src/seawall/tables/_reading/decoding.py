"""Turns the bytes of a text file into blocks of valid UTF-8."""

import codecs
import re
from collections.abc import Iterator

import numpy as np

from seawall.core._errors import InputError
from seawall.tables._reading import options
from seawall.tables._reading.options import Notify
from seawall.tables._reading.sources import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED_UTF16 = {
    "utf-16-le": re.compile(rb"(?:[^\0]\0){2}"),
    "utf-16-be": re.compile(rb"(?:\0[^\0]){2}"),
}
# Western text has its accented letters one or two at a time; other scripts fill whole words.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_CONTROLS = bytes([*range(8), *range(14, 26)])


def utf8_blocks(source: Source, encoding: str | None, notify: Notify) -> Iterator[bytes]:
    """Blocks with no byte-order mark, none of which splits a character."""
    decoder = _Decoder(source.name, encoding or _marked_encoding(source, notify), notify)
    is_first = True
    while data := source.read(options.BLOCK_BYTES):
        block = decoder.decode(data)
        if is_first and block:
            block, is_first = block.removeprefix(codecs.BOM_UTF8), False
        if block:
            yield block
    if block := decoder.decode(b""):
        yield block


def count_lines(data: bytes) -> int:
    """The number of line ends, of any system."""
    feeds = _count_feeds(data)
    return feeds + data.count(b"\r") - data.count(b"\r\n") if b"\r" in data else feeds


def _count_feeds(data: bytes) -> int:
    """Several times as fast as ``bytes.count``, and it lets go of the GIL."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def _marked_encoding(source: Source, notify: Notify) -> str | None:
    for mark, encoding in _MARKS:
        if source.head.startswith(mark):
            return encoding
    for encoding, pattern in _UNMARKED_UTF16.items():
        if pattern.match(source.head):
            notify(f"{source.name}: read as {encoding}; --encoding sets another")
            return encoding
    return None


class _Decoder:
    """With no encoding given it expects UTF-8, and falls back on Windows-1252 where that fits."""

    def __init__(self, name: str, encoding: str | None, notify: Notify) -> None:
        self._name, self._notify = name, notify
        self._is_guessing = encoding is None
        self._only_ascii = self._is_first = True
        self._line = 1
        self._use(encoding or "utf-8")

    def decode(self, data: bytes) -> bytes:
        """Decode the next bytes. No bytes mean the end of the file."""
        if self._is_first and self._is_guessing:
            self._refuse_binary(data[:4096])
        self._is_first = False
        held = self._codec.getstate()[0]
        if self._encoding == "utf-8" and not held and data.isascii():
            block = data
        else:
            try:
                block = self._codec.decode(data, final=not data).encode()
            except UnicodeError as error:
                block = self._as_western(held + data, error)
            self._only_ascii &= block.isascii()
        self._line += _count_feeds(block)
        return block

    def _use(self, encoding: str) -> None:
        self._encoding = encoding
        self._codec = codecs.getincrementaldecoder(encoding)()

    def _as_western(self, data: bytes, error: UnicodeError) -> bytes:
        line = self._line + data.count(b"\n", 0, getattr(error, "start", 0))
        fault = f"{self._name}, line {line:,}: the text is not {self._encoding.upper()}"
        has_utf8 = not self._only_ascii or not data.decode("utf-8", "ignore").isascii()
        if not self._is_guessing or has_utf8 or _NOT_WESTERN.search(data):
            raise InputError(f"{fault}; name the file's encoding with --encoding") from None
        self._notify(f"{fault}, so it is read as Windows-1252; --encoding sets another encoding")
        self._use("cp1252")
        return data.decode("cp1252").encode()

    def _refuse_binary(self, sample: bytes) -> None:
        controls = len(sample) - len(sample.translate(None, _CONTROLS.replace(b"\x01", b"")))
        if controls > 4 and controls > len(sample) / 25:
            raise InputError(
                f"{self._name} is binary, not CSV, JSON Lines or Parquet; if it is text, name its "
                "encoding with --encoding"
            )
