"""Parquet files."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wdm_algos.errors import InputError
from wdm_io.raw import limits
from wdm_io.raw.table import Table, table_of

_OURS = b"wdm"
_CHARACTERS_PER_ROW = 500  # names and routes repeat in any table of services
_SIP_ROWS = 256


def read_parquet(data: bytes, file: str) -> Table:
    try:
        # `read_table` would import the whole dataset machinery.
        source = pq.ParquetFile(pa.BufferReader(data))
        rows = source.metadata.num_rows
        limits.SERVICES._replace(what="rows").check(rows, file)
        limits.CELLS.check(rows * source.metadata.num_columns, file)
        if _OURS not in (source.schema_arrow.metadata or {}):
            _check_unpacked(data, source.metadata, file)
        cells = source.read()
        cells.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        cause = f"the Parquet file is cut off or damaged ({str(error).strip().rstrip('.')})"
        raise InputError(cause, "Write or copy it again.", file) from None
    return table_of(cells, file, "Parquet", exact=_OURS in (cells.schema.metadata or {}))


def _check_unpacked(data: bytes, about: pq.FileMetaData, file: str) -> None:
    """A value that repeats is stored once, so the size of a file says little about that of its table."""
    chunks = [
        (group, about.schema.column(at), about.row_group(group).column(at))
        for group in range(about.num_row_groups)
        for at in range(about.num_columns)
    ]
    stored = sum(chunk.total_uncompressed_size for *_, chunk in chunks)
    limits.FILE_BYTES.check(stored, file, "unpacked")
    limits.CELLS.check(sum(chunk.num_values for *_, chunk in chunks), file)
    limit = limits.text_limit(stored)
    limit = limit._replace(most=limit.most + min(_CHARACTERS_PER_ROW * about.num_rows, limits.FILE_BYTES.most))
    characters = sum(column.length * chunk.num_values for _, column, chunk in chunks if column.length > 0)
    for group, column, chunk in chunks:
        limit.check(characters, file)
        if column.physical_type != "BYTE_ARRAY":
            continue
        # One encoding stores what a text shares with the one before. It has no dictionary, so it is read in sips.
        by_prefix = "DELTA_BYTE_ARRAY" in chunk.encodings
        if by_prefix or any("DICTIONARY" in encoding for encoding in chunk.encodings):
            source = pq.ParquetFile(
                pa.BufferReader(data), metadata=about, read_dictionary=None if by_prefix else [column.path]
            )
            rows = _SIP_ROWS if by_prefix else max(about.num_rows, 1)
            for batch in source.iter_batches(rows, [group], [column.path], use_threads=False):
                characters += sum(map(_characters, batch.columns))
                limit.check(characters, file)
    limit.check(characters, file)


def _characters(values: pa.Array) -> int:
    """The bytes of all the texts, as if no dictionary held them."""
    kind = values.type
    if isinstance(kind, pa.BaseExtensionType):
        return _characters(values.storage)
    if pa.types.is_dictionary(kind):
        lengths = pc.binary_length(values.dictionary.cast(pa.large_binary()))
        return int(pc.sum(lengths.take(values.indices)).as_py() or 0)
    if pa.types.is_struct(kind):
        return sum(map(_characters, values.flatten()))
    return _characters(values.values) if pa.types.is_nested(kind) else int(values.nbytes)


def write_parquet(cells: pa.Table, path: Path) -> None:
    """Snappy and the default encodings, which every dashboard reads."""
    with path.open("wb") as file:
        pq.write_table(cells.replace_schema_metadata({_OURS: b"1"}), file, compression="snappy")
