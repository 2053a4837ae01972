"""GraphML for yEd: a new drawing of a network that came without one."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from wdm_algos.model import Array
from wdm_io.drawing import styles, yed_legend
from wdm_io.drawing.annotation import Annotated, with_lasting_ids
from wdm_io.drawing.elements import parallel_edges, site_label
from wdm_io.drawing.label_places import Box
from wdm_io.drawing.layout import GAP, readable
from wdm_io.drawing.yed_elements import Y_NAMESPACE, parse_own, text_of_file
from wdm_io.drawing.yed_labels import is_small
from wdm_io.drawing.yed_styles import BORDER
from wdm_io.drawing.yed_update import annotated_drawing, explain
from wdm_io.formats import xml
from wdm_io.formats.graphml.writing import (
    NAMESPACE,
    KeyTable,
    edge_tags,
    escaped,
    graph_data,
    graph_tag,
    in_pieces,
    key_ids,
    node_tags,
)
from wdm_io.formats.graphml.yed_graphics import LEGEND, described, plain
from wdm_io.raw.document import Data, Document
from wdm_io.raw.text import numbered
from wdm_io.raw.values import text_of

_OPENING = (
    f'<graphml xmlns="{NAMESPACE}" xmlns:y="{Y_NAMESPACE}"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    f' xsi:schemaLocation="{NAMESPACE} http://www.yworks.com/xml/schema/graphml/1.1/ygraphml.xsd">'
)
_GRAPHICS_KEYS = (
    '<key id="ng" for="node" yfiles.type="nodegraphics"/>',
    '<key id="eg" for="edge" yfiles.type="edgegraphics"/>',
)
_LEGEND_KEY = f'<key id="lg" for="node" attr.name="{LEGEND}" attr.type="string"/>'
_ROOM_FOR_LABELS = 1.8  # a small network is drawn so much larger
_BEND = 14.0  # between parallel edges
_IDLE = described("", {"wdm_channels": 0})  # made once, since a large network may have little else


def yed_text(graph: Annotated) -> str:
    return "".join(yed_pieces(graph))


def yed_pieces(graph: Annotated) -> Iterable[str]:
    """The user's own drawing with our properties added, or else a new one."""
    graph, drawing = with_lasting_ids(graph), graph.document.drawing
    if drawing:
        return [annotated_drawing(graph, drawing)]
    document = graph.document
    rows = [graph.merged(edge.data, added) for edge, added in zip(document.edges, graph.edges, strict=True)]
    # A plan's network.graphml that is converted shows its plan too.
    shows_plan, points = any("wdm_channels" in row for row in rows), readable(graph.positions) * (1, -1)
    points -= points.min(axis=0, initial=0)
    if not is_small(len(document.sites), len(rows)):
        return in_pieces(_lines(graph, rows, points, with_legend=shows_plan))
    pieces = in_pieces(_lines(graph, rows, points * _ROOM_FOR_LABELS, with_legend=False))
    if not shows_plan:
        return pieces
    root = parse_own("".join(pieces))
    explain(root, list(root.iter("{*}node")), list(root.iter("{*}edge")), rows)
    return [text_of_file(root)]


def _lines(graph: Annotated, rows: list[Data], points: Array, with_legend: bool) -> Iterator[str]:
    document, ids = graph.document, key_ids()
    about = graph_data(document)
    sites = [
        _described(graph.merged(site.data, added)) for site, added in zip(document.sites, graph.sites, strict=True)
    ]
    edges = list(map(_described, rows))
    keys = [
        KeyTable(domain, rows, ids, False) for domain, rows in (("graph", [about]), ("node", sites), ("edge", edges))
    ]
    yield from (xml.DECLARATION, _OPENING, *(key for table in keys for key in table.declarations()), *_GRAPHICS_KEYS)
    if with_legend:
        yield _LEGEND_KEY
    yield graph_tag(document) + keys[0].data(about)
    labels = escaped([plain(site_label(site)) for site in document.sites], xml.content)
    shapes = map(_shape, labels, sites, *points.T.tolist())
    for tag, data, shape in zip(node_tags(document), keys[1].each_data(sites), shapes, strict=True):
        yield f'{tag}{data}<data key="ng">{shape}</data></node>'
    if with_legend:
        yield _legend(document, sites, edges, points)
    bends = _bends(document, points)
    for tag, row, data, bend in zip(edge_tags(document), edges, keys[2].each_data(edges), bends, strict=True):
        yield f'{tag}>{data}<data key="eg">{_line(styles.link_look(row), bend)}</data></edge>'
    yield from ("</graph>", "</graphml>")


def _legend(document: Document, sites: list[Data], edges: list[Data], points: Array) -> str:
    """That of a large network, whose file is never held as a tree."""
    signs = ((styles.node_look(row).hex, styles.node_shape(row)) for row in sites)
    entries = yed_legend.entries(signs, edges, labelled=False)
    box = yed_legend.legend_box(entries, [Box(*points.min(axis=0), *points.max(axis=0) + GAP)])
    (name,) = numbered([LEGEND], (site.id for site in document.sites))
    return yed_legend.legend_node(name, entries, box, "lg", "ng")


def _described(row: Data) -> Data:
    if "description" in row or row.get("wdm_channels") or row.get("wdm_failures") or "wdm_slot_ghz" in row:
        description = described(text_of(row.get("description")), row)
    else:
        description = _IDLE if "wdm_channels" in row else ""
    if description:
        row["description"] = description
    return row


def _shape(label: str, row: Data, x: float, y: float) -> str:
    """A circle with its name below: a diamond where it has converters, and a hexagon with regenerators."""
    look = styles.node_look(row)
    size = 10 + look.size
    return (
        f'<y:ShapeNode><y:Geometry x="{x - size / 2:.1f}" y="{y - size / 2:.1f}" width="{size}" height="{size}"/>'
        f'<y:Fill color="{look.hex}" transparent="false"/><y:BorderStyle color="{BORDER}" type="line" width="1.0"/>'
        f'<y:NodeLabel backgroundColor="#FFFFFF" modelName="sides" modelPosition="s">{label}</y:NodeLabel>'
        f'<y:Shape type="{styles.node_shape(row)}"/></y:ShapeNode>'
    )


@lru_cache(256)
def _line(look: styles.Look, bend: str) -> str:
    return (
        f'<y:PolyLineEdge><y:Path sx="0.0" sy="0.0" tx="0.0" ty="0.0">{bend}</y:Path>'
        f'<y:LineStyle color="{look.hex}" type="line" width="{look.size}"/>'
        '<y:Arrows source="none" target="none"/><y:BendStyle smoothed="true"/></y:PolyLineEdge>'
    )


def _bends(document: Document, points: Array) -> list[str]:
    """A point in the middle of each parallel edge, so that they do not hide each other."""
    index = {site.id: number for number, site in enumerate(document.sites)}
    bends = [""] * len(document.edges)
    for bundle in parallel_edges(document):
        edge = document.edges[bundle[0]]
        if edge.source == edge.target:
            continue
        first, second = (complex(*points[end]) for end in sorted((index[edge.source], index[edge.target])))
        across = 1j * (second - first) / abs(second - first)
        for rank, member in enumerate(bundle):
            bend = (first + second) / 2 + across * _BEND * (rank - (len(bundle) - 1) / 2)
            bends[member] = f'<y:Point x="{bend.real:.1f}" y="{bend.imag:.1f}"/>'
    return bends
