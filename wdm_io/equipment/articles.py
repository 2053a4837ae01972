"""The part number and the power of what can be bought."""

import math
import re

from wdm_io.raw.measures import measures, shown_mark
from wdm_io.raw.table import Column
from wdm_io.raw.units import POWER
from wdm_io.raw.values import is_missing


def watts_in(column: Column | None, rows: int) -> list[float | None]:
    if column is None:
        return [None] * rows
    return [
        None if math.isnan(each) else each for each in measures(column, POWER, shown_mark([column], POWER)).tolist()
    ]


def parts_in(column: Column | None, rows: int) -> list[str | None]:
    if column is None:
        return [None] * rows
    texts = column.texts.to_pylist()
    return [None if is_missing(text) else text if column.table.exact else re.sub(r"\s+", " ", text) for text in texts]
