"""GraphML for yEd: the user's own drawing, with our properties added and nothing moved."""

from collections.abc import Sequence

from wdm_io.drawing import yed_legend
from wdm_io.drawing.annotation import LENGTH, Annotated
from wdm_io.drawing.label_places import Box
from wdm_io.drawing.yed_elements import (
    data_of,
    find_key,
    free_key_ids,
    has_yed_graphics,
    insert,
    key_for,
    remove,
    set_data,
    text_of_file,
)
from wdm_io.drawing.yed_geometry import edge_label_boxes, edge_line, node_box, node_boxes
from wdm_io.drawing.yed_labels import add_labels, is_small, remove_labels
from wdm_io.drawing.yed_styles import Drawn, has_our_links, node_sign, refresh_links, restyle_links, restyle_nodes
from wdm_io.formats import sndlib, xml
from wdm_io.formats.graphml.reading import is_site, members
from wdm_io.formats.graphml.writing import KeyTable, graph_data
from wdm_io.formats.graphml.yed_graphics import LEGEND
from wdm_io.formats.xml import Element
from wdm_io.raw.document import Data, Document
from wdm_io.raw.text import numbered
from wdm_io.raw.values import truth


def annotated_drawing(graph: Annotated, drawing: bytes) -> str:
    document = graph.document
    root = xml.parse(drawing, document.file, [])
    top = next(xml.children(root, "graph"))
    _mend(root)
    legends = _legends(root, top)
    nodes, edges = _with_document_ids(top, document, legends)
    if graph.planned:
        remove_labels(root, edges)
    _remove_earlier(root, graph)
    ids = free_key_ids(root)
    demands = {name: value for name, value in graph_data(document).items() if name == sndlib.DEMANDS}
    edge_rows = _fill_own_lengths(root, edges, graph) if graph.planned else graph.edges
    for domain, elements, rows in (
        ("graph", [top], [demands]),
        ("node", nodes, graph.sites),
        ("edge", edges, edge_rows),
    ):
        keys = KeyTable(domain, rows, ids, has_long=False)
        insert(root, "".join(keys.declarations()), after=("desc", "key"))
        for element, data in zip(elements, keys.each_data(rows), strict=True):
            insert(element, data, after=("desc", "data"))
    if graph.planned:
        _show_plan(root, graph, nodes, edges, legends)
    return text_of_file(root)


def _show_plan(
    root: Element, graph: Annotated, nodes: list[Element], edges: list[Element], legends: list[Element]
) -> None:
    """A drawing that wdm made or coloured shows the new plan. Any other does so only on request, or for losses."""
    document = graph.document
    sites = list(map(Drawn, nodes, (site.data for site in document.sites), graph.sites))
    links = list(map(Drawn, edges, (edge.data for edge in document.edges), graph.edges))
    is_ours = bool(legends) or has_our_links(links)
    every_link = document.colour_drawing or any("wdm_failures" in row for row in graph.edges)
    restyle_nodes(sites, plain=is_ours, every=document.colour_drawing)
    if (is_ours or every_link) and has_yed_graphics(root):
        restyle_links(root, links, every_link)
        earlier = node_box(legends[0]) if legends else None
        for legend in legends:
            _dissolve(legend)
        explain(root, nodes, edges, graph.edges, earlier)
    else:
        refresh_links(links)


def explain(
    root: Element, nodes: Sequence[Element], edges: Sequence[Element], rows: Sequence[Data], earlier: Box | None = None
) -> None:
    """Add the labels of the links and the legend. `earlier` is where a legend has been."""
    top = next(xml.children(root, "graph"))
    labelled = is_small(len(nodes), len(edges)) and add_labels(root, nodes, edges, rows)
    everything = list(members(top, "node"))
    boxes = {node.get("id"): node_box(node) for node in everything}
    drawn = [box for node in everything for box in node_boxes(node)]
    for edge in edges:
        line = edge_line(edge, boxes)
        drawn += [*edge_label_boxes(edge, line), *(Box.around(bend, 0) for bend in line[1:-1])]
    entries = yed_legend.entries(map(node_sign, nodes), rows, labelled)
    (name,) = numbered([LEGEND], map(str, boxes))
    keys = key_for(root, "node", LEGEND), key_for(root, "node", "nodegraphics")
    legend = yed_legend.legend_node(name, entries, yed_legend.legend_box(entries, drawn, earlier), *keys)
    insert(top, legend, after=("desc", "data", "node"))


def _legends(root: Element, top: Element) -> list[Element]:
    if (key := find_key(root, "node", LEGEND)) is None:
        return []
    marks = ((node, data_of(node, key.get("id", ""))) for node in members(top, "node"))
    return [node for node, items in marks if any(truth(xml.text_in(item)) for item in items)]


def _dissolve(legend: Element) -> None:
    """What the user has dropped into it stays."""
    for member in list(xml.children(xml.child(legend, "graph"))):
        if xml.local_name(member) in ("node", "edge"):
            legend.addprevious(member)
    remove(legend)


def _with_document_ids(top: Element, document: Document, legends: list[Element]) -> tuple[list[Element], list[Element]]:
    """The elements of the sites and of the edges, which get back the ids that yEd took from them."""
    edges = list(members(top, "edge"))
    ends = {xml.decoded(edge.get(end, "")) for edge in edges for end in ("source", "target")}
    kinds = [(node, is_site(node, ends) and node not in legends) for node in members(top, "node")]
    nodes, groups = ([node for node, kind in kinds if kind == wanted] for wanted in (True, False))
    ids = [site.id for site in document.sites]
    ids += numbered((xml.decoded(group.get("id", "")) for group in groups), ids)
    for element, name in zip(nodes + groups, ids, strict=True):
        element.set("id", xml.encoded(name))
    for element, edge in zip(edges, document.edges, strict=True):
        element.attrib.update({"source": xml.encoded(edge.source), "target": xml.encoded(edge.target)})
        if element.get("id"):
            element.set("id", xml.encoded(str(edge.id)))
    return nodes, edges


def _mend(root: Element) -> None:
    """Two slips of old writers, which the schemas refuse."""
    for key in xml.children(root, "key"):
        if key.get("attr.type") == "integer":
            key.set("attr.type", "int")
    for nested in root.iter("{*}graph"):
        if nested.get("id") == "":
            del nested.attrib["id"]


def _remove_earlier(root: Element, graph: Annotated) -> None:
    names = {key: key.get("attr.name", "") for key in xml.children(root, "key")}
    keys = [key for key, name in names.items() if graph.replaces(name) or name == sndlib.DEMANDS]
    ids = {key.get("id") for key in keys}
    for element in (*keys, *(item for item in root.iter("{*}data") if item.get("key") in ids)):
        remove(element)


def _fill_own_lengths(root: Element, elements: list[Element], graph: Annotated) -> list[Data]:
    """Computed lengths go to the drawing's own property for lengths, if any. Returns what is left for each edge."""
    key = find_key(root, "edge", LENGTH)
    if key is None:
        return graph.edges
    for element, edge, added in zip(elements, graph.document.edges, graph.edges, strict=True):
        # Reading has dropped a length that an earlier plan computed. Left here alone, it would count as stated.
        if LENGTH in added or LENGTH not in edge.data:
            set_data(element, key.get("id", ""), str(added.get(LENGTH, "")))
        if LENGTH in added and key.get("attr.type") in ("int", "long"):
            key.set("attr.type", "double")
    return [{name: value for name, value in added.items() if name != LENGTH} for added in graph.edges]
