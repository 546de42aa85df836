"""Writes a chunk into a saved state, and reads one back from bytes that are not trusted."""

import re
import struct
from typing import Any

import numpy as np

from seawall.core._errors import FormatError, InputError
from seawall.core._fields import Fields, require
from seawall.core._jit import Array
from seawall.core._rows import MOST_COLUMNS, Rows
from seawall.sampling import _values
from seawall.sampling._chunks import Chunk, values_of

_DTYPE = re.compile(r"\|[biu]1|<[iuf][248]|<[mM]8\[\d{0,9}(?:[YMWDhms]|[munpfa]s)\]")
# The way from an Arrow message to its compression setting, as field numbers of its flatbuffer.
_PATH_TO_COMPRESSION = {"record batch": (2, 3), "dictionary": (2, 1, 3)}


def chunk_state(chunk: Chunk) -> dict[str, Any]:
    if isinstance(chunk, list):
        return {"form": "values", "data": _values.to_saved(chunk)}
    if isinstance(chunk, Rows):
        columns = list(map(chunk_state, chunk.columns.values()))
        return {"form": "rows", "names": list(chunk.columns), "columns": columns}
    if isinstance(chunk, np.ndarray):
        return {
            "form": "array",
            "dtype": chunk.dtype.str,
            "width": chunk.shape[1] if chunk.ndim == 2 else None,
            "data": np.ascontiguousarray(chunk).ravel().view(np.uint8),
        }
    import pyarrow as pa

    batch, sink = pa.record_batch([chunk], ["values"]), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as stream:
        stream.write(batch)
    return {"form": "arrow", "data": np.frombuffer(sink.getvalue(), np.uint8)}


def restored_chunk(fields: Fields, length: int, is_column: bool = False) -> Chunk:
    form = fields.text("form", ("values", "array", "arrow", *(() if is_column else ("rows",))))
    if form == "rows":
        names, parts = fields.texts("names"), fields.parts("columns")
        require(0 < len(parts) == len(names) == len(set(names)) <= MOST_COLUMNS, "columns clash")
        columns = [restored_chunk(part, length, is_column=True) for part in parts]
        return Rows(dict(zip(names, columns, strict=True)), length)
    data = fields.array("data", "u1")
    chunk: Chunk
    if form == "values":
        chunk = _values.from_saved(data)
    else:
        chunk = _array(fields, data) if form == "array" else _arrow(data)
    require(len(chunk) == length, "its sample has the wrong length")
    return chunk


def _array(fields: Fields, data: Array) -> Array:
    require(_DTYPE.fullmatch(fields.text("dtype")), "its sample has an unknown type")
    dtype = np.dtype(fields.text("dtype"))
    shape = (fields.count("width", most=2**40),) if fields.has("width") else ()
    row_size = dtype.itemsize * (shape[0] if shape else 1)
    require(row_size and len(data) % row_size == 0, "its sample has the wrong size")
    array = data.view(dtype).reshape(-1, *shape)
    if dtype.kind in "mM":
        require(not shape and np.datetime_data(dtype)[1], "its sample has an unknown type")
        try:
            values_of(array[:1])
        except InputError as error:
            raise FormatError(f"the saved summary is impossible: {error}") from None
    return array


def _arrow(data: Array) -> Any:
    import pyarrow as pa

    try:
        for message in pa.ipc.MessageReader.open_stream(pa.py_buffer(data)):
            path = _PATH_TO_COMPRESSION.get(message.type)
            # A few compressed bytes can stand for more than memory holds.
            if path and _has_field(message.metadata.to_pybytes(), path):
                raise ValueError("it is compressed")
        (batch,) = pa.ipc.open_stream(pa.py_buffer(data))
        batch.validate(full=True)
        (column,) = batch.columns
    except (pa.ArrowException, OSError, ValueError, struct.error) as error:
        raise FormatError(f"the saved summary has an impossible Arrow array: {error}") from None
    return column


def _has_field(flatbuffer: bytes, path: tuple[int, ...]) -> bool:
    def read(code: str, at: int) -> int:
        return int(struct.unpack_from(code, flatbuffer, at)[0])

    table = read("<I", 0)
    for number in path:
        index = table - read("<i", table)
        entry = 4 + 2 * number
        if entry >= read("<H", index) or not (offset := read("<H", index + entry)):
            return False
        table += offset + read("<I", table + offset)
    return True
