"""Reads Parquet, whose columns keep the types that the file gives them."""

from collections.abc import Callable, Iterator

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


def parquet_rows(
    source: Source, given: ReadOptions, report_share: Callable[[float], None]
) -> Iterator[Rows]:
    """Pieces whose columns are Arrow arrays. The first has no rows."""
    stream = source.seekable_file()
    try:
        file = pyarrow.parquet.ParquetFile(
            stream, pre_buffer=False, buffer_size=1 << 20, page_checksum_verification=True
        )
        options.check_width(source.name, len(file.schema_arrow))
        empty = Rows.from_arrow(pa.RecordBatch.from_pylist([], file.schema_arrow))
        wanted = given.wanted_among(source.name, list(empty.columns))
        yield Rows({name: empty.columns[name] for name in wanted}, 0)
        done, total = 0, file.metadata.num_rows
        size = sum(file.metadata.row_group(i).total_byte_size for i in range(file.num_row_groups))
        length = max(1, min(PIECE_LENGTH, _PIECE_BYTES * total // max(1, size)))
        for batch in file.iter_batches(length, columns=wanted, use_threads=False):
            batch.validate(full=True)  # kernels trust an array's offsets
            done += batch.num_rows
            report_share(done / max(1, total))
            yield Rows({name: batch[name] for name in wanted}, batch.num_rows)
        if done != total:
            raise OSError(f"it has {done:,} of its {total:,} rows")
    except (OSError, pa.ArrowException, UnicodeError) as error:
        cause = str(error).strip().splitlines()[0]
        raise InputError(f"{source.name} is damaged or cut short: {cause}") from None
