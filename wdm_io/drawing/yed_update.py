"""GraphML for yEd: the user's own drawing, with our properties added and nothing moved."""

from lxml import etree

from wdm_io.drawing import styles
from wdm_io.drawing.annotation import LENGTH, Annotated
from wdm_io.formats import sndlib, xml
from wdm_io.formats.graphml.reading import is_site, members
from wdm_io.formats.graphml.writing import KeyTable, graph_data, key_ids
from wdm_io.formats.graphml.yed_graphics import described, graphics, link_description
from wdm_io.formats.xml import Element
from wdm_io.raw.document import Data, Document
from wdm_io.raw.text import numbered
from wdm_io.raw.values import text_of


def annotated_drawing(graph: Annotated, drawing: bytes) -> str:
    document = graph.document
    root = xml.parse(drawing, document.file, [])
    top = next(xml.children(root, "graph"))
    _mend(root)
    _remove_earlier(root, graph)
    nodes, edges = _with_document_ids(top, document)
    taken = {key.get("id", "").lower() for key in xml.children(root, "key")}
    ids = (name for name in key_ids("wdm") if name not in taken)
    demands = {name: value for name, value in graph_data(document).items() if name == sndlib.DEMANDS}
    edge_rows = _fill_own_lengths(root, edges, graph) if graph.planned else graph.edges
    for domain, elements, rows in (
        ("graph", [top], [demands]),
        ("node", nodes, graph.sites),
        ("edge", edges, edge_rows),
    ):
        keys = KeyTable(domain, rows, ids, has_long=False)
        _insert(root, "".join(keys.declarations()), after=("desc", "key"))
        for element, data in zip(elements, keys.each_data(rows), strict=True):
            _insert(element, data, after=("desc", "data"))
    if graph.planned:
        for element, site, added in zip(nodes, document.sites, graph.sites, strict=True):
            _refresh_node(element, site.data, added)
        for element, edge, added in zip(edges, document.edges, graph.edges, strict=True):
            _refresh_edge(element, edge.data, added)
    return f"{xml.DECLARATION}\n{etree.tostring(root, encoding='unicode')}\n"


def _with_document_ids(top: Element, document: Document) -> tuple[list[Element], list[Element]]:
    """The elements of the sites and of the edges, which get back the ids that yEd took from them."""
    edges = list(members(top, "edge"))
    ends = {xml.decoded(edge.get(end, "")) for edge in edges for end in ("source", "target")}
    nodes, groups = ([node for node in members(top, "node") if is_site(node, ends) == kind] for kind in (True, False))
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
        if (parent := element.getparent()) is not None:
            parent.remove(element)


def _fill_own_lengths(root: Element, elements: list[Element], graph: Annotated) -> list[Data]:
    """Computed lengths go to the drawing's own property for lengths, if any. Returns what is left for each edge."""
    keys = (key for key in xml.children(root, "key") if key.get("for", "all") in ("edge", "all"))
    key = next((key for key in keys if key.get("attr.name", key.get("id")) == LENGTH), None)
    if key is None:
        return graph.edges
    for element, edge, added in zip(elements, graph.document.edges, graph.edges, strict=True):
        # Reading has dropped a length that an earlier plan computed. Left here alone, it would count as stated.
        if LENGTH in added or LENGTH not in edge.data:
            for item in [item for item in xml.children(element, "data") if item.get("key") == key.get("id")]:
                element.remove(item)
        if LENGTH in added:
            data = f'<data key="{xml.attribute(key.get("id", ""))}">{added[LENGTH]}</data>'
            _insert(element, data, after=("desc", "data"))
            if key.get("attr.type") in ("int", "long"):
                key.set("attr.type", "double")
    return [{name: value for name, value in added.items() if name != LENGTH} for added in graph.edges]


def _insert(parent: Element, text: str, after: tuple[str, ...]) -> None:
    """Put elements behind the leading children of these names, as the schema orders them."""
    namespace = xml.attribute(etree.QName(parent).namespace or "")
    later = (
        index for index, item in enumerate(parent) if isinstance(item.tag, str) and xml.local_name(item) not in after
    )
    at = next(later, len(parent))
    for offset, element in enumerate(etree.fromstring(f'<new xmlns="{namespace}">{text}</new>', _PARSER)):
        element.tail = parent.text
        parent.insert(at + offset, element)


def _refresh_node(element: Element, earlier: Data, now: Data) -> None:
    """A node that still has the colour and shape of an earlier plan gets those of this one."""
    for fill in graphics(element, "Fill")[:1]:
        if fill.get("color") == styles.node_look(earlier).hex:
            fill.set("color", styles.node_look(now).hex)
            for shape in graphics(element, "Shape")[:1]:
                if shape.get("type") == styles.node_shape(earlier):
                    shape.set("type", styles.node_shape(now))


def _refresh_edge(element: Element, earlier: Data, now: Data) -> None:
    was, look = styles.link_look(earlier), styles.link_look(now)
    for line in graphics(element, "LineStyle")[:1]:
        if (line.get("color"), line.get("width")) == (was.hex, str(was.size)):
            line.attrib.update({"color": look.hex, "width": str(look.size)})
    own = text_of(earlier.get("description"))
    for item in xml.children(element, "data") if link_description(earlier) else ():
        if not len(item) and xml.text_in(item) == described(own, earlier):
            item.text = xml.encoded(described(own, now))


_PARSER = etree.XMLParser(huge_tree=True, resolve_entities=False)
