"""The saved format: a JSON tree, its arrays and a checksum. docs/format.md describes it."""

import hashlib
import json
import math
import os
import struct
from typing import Any, NoReturn

import numpy as np

from seawall.core._errors import FormatError
from seawall.core._fields import require

MAGIC = b"\x89SEAWALL"
VERSION = 1

_PREFIX = struct.Struct("<8sIIQ")  # magic, version, size of the tree, size of the whole
_CHECKSUM_SIZE = 32
_DTYPES = ("u1", "i8", "u8", "f8")


def pack(tree: dict[str, Any]) -> bytes:
    """Write a tree of dicts, lists, scalars and NumPy arrays."""
    arrays = bytearray()

    def place(array: Any) -> dict[str, Any]:
        dtype = array.dtype.str[1:]
        if dtype not in _DTYPES:
            raise TypeError(f"the saved format has no arrays of {array.dtype}")
        reference = {"$array": [dtype, array.shape, len(arrays)]}
        arrays.extend(_padded(array.astype("<" + dtype, copy=False).tobytes(), b"\0"))
        return reference

    text = json.dumps(tree, default=place, allow_nan=False, separators=(",", ":"))
    header = _padded(text.encode("ascii"), b" ")
    size = _PREFIX.size + len(header) + len(arrays) + _CHECKSUM_SIZE
    body = _PREFIX.pack(MAGIC, VERSION, len(header), size) + header + arrays
    return body + hashlib.sha256(body).digest()


def unpack(data: bytes | bytearray | memoryview) -> Any:
    """Read a tree back. Its arrays are views of ``data``."""
    view = memoryview(data).cast("B")
    version, header_size = _check_prefix(view[: _PREFIX.size], len(view))
    if hashlib.sha256(view[:-_CHECKSUM_SIZE]).digest() != view[-_CHECKSUM_SIZE:]:
        raise FormatError("the saved summary is damaged: its checksum does not match")
    if version != VERSION:
        raise FormatError(
            f"the summary was saved in format version {version}, and this release reads version "
            f"{VERSION}; a newer seawall is needed"
        )
    contents = view[_PREFIX.size : -_CHECKSUM_SIZE]
    require(header_size <= len(contents), "its header is longer than the whole")
    arrays = _ArrayReader(contents[header_size:])
    try:
        text = bytes(contents[:header_size]).decode("ascii")
        tree = json.loads(text, object_hook=arrays.resolve, parse_constant=_refuse_constant)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"the saved summary has an unreadable header: {error}") from None
    require(arrays.position == len(arrays.data), "it holds bytes that belong to no array")
    return tree


def read_file(path: str | os.PathLike[str]) -> bytes:
    """Read a saved file, refusing one that is not ours before it is read whole."""
    with open(path, "rb") as file:
        prefix = file.read(_PREFIX.size)
        _check_prefix(prefix, os.fstat(file.fileno()).st_size if file.seekable() else None)
        return prefix + file.read()


def _check_prefix(prefix: bytes | memoryview, size: int | None) -> tuple[int, int]:
    if bytes(prefix[: len(MAGIC)]) != MAGIC[: len(prefix)]:
        raise FormatError("this is not a saved seawall summary")
    if len(prefix) < _PREFIX.size:
        raise FormatError(f"the saved summary is cut short: it has only {len(prefix)} bytes")
    _, version, header_size, stated = _PREFIX.unpack(prefix)
    if size is not None and (size != stated or size < _PREFIX.size + _CHECKSUM_SIZE):
        newer = f", or its format version {version} needs a newer seawall" * (version > VERSION)
        raise FormatError(
            f"the saved summary is cut short or damaged{newer}: it has {size:,} bytes and "
            f"claims {stated:,}"
        )
    return version, header_size


def _padded(data: bytes, filler: bytes) -> bytes:
    return data + filler * (-len(data) % 8)


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


class _ArrayReader:
    """Hands out the arrays in order. None overlap, so copies of them cannot outgrow the file."""

    def __init__(self, data: memoryview) -> None:
        self.data = data
        self.position = 0

    def resolve(self, mapping: dict[str, Any]) -> Any:
        if "$array" not in mapping:
            return mapping
        match mapping["$array"]:
            case [str(dtype), list(shape), self.position] if dtype in _DTYPES and len(shape) <= 8:
                require(all(type(n) is int and 0 <= n < 2**48 for n in shape), "a bad array shape")
                size = math.prod(shape) * int(dtype[1])
                require(size <= len(self.data) - self.position, "an array is larger than the file")
                stored = self.data[self.position : self.position + size]
                self.position += size + -size % 8
                return np.frombuffer(stored, "<" + dtype).reshape(shape)
        raise FormatError("the saved summary is impossible: an array is described wrongly")
