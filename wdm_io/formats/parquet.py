"""Parquet files."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from wdm_algos.errors import InputError
from wdm_io.raw import limits
from wdm_io.raw.table import Table, table_of

_OURS = b"wdm"


def read_parquet(data: bytes, file: str) -> Table:
    try:
        # `read_table` would import the whole dataset machinery.
        source = pq.ParquetFile(pa.BufferReader(data))
        rows = source.metadata.num_rows
        limits.SERVICES._replace(what="rows").check(rows, file)
        limits.CELLS.check(rows * source.metadata.num_columns, file)
        cells = source.read()
        cells.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        cause = f"the Parquet file is cut off or damaged ({str(error).strip().rstrip('.')})"
        raise InputError(cause, "Write or copy it again.", file) from None
    return table_of(cells, file, "Parquet", exact=_OURS in (cells.schema.metadata or {}))


def write_parquet(cells: pa.Table, path: Path) -> None:
    """Snappy and the default encodings, which every dashboard reads."""
    with path.open("wb") as file:
        pq.write_table(cells.replace_schema_metadata({_OURS: b"1"}), file, compression="snappy")
