"""A list of records as a table."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from wdm_io.raw import limits
from wdm_io.raw.document import Data
from wdm_io.raw.table import Table
from wdm_io.raw.values import text_of


def record_table(records: Sequence[Data], file: str, format: str, numbers: Sequence[int] = ()) -> Table:
    """A column of text for each name that any record has. `numbers` are their rows, where they do not count from 1."""
    names = dict.fromkeys(name for record in records for name in record)
    limits.CELLS.check(len(names) * len(records), file)
    columns = {name: pa.array([text_of(record.get(name)) for record in records], pa.string()) for name in names}
    return Table(file, format, pa.table(columns), np.array(numbers or range(1, len(records) + 1), np.int64))
