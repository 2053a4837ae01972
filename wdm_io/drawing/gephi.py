"""Plain GraphML, with what Gephi draws from and without what its importer trips over."""

import math
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from wdm_io.drawing import styles
from wdm_io.drawing.annotation import Annotated
from wdm_io.drawing.elements import parallel_edges, site_label
from wdm_io.drawing.gephi_sizes import set_sizes
from wdm_io.formats import xml
from wdm_io.formats.graphml.writing import (
    NAMESPACE,
    KeyTable,
    edge_tags,
    graph_data,
    graph_tag,
    in_pieces,
    key_ids,
    node_tags,
)
from wdm_io.raw.document import Data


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
_DRAWING = {"node": _NODE_DRAWING, "edge": _EDGE_DRAWING}


def gephi_text(graph: Annotated) -> str:
    return "".join(gephi_pieces(graph))


def gephi_pieces(graph: Annotated) -> Iterator[str]:
    return in_pieces(_lines(graph))


def _lines(graph: Annotated) -> Iterator[str]:
    document, ids = graph.document, key_ids()
    about, sites, edges = graph_data(document), site_rows(graph), edge_rows(graph)
    keys = [KeyTable("graph", [about], ids), KeyTable("node", sites, ids), KeyTable("edge", edges, ids)]
    opening = graph_tag(document)
    yield from (xml.DECLARATION, f'<graphml xmlns="{NAMESPACE}">')
    yield from (key for table in keys for key in table.declarations())
    yield opening + keys[0].data(about)
    for tag, data in zip(node_tags(document), keys[1].each_data(sites), strict=True):
        yield f"{tag}{data}</node>"
    # Gephi merges parallel edges unless their labels differ. The schema has no such attribute, so only they get it.
    parallel = {index for bundle in parallel_edges(document, '"directed"' in opening) for index in bundle}
    for index, (tag, data) in enumerate(zip(edge_tags(document), keys[2].each_data(edges), strict=True)):
        label = f' label="{xml.attribute(str(document.edges[index].id))}"' if index in parallel else ""
        yield f"{tag}{label}>{data}</edge>"
    yield from ("</graph>", "</graphml>")


def site_rows(graph: Annotated) -> list[Data]:
    rows = []
    for site, added, point in zip(graph.document.sites, graph.sites, graph.positions.tolist(), strict=True):
        row = _drawable(graph.merged(site.data, added), "node")
        row["label"] = site_label(site)
        for name, value in zip("xy", point, strict=False):
            if row.get(name, value) != value:
                row[f"input_{name}"] = row[name]
            row[name] = row[name] if row.get(name) == value and isinstance(row[name], float) else value
        rows.append(row)
    if graph.planned:
        set_sizes(graph, rows)
        for row, site, added in zip(rows, graph.document.sites, graph.sites, strict=True):
            _recolour(row, styles.node_look(added), styles.node_look(site.data))
    return rows


def edge_rows(graph: Annotated) -> list[Data]:
    rows = []
    for edge, added in zip(graph.document.edges, graph.edges, strict=True):
        row = _drawable(graph.merged(edge.data, added), "edge")
        if graph.planned:
            look, earlier = (
                styles.link_look(added),
                styles.link_look(edge.data) if "wdm_channels" in edge.data else None,
            )
            if "weight" not in row or (earlier and row["weight"] == earlier.size):
                row["weight"] = look.size
            _recolour(row, look, earlier)
        rows.append(row)
    return rows


def _drawable(row: Data, domain: str) -> Data:
    """A value that Gephi would misread moves to `input_NAME`."""
    for name in _drawn_from(tuple(row), domain):
        if not _DRAWING[domain][name.lower()](row[name]):
            value = row.pop(name)
            if not (isinstance(value, float) and math.isnan(value)):
                row[f"input_{name}"] = value
    return row


@lru_cache(256)
def _drawn_from(names: tuple[str, ...], domain: str) -> list[str]:
    return [name for name in names if name.lower() in _DRAWING[domain]]


def _recolour(row: Data, look: styles.Look, earlier: styles.Look | None) -> None:
    """Give the colour where the user chose none."""
    colour = row.get("r"), row.get("g"), row.get("b")
    if "color" not in row and (colour == (None, None, None) or (earlier and colour == earlier.colour)):
        row["r"], row["g"], row["b"] = look.colour
