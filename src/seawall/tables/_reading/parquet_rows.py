"""Reads Parquet, whose columns keep the types that the file gives them."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any

import pyarrow as pa
import pyarrow.parquet

from seawall.core._columns import PIECE_LENGTH
from seawall.core._errors import InputError
from seawall.core._rows import Rows
from seawall.tables._reading import options
from seawall.tables._reading.options import ReadOptions
from seawall.tables._reading.sources import Source

MAGIC = b"PAR1\x15"  # with the first byte of a page or a footer, since a CSV may start "PAR1"
_PIECE_BYTES = 32 << 20
_ROW_LABELS = re.compile(r"__index_level_\d+__")  # saved with any shuffled or filtered data frame


def parquet_rows(
    source: Source,
    given: ReadOptions,
    notify: Callable[[str], None],
    start: int,
    report_share: Callable[[float], None],
) -> Iterator[tuple[Rows, int | None]]:
    """The pieces from row ``start`` on, each with the rows so far. The first has no rows."""
    stream = source.seekable_file()
    try:
        file = pyarrow.parquet.ParquetFile(
            stream, pre_buffer=False, buffer_size=1 << 20, page_checksum_verification=True
        )
        options.check_width(source.name, len(file.schema_arrow))
        empty = Rows.from_arrow(pa.RecordBatch.from_pylist([], file.schema_arrow))
        constants = {n: v for n, v in source.partitions.items() if n not in empty.columns}
        wanted = given.wanted_among(source.name, [*empty.columns, *constants])
        if not given.columns and (labels := list(filter(_ROW_LABELS.fullmatch, wanted))):
            wanted = [name for name in wanted if name not in labels]
            notify(
                f"{source.name}: pandas' unnamed index is left out; --columns can name {labels[0]}"
            )
        stored = [name for name in wanted if name not in constants]

        def piece(columns: Any, length: int) -> Rows:
            every = {
                n: columns[n] if n in stored else pa.repeat(constants[n], length) for n in wanted
            }
            return Rows(every, length)

        yield piece(empty.columns, 0), None
        groups = [file.metadata.row_group(i) for i in range(file.num_row_groups)]
        total, size = file.metadata.num_rows, sum(group.total_byte_size for group in groups)
        length = max(1, min(PIECE_LENGTH, _PIECE_BYTES * total // max(1, size)))
        starts = [0, *accumulate(group.num_rows for group in groups)]
        first = min(bisect_right(starts, start) - 1, len(groups))
        done, left = starts[first], list(range(first, len(groups)))
        for batch in file.iter_batches(length, left, stored, use_threads=False) if left else ():
            batch.validate(full=True)  # kernels trust an array's offsets
            batch, done = batch.slice(max(0, start - done)), done + batch.num_rows
            report_share(done / max(1, total))
            if done > start:
                yield piece(batch, batch.num_rows), done
        if done != total:
            raise OSError(f"it has {done:,} of its {total:,} rows")
    except (OSError, pa.ArrowException, UnicodeError) as error:
        cause = str(error).strip().splitlines()[0]
        raise InputError(f"{source.name} is damaged or cut short: {cause}") from None
