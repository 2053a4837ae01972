"""GraphML for yEd: a new drawing of a network that came without one."""

import math
from collections import Counter

import numpy as np

from wdm_algos.model import Array
from wdm_io.drawing import styles
from wdm_io.drawing.annotation import Annotated
from wdm_io.drawing.layout import readable
from wdm_io.drawing.yed_update import annotated_drawing
from wdm_io.formats import xml
from wdm_io.formats.graphml.writing import NAMESPACE, KeyTable, edge_tags, graph_data, graph_tag, key_ids
from wdm_io.formats.graphml.yed_graphics import described, plain
from wdm_io.raw.document import Data, Document
from wdm_io.raw.field_names import node_claims
from wdm_io.raw.values import text_of

_OPENING = (
    f'<graphml xmlns="{NAMESPACE}" xmlns:y="http://www.yworks.com/xml/graphml"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    f' xsi:schemaLocation="{NAMESPACE} http://www.yworks.com/xml/schema/graphml/1.1/ygraphml.xsd">'
)
_GRAPHICS_KEYS = (
    '<key id="ng" for="node" yfiles.type="nodegraphics"/>',
    '<key id="eg" for="edge" yfiles.type="edgegraphics"/>',
)
_BEND = 14.0  # between parallel edges


def yed_text(graph: Annotated) -> str:
    """The user's own drawing with our properties added, or else a new one."""
    document, ids = graph.document, key_ids()
    if document.drawing:
        return annotated_drawing(graph, document.drawing)
    about = graph_data(document)
    sites = [graph.merged(site.data, added) for site, added in zip(document.sites, graph.sites, strict=True)]
    edges = [graph.merged(edge.data, added) for edge, added in zip(document.edges, graph.edges, strict=True)]
    for row in (*sites, *edges):
        if description := described(text_of(row.get("description")), row):
            row["description"] = description
    keys = [
        KeyTable(domain, rows, ids, False) for domain, rows in (("graph", [about]), ("node", sites), ("edge", edges))
    ]
    lines = [xml.DECLARATION, _OPENING, *(key for table in keys for key in table.declarations()), *_GRAPHICS_KEYS]
    lines.append(graph_tag(document) + keys[0].data(about))
    points = readable(graph.positions) * (1, -1)
    points -= points.min(axis=0, initial=0)
    for site, row, (x, y) in zip(document.sites, sites, points.tolist(), strict=True):
        shape = _shape(site.id, row, x, y)
        lines.append(f'<node id="{xml.attribute(site.id)}">{keys[1].data(row)}<data key="ng">{shape}</data></node>')
    for tag, row, bend in zip(edge_tags(document), edges, _bends(document, points), strict=True):
        lines.append(f'{tag}>{keys[2].data(row)}<data key="eg">{_line(row, bend)}</data></edge>')
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


def _shape(name: str, row: Data, x: float, y: float) -> str:
    """A circle with its name below, or a diamond where it has converters."""
    look = styles.node_look(row)
    label = plain(text_of(row.get(node_claims(tuple(row)).get("label", ""))) or name)
    size = 10 + look.size
    return (
        f'<y:ShapeNode><y:Geometry x="{x - size / 2:.1f}" y="{y - size / 2:.1f}" width="{size}" height="{size}"/>'
        f'<y:Fill color="{look.hex}" transparent="false"/><y:BorderStyle color="#404040" type="line" width="1.0"/>'
        f'<y:NodeLabel modelName="sides" modelPosition="s">{xml.content(label)}</y:NodeLabel>'
        f'<y:Shape type="{styles.node_shape(row)}"/></y:ShapeNode>'
    )


def _line(row: Data, bend: str) -> str:
    look = styles.link_look(row)
    return (
        f'<y:PolyLineEdge><y:Path sx="0.0" sy="0.0" tx="0.0" ty="0.0">{bend}</y:Path>'
        f'<y:LineStyle color="{look.hex}" type="line" width="{look.size}"/>'
        '<y:Arrows source="none" target="none"/><y:BendStyle smoothed="true"/></y:PolyLineEdge>'
    )


def _bends(document: Document, points: Array) -> list[str]:
    """A point in the middle of each parallel edge, so that they do not hide each other."""
    index = {site.id: number for number, site in enumerate(document.sites)}
    pairs = [tuple(sorted((index[edge.source], index[edge.target]))) for edge in document.edges]
    total, seen, bends = Counter(pairs), Counter[tuple[int, ...]](), []
    for pair in pairs:
        if total[pair] == 1 or pair[0] == pair[1]:
            bends.append("")
            continue
        first, second = points[list(pair)]
        across = np.array([first[1] - second[1], second[0] - first[0]]) / math.dist(first, second)
        x, y = (first + second) / 2 + across * _BEND * (seen[pair] - (total[pair] - 1) / 2)
        seen[pair] += 1
        bends.append(f'<y:Point x="{x:.1f}" y="{y:.1f}"/>')
    return bends
