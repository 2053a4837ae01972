"""Plain GraphML, with what Gephi draws from and without what its importer trips over."""

import math
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from wdm_io.drawing import styles
from wdm_io.drawing.annotation import Annotated
from wdm_io.formats import xml
from wdm_io.formats.graphml.writing import NAMESPACE, KeyTable, edge_tags, graph_data, graph_tag, key_ids
from wdm_io.raw.document import Data
from wdm_io.raw.field_names import node_claims
from wdm_io.raw.values import text_of


def _is_number(value: Any) -> bool:
    return type(value) is not bool and isinstance(value, int | float) and abs(value) < 3e38


def _is_colour_part(value: Any) -> bool:
    return type(value) is int and 0 <= value <= 255


_COLOUR: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys("rgb", _is_colour_part),
    "color": lambda value: re.fullmatch("#[0-9a-fA-F]{6}", str(value)),
}
# The attributes that Gephi draws from, each with the values that it takes. It drops an edge of weight 0.
_NODE_DRAWING = _COLOUR | dict.fromkeys(("x", "y", "z", "size"), _is_number)
_EDGE_DRAWING = _COLOUR | {"weight": lambda value: _is_number(value) and value != 0}


def gephi_text(graph: Annotated) -> str:
    document, ids = graph.document, key_ids()
    about, sites, edges = graph_data(document), site_rows(graph), edge_rows(graph)
    keys = [KeyTable("graph", [about], ids), KeyTable("node", sites, ids), KeyTable("edge", edges, ids)]
    opening = graph_tag(document)
    # Gephi merges parallel edges unless their labels differ. The schema has no such attribute, so only they get it.
    ends = [
        (e.source, e.target) if '"directed"' in opening else frozenset((e.source, e.target)) for e in document.edges
    ]
    between = Counter(ends)
    labels = (
        f' label="{xml.attribute(str(edge.id))}"' if between[pair] > 1 else ""
        for edge, pair in zip(document.edges, ends, strict=True)
    )
    lines = [
        xml.DECLARATION,
        f'<graphml xmlns="{NAMESPACE}">',
        *(key for table in keys for key in table.declarations()),
    ]
    lines.append(opening + keys[0].data(about))
    for site, row in zip(document.sites, sites, strict=True):
        lines.append(f'<node id="{xml.attribute(site.id)}">{keys[1].data(row)}</node>')
    for tag, label, row in zip(edge_tags(document), labels, edges, strict=True):
        lines.append(f"{tag}{label}>{keys[2].data(row)}</edge>")
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


def site_rows(graph: Annotated) -> list[Data]:
    rows = []
    for site, added, point in zip(graph.document.sites, graph.sites, graph.positions.tolist(), strict=True):
        row = _drawable(graph.merged(site.data, added), _NODE_DRAWING)
        label = site.data.get(node_claims(tuple(site.data)).get("label", ""))
        row["label"] = text_of(label) or site.id
        for name, value in zip("xy", point, strict=True):
            if row.get(name, value) != value:
                row[f"input_{name}"] = row[name]
            row[name] = row[name] if row.get(name) == value and isinstance(row[name], float) else value
        if graph.planned:
            _restyle(row, "size", styles.node_look(added), styles.node_look(site.data))
        rows.append(row)
    return rows


def edge_rows(graph: Annotated) -> list[Data]:
    rows = []
    for edge, added in zip(graph.document.edges, graph.edges, strict=True):
        row = _drawable(graph.merged(edge.data, added), _EDGE_DRAWING)
        if graph.planned:
            earlier = styles.link_look(edge.data) if "wdm_channels" in edge.data else None
            _restyle(row, "weight", styles.link_look(added), earlier)
        rows.append(row)
    return rows


def _drawable(row: Data, drawing: dict[str, Callable[[Any], Any]]) -> Data:
    """A value that Gephi would misread moves to `input_NAME`."""
    for name in [name for name in row if name.lower() in drawing and not drawing[name.lower()](row[name])]:
        value = row.pop(name)
        if not (isinstance(value, float) and math.isnan(value)):
            row[f"input_{name}"] = value
    return row


def _restyle(row: Data, size: str, look: styles.Look, earlier: styles.Look | None) -> None:
    """Give the look where the user chose none."""
    if size not in row or (earlier and row[size] == earlier.size):
        row[size] = look.size
    colour = tuple(row.get(part) for part in "rgb")
    if "color" not in row and (colour == (None, None, None) or (earlier and colour == earlier.colour)):
        row.update(zip("rgb", look.colour, strict=True))
