"""Sizes of nodes that survive Gephi's import.

Its auto-scaling maps unequal sizes onto 4 to 100 and stretches the drawing by as much, so the smallest nodes become
specks. It keeps the proportions in two cases: where all sizes are equal, and where a size is 0. Then it scales
nothing, and draws that node at its default size.
"""

import math

import numpy as np

from wdm_algos.model import Array
from wdm_io.drawing import styles
from wdm_io.drawing.annotation import Annotated
from wdm_io.drawing.layout import usual_extent
from wdm_io.raw.document import Data

_UNSET, _DEFAULT = 0.0, 10.0
_FOR_CONVERTERS, _EQUAL = 10.0, 20.0
# The scales of a drawing at which a node of the default size does not look out of place.
_NATURAL_SCALES = (0.5, 1.0, 2.0)


def set_sizes(graph: Annotated, rows: list[Data]) -> None:
    """Give a size to each node for which the user chose none."""
    scale = _scale(graph.positions)
    ours = [
        index
        for index, (row, site) in enumerate(zip(rows, graph.document.sites, strict=True))
        if row.get("size", _UNSET) in (_UNSET, _DEFAULT) or _was_ours(row["size"], site.data, scale)
    ]
    for index in ours:
        rows[index]["size"] = _size(graph.sites[index], scale)
    if ours and scale in _NATURAL_SCALES:
        least = min(ours, key=lambda index: (styles.has_converters(graph.sites[index]), rows[index]["size"]))
        rows[least]["size"] = _UNSET


def _scale(points: Array) -> float:
    """How much larger the drawing is than one of ours, as a power of two, which moving a node seldom changes."""
    extent = np.ptp(points, axis=0).max() if len(points) else 0
    return 2.0 ** round(math.log2(extent / usual_extent(len(points)))) if 1e-30 < extent < 1e30 else 1.0


def _size(data: Data, scale: float) -> float:
    if scale not in _NATURAL_SCALES:
        return scale * _EQUAL
    return scale * (styles.node_look(data).size + _FOR_CONVERTERS * styles.has_converters(data))


def _was_ours(size: float, earlier: Data, scale: float) -> bool:
    """wdm 0.1 wrote the look's size as it is. The user may since have moved nodes across a step of the scale."""
    if "wdm_services" not in earlier:
        return False
    return size == styles.node_look(earlier).size or any(size == _size(earlier, scale * step) for step in (1, 0.5, 2))
