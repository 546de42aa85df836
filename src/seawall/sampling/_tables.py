"""A sample's entries as a table."""

from typing import Any

import numpy as np

from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.sampling._chunks import Chunk, values_of


def as_rows(entries: Chunk) -> Rows | None:
    if isinstance(entries, list) and entries and all(type(entry) is dict for entry in entries):
        return Rows.from_dicts(entries)
    return entries if isinstance(entries, Rows) else None


def to_arrow(entries: Chunk, layout: Any) -> Any:
    import pyarrow as pa

    if not len(entries) and isinstance(layout, tuple):
        return pa.table({name: pa.nulls(0) for name in layout})
    if (rows := as_rows(entries)) is None:
        return arrow_array(entries, "the sample")
    return pa.table({n: arrow_array(c, f"column {n!r}") for n, c in rows.columns.items()})


def arrow_array(column: Chunk, subject: str) -> Any:
    import pyarrow as pa

    if isinstance(column, pa.Array):
        return column
    try:
        if isinstance(column, np.ndarray) and column.ndim == 1:
            return pa.array(column.copy(), from_pandas=True)
        values = values_of(column)
        array = pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, UnicodeError, TypeError) as error:
        raise InputError(f"{subject} fits no one Arrow type: {error}") from None
    if len(kinds := set(map(type, values)) - {type(None), float}) > 1:
        # Arrow would quietly turn text into bytes, or a timestamp into a date.
        names = " and ".join(sorted(kind.__name__ for kind in kinds))
        raise InputError(f"{subject} fits no one Arrow type: it holds {names}")
    return array
