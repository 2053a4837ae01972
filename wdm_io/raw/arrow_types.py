"""The many types that Arrow's writers use, as the few that Arrow can compute with."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wdm_io.raw.values import text_of


def is_list(kind: pa.DataType) -> bool:
    return pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)


def is_text(kind: pa.DataType) -> bool:
    return pa.types.is_string(kind) or pa.types.is_large_string(kind)


def plain(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Without dictionaries, views and short floats, which Polars and pandas write."""
    chunks = [_plain(chunk) for chunk in values.chunks or [pa.array([], values.type)]]
    return pa.chunked_array(chunks, chunks[0].type)


def as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        values = values.cast(pa.float64())
        values = pc.if_else(pc.is_nan(values), pa.scalar(None, pa.float64()), values)
    casts = (pa.int64(), pa.large_string()) if pa.types.is_floating(values.type) else (pa.large_string(),)
    for kind in casts:
        try:
            return values.cast(kind).cast(pa.large_string())
        except pa.ArrowException:
            continue
    return pa.array([text_of(value) for value in values.to_pylist()], pa.large_string())


def _plain(values: pa.Array) -> pa.Array:
    kind = values.type
    if pa.types.is_dictionary(kind):
        return _plain(values.dictionary).take(values.indices)
    if pa.types.is_string_view(kind) or pa.types.is_binary_view(kind):
        return values.cast(pa.large_string() if pa.types.is_string_view(kind) else pa.large_binary())
    # The shortest digits that give a short float are those that were typed: 1.2, and not 1.2000000476837158.
    if pa.types.is_float32(kind):
        return values.cast(pa.string()).cast(pa.float64())
    if pa.types.is_float16(kind):
        return pa.array(values.to_numpy(zero_copy_only=False).astype(str).astype(np.float64), from_pandas=True)
    if is_list(kind) or pa.types.is_list_view(kind) or pa.types.is_large_list_view(kind):
        starts = np.concatenate([[0], np.cumsum(pc.list_value_length(values).fill_null(0).to_numpy(), dtype=np.int64)])
        return pa.LargeListArray.from_arrays(starts, _plain(values.flatten()), mask=values.is_null())
    # Nothing is read from these, and they may hold views.
    if pa.types.is_nested(kind):
        return pa.array([value and text_of(value) for value in values.to_pylist()], pa.large_string())
    return values
