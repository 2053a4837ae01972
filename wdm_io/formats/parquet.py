"""Parquet files."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wdm_algos.errors import InputError
from wdm_io.raw import limits
from wdm_io.raw.table import Table, table_of

_OURS = b"wdm"
_CHARACTERS_PER_ROW = 500  # names and routes repeat in any table of services
_SIP_ROWS = 256
_BY_PREFIX = "DELTA_BYTE_ARRAY"  # it stores only what a text does not share with the one before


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
    limit.check(characters, file)
    packed = [
        _PackedTexts(data, about, group, column.path, chunk)
        for group, column, chunk in chunks
        if column.physical_type == "BYTE_ARRAY"
        and any(encoding == _BY_PREFIX or "DICTIONARY" in encoding for encoding in chunk.encodings)
    ]
    if characters + sum(texts.upper_bound() for texts in packed) <= limit.most:
        return
    for texts in packed:
        for values in texts.batches():
            characters += _characters(values)
            limit.check(characters, file)


class _PackedTexts(NamedTuple):
    """One column of one group of rows, in an encoding that stores repeated text once."""

    data: bytes
    about: pq.FileMetaData
    group: int
    path: str
    chunk: pq.ColumnChunkMetaData

    def batches(self, rows: int | None = None) -> Iterator[pa.Array]:
        """With their dictionary. Texts that are stored by their prefixes have none, so they are read in sips."""
        by_prefix = _BY_PREFIX in self.chunk.encodings
        source = pq.ParquetFile(
            pa.BufferReader(self.data), metadata=self.about, read_dictionary=None if by_prefix else [self.path]
        )
        rows = rows or (_SIP_ROWS if by_prefix else max(self.about.num_rows, 1))
        for batch in source.iter_batches(rows, [self.group], [self.path], use_threads=False):
            yield from batch.columns

    def upper_bound(self) -> float:
        """On the characters that come from the dictionary. The first row brings all of that with it."""
        first = next(self.batches(1), None)
        if first is None or not pa.types.is_dictionary(first.type) or not len(first.dictionary):
            return math.inf
        return int(pc.max(_lengths(first.dictionary)).as_py()) * int(self.chunk.num_values)


def _lengths(texts: pa.Array) -> pa.Array:
    return pc.binary_length(texts.cast(pa.large_binary()))


def _characters(values: pa.Array) -> int:
    """The bytes of all the texts, as if no dictionary held them."""
    kind = values.type
    if isinstance(kind, pa.BaseExtensionType):
        return _characters(values.storage)
    if pa.types.is_dictionary(kind):
        return int(pc.sum(_lengths(values.dictionary).take(values.indices)).as_py() or 0)
    if pa.types.is_struct(kind):
        return sum(map(_characters, values.flatten()))
    return _characters(values.values) if pa.types.is_nested(kind) else int(values.nbytes)


def write_parquet(cells: pa.Table, path: Path) -> None:
    """Snappy and the default encodings, which every dashboard reads."""
    with path.open("wb") as file:
        pq.write_table(cells.replace_schema_metadata(_marked(cells.schema)), file, compression="snappy")


def _marked(schema: pa.Schema) -> dict[bytes, bytes]:
    return (schema.metadata or {}) | {_OURS: b"1"}


def write_parquet_parts(parts: Iterable[pa.Table], path: Path) -> None:
    """The same for one or more parts of a table, which so never stands in memory whole."""
    rest = iter(parts)
    first = next(rest)
    schema = first.schema.with_metadata(_marked(first.schema))
    with path.open("wb") as file, pq.ParquetWriter(file, schema, compression="snappy") as writer:
        for part in chain([first], rest):
            writer.write_table(part)
