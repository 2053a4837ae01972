"""SNDlib's XML format for networks and demand matrices."""

from collections.abc import Iterator

from wdm_algos.errors import InputError
from wdm_io.formats import sndlib, xml
from wdm_io.formats.leftovers import Leftovers
from wdm_io.formats.xml import Element
from wdm_io.raw.document import SNDLIB_XML, Data, Document, Edge, Site
from wdm_io.raw.ledger import Unread
from wdm_io.raw.values import located

_COSTS = {"routingCost": "routing_cost", "setupCost": "setup_cost"}
_DEMAND_TEXTS = {"routingUnit": "routing_unit", "demandValue": "value", "maxPathLength": "max_path_length"}
_TAGS = {name: tag for tag, name in (_COSTS | _DEMAND_TEXTS).items()}


def read_sndlib_xml(root: Element, file: str, notes: list[str]) -> Document:
    structure = xml.child(root, "networkStructure")
    nodes, links = xml.child(structure, "nodes"), xml.child(structure, "links")
    if nodes is None:
        raise InputError("no <nodes> in <networkStructure>", "Give an SNDlib network or demand matrix.", file)
    kind = "geographical" if nodes.get("coordinatesType", "").strip().lower() == "geographical" else "pixel"
    data: Data = {sndlib.VERSION: root.get("version", "1.0"), sndlib.COORDINATES: kind}
    data |= {sndlib.PREFIX + name: xml.text_in(item) for name, item in _parts(xml.child(root, "meta")).items()}
    document = Document(file, SNDLIB_XML, [], [], data=data, notes=notes)
    for element in xml.children(nodes, "node"):
        with located(file, xml.place_of(element)):
            document.sites.append(_site(element, kind))
    for element in xml.children(links, "link"):
        with located(file, xml.place_of(element)):
            document.edges.append(_link(element))
    for element in xml.children(xml.child(root, "demands"), "demand"):
        with located(file, xml.place_of(element)):
            document.demands.append(_demand(element))
    sndlib.check_link_ids(document.edges, file)
    document.left_unread = _left_unread(root, file)
    return document


def _left_unread(root: Element, file: str) -> list[Unread]:
    """The further children of a node or link become its attributes, and reach the ledger as such."""
    left, structure = Leftovers(file), xml.child(root, "networkStructure")
    left.add_xml(root, ("version",), ("meta", "networkStructure", "demands"), "network")
    left.add_xml(structure, (), ("nodes", "links"), "network")
    for parent, tag, of in ((structure, "node", "nodes"), (structure, "link", "links"), (root, "demand", "services")):
        listed = xml.child(parent, f"{tag}s")
        left.add_xml(listed, ("coordinatesType",), (tag,), of)
        for element in xml.children(listed, tag):
            read = ("source", "target", "admissiblePaths", *_DEMAND_TEXTS) if tag == "demand" else None
            left.add_xml(element, ("id",), read, of)
    return left.entries()


def sndlib_xml_text(document: Document) -> str:
    """The XML of a document that `sndlib_export` has fitted to the format."""
    meta = {name.removeprefix(sndlib.PREFIX): value for name, value in document.data.items()}
    meta_lines = [_leaf(name, value) for name, value in meta.items() if name in sndlib.META]
    nodes = [line for site in document.sites for line in _site_lines(site)]
    links = [line for edge in document.edges for line in _edge_lines("link", edge, _link_lines(edge.data))]
    demands = [line for edge in document.demands for line in _edge_lines("demand", edge, _demand_lines(edge.data))]
    structure = [*nested("nodes", nodes, coordinatesType=meta["coordinates"]), *nested("links", links)]
    body = [*(nested("meta", meta_lines) if meta_lines else ()), *nested("networkStructure", structure)]
    body += nested("demands", demands)
    network = nested("network", body, xmlns="http://sndlib.zib.de/network", version=str(meta.get("version", "1.0")))
    return "\n".join([xml.DECLARATION, *network, ""])


def nested(tag: str, lines: list[str], **attributes: str) -> list[str]:
    opening = "".join(f' {name}="{xml.attribute(value)}"' for name, value in attributes.items())
    return [f"<{tag}{opening}>", *(f" {line}" for line in lines), f"</{tag}>"]


def _parts(element: Element | None) -> dict[str, Element]:
    return {xml.local_name(part): part for part in xml.children(element)}


def _text(parts: dict[str, Element], name: str) -> str:
    """Take a child's text out of the parts."""
    if name not in parts or not (text := xml.text_in(parts.pop(name)).strip()):
        raise InputError(f"<{name}> is missing or empty", "Add it.")
    return text


def _numbers(element: Element, *names: str) -> list[float]:
    parts = _parts(element)
    return [sndlib.number(_text(parts, name), name) for name in names]


def _id(element: Element) -> str | None:
    return element.get("id", "").strip() or None


def _site(element: Element, kind: str) -> Site:
    if not (name := _id(element)):
        raise InputError("this <node> has no id", 'Add id="...".')
    data: Data = {}
    for tag, part in _parts(element).items():
        if tag == "coordinates":
            data.update(zip(sndlib.COORDINATE_NAMES[kind], _numbers(part, "x", "y"), strict=True))
        else:
            data[tag] = xml.text_in(part).strip()
    return Site(name, data, xml.place_of(element))


def _link(element: Element) -> Edge:
    parts = _parts(element)
    edge = Edge(_id(element), _text(parts, "source"), _text(parts, "target"), {}, xml.place_of(element), one_way=True)
    for tag, part in parts.items():
        if tag in _COSTS:
            edge.data[_COSTS[tag]] = sndlib.number(xml.text_in(part), tag)
        elif tag == "preInstalledModule":
            edge.data["preinstalled_capacity"], edge.data["preinstalled_cost"] = _numbers(part, "capacity", "cost")
        elif tag == "additionalModules":
            modules = (_numbers(module, "capacity", "cost") for module in xml.children(part))
            edge.data[sndlib.MODULES] = ";".join(f"{capacity!s}:{cost!s}" for capacity, cost in modules)
        else:
            edge.data[tag] = xml.text_in(part).strip()
    return edge


def _demand(element: Element) -> Edge:
    parts = _parts(element)
    source, target = _text(parts, "source"), _text(parts, "target")
    texts: Data = {}
    for tag, part in parts.items():
        if tag in _DEMAND_TEXTS:
            texts[_DEMAND_TEXTS[tag]] = xml.text_in(part).strip()
        elif tag == "admissiblePaths":
            texts["admissible_paths"] = [
                (_id(path) or "P", [xml.text_in(link).strip() for link in xml.children(path)])
                for path in xml.children(part)
            ]
    return Edge(_id(element), source, target, sndlib.demand_data(texts), xml.place_of(element))


def _leaf(tag: str, value: object) -> str:
    return f"<{tag}>{xml.attribute(str(value))}</{tag}>"


def _site_lines(site: Site) -> list[str]:
    point = [_leaf(tag, value) for tag, value in zip("xy", site.data.values(), strict=False)]
    return nested("node", nested("coordinates", point) if point else [], id=site.id)


def _edge_lines(tag: str, edge: Edge, lines: Iterator[str]) -> list[str]:
    return nested(tag, [_leaf("source", edge.source), _leaf("target", edge.target), *lines], id=str(edge.id))


def _module_lines(tag: str, capacity: object, cost: object) -> list[str]:
    return nested(tag, [_leaf("capacity", capacity), _leaf("cost", cost)])


def _link_lines(data: Data) -> Iterator[str]:
    for name, value in data.items():
        if name in _TAGS:
            yield _leaf(_TAGS[name], value)
        elif name == "preinstalled_capacity":
            yield from _module_lines("preInstalledModule", value, data.get("preinstalled_cost", 0.0))
        elif name == sndlib.MODULES and value:
            modules = (_module_lines("addModule", *module.split(":")) for module in value.split(";"))
            yield from nested("additionalModules", [line for lines in modules for line in lines])


def _demand_lines(data: Data) -> Iterator[str]:
    for name, value in data.items():
        if name in _TAGS:
            yield _leaf(_TAGS[name], value)
        elif name == "admissible_paths" and value:
            paths = (
                nested("admissiblePath", [_leaf("linkId", link) for link in links], id=path) for path, links in value
            )
            yield from nested("admissiblePaths", [line for lines in paths for line in lines])
