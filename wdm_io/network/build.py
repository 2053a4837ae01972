"""From a `Document` to the `Network` that it describes."""

import math
from pathlib import PurePath
from typing import Any

from wdm_algos.errors import InputError
from wdm_algos.model import Link, Network, Node
from wdm_io.network.link_fields import link_fields, merge_twins
from wdm_io.network.twins import group_edges, name_edges
from wdm_io.raw import limits
from wdm_io.raw.document import Document, Edge, Site
from wdm_io.raw.field_names import node_claims
from wdm_io.raw.text import counted, quoted, some, suggestion
from wdm_io.raw.values import is_missing, located, on_earth, plain_number, text_of

EARTH_RADIUS_KM = 6371.0088


def build_network(document: Document) -> Network:
    """The network, which keeps the document. What was assumed on the way joins the document's notes."""
    limits.NODES.check(len(document.sites), document.file)
    limits.LINKS.check(len(document.edges), document.file)
    nodes = tuple(map(_node, document.sites))
    _note_stray_coordinates(document, nodes)
    index = _node_index(document)
    name_edges(document.edges)
    document.edge_links = [None] * len(document.edges)
    links: list[Link] = []
    widest = 0
    for name, members in group_edges(document.edges, document.notes).items():
        for member in members:
            document.edge_links[member] = len(links)
        links.append(_link(name, [document.edges[member] for member in members], nodes, index, document.file))
        if (width := max(links[-1].wavelengths[-1:] + links[-1].reserved[-1:], default=0)) > widest:
            widest = width
            limits.GRID.check(widest * len(document.edges), document.file, document.edges[members[0]].place)
    name = text_of(document.data.get("name") or document.data.get("label")) or PurePath(document.file).stem
    return Network(nodes, tuple(links), name, document.data, document)


def great_circle_km(first: Node, second: Node) -> float | None:
    if first.longitude is None or first.latitude is None or second.longitude is None or second.latitude is None:
        return None
    east, north, other_north = map(math.radians, (second.longitude - first.longitude, first.latitude, second.latitude))
    half = math.sin((other_north - north) / 2) ** 2 + math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
    return round(2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(half))), 3)


def _node(site: Site) -> Node:
    names = node_claims(tuple(site.data))
    values = {field: site.data[name] for field, name in names.items()}
    place = _point(values, "longitude", "latitude")
    drawn = _point(values, "x", "y")
    if not drawn and (pixel := _point(values, "pixel_x", "pixel_y")):
        drawn = pixel[0], -pixel[1]
    longitude, latitude = place if place and on_earth(*place) else (None, None)
    x, y = drawn or (None, None)
    others = {name: value for name, value in site.data.items() if name not in names.values()}
    return Node(site.id, text_of(values.get("label")) or None, longitude, latitude, x, y, others)


def _point(values: dict[str, Any], *fields: str) -> tuple[float, float] | None:
    if any(field not in values for field in fields):
        return None
    first, second = (plain_number(str(values[field]).replace(",", ".")) for field in fields)
    return None if first is None or second is None else (float(first), float(second))


def _note_stray_coordinates(document: Document, nodes: tuple[Node, ...]) -> None:
    stray = [
        node.id
        for site, node in zip(document.sites, nodes, strict=True)
        if node.latitude is None and not is_missing(site.data.get(node_claims(tuple(site.data)).get("latitude", "")))
    ]
    if stray:
        what = counted(len(stray), "node")
        document.notes.append(f"The coordinates of {what} are no degrees on Earth, and are not used: {some(stray)}.")


def _node_index(document: Document) -> dict[str, int]:
    index: dict[str, int] = {}
    for number, site in enumerate(document.sites):
        if index.setdefault(site.id, number) != number:
            cause = f"a second node has the id {quoted(site.id)}"
            raise InputError(cause, "Give each node an id of its own.", document.file, site.place)
    for edge in document.edges:
        for end in (edge.source, edge.target):
            if end not in index:
                cure = suggestion(end, index) or "Add the node, or remove the link."
                raise InputError(f"a link ends at {quoted(end)}, which is no node", cure, document.file, edge.place)
    return index


def _link(name: str, edges: list[Edge], nodes: tuple[Node, ...], index: dict[str, int], file: str) -> Link:
    fields: dict[str, Any] = {}
    for edge in edges:
        with located(file, edge.place):
            fields = merge_twins(fields, link_fields(edge.data)) if fields else link_fields(edge.data)
    source, target = index[edges[0].source], index[edges[0].target]
    if "length_km" not in fields:
        fields["length_km"] = great_circle_km(nodes[source], nodes[target])
    return Link(name, source, target, **fields)
