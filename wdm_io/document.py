"""A network file as it stands, whatever its format. Readers make a `Document` and writers take one."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

from wdm_algos.model import Network
from wdm_io.text import join_names, ranges_text

Data: TypeAlias = dict[str, Any]  # by attribute name, in the file's order

GRAPHML, YED, SNDLIB_XML, SNDLIB_NATIVE = "GraphML", "yEd GraphML", "SNDlib XML", "SNDlib native"


@dataclass(slots=True)
class Site:
    id: str
    data: Data = field(default_factory=dict)
    place: str = ""


@dataclass(slots=True)
class Edge:
    """A link as listed, or a demand. A demand's data are value, routing_unit, max_path_length and admissible_paths."""

    id: str | None
    source: str
    target: str
    data: Data = field(default_factory=dict)
    place: str = ""
    one_way: bool = False  # it may be one direction of a link, with a twin for the other


@dataclass(repr=False)
class Document:
    file: str
    format: str
    sites: list[Site]
    edges: list[Edge]
    demands: list[Edge] = field(default_factory=list)
    data: Data = field(default_factory=dict)
    directed: bool = False
    drawing: bytes | None = None  # the whole file, where yEd drew it
    notes: list[str] = field(default_factory=list)
    # Known once a network is built from it: the link of each edge, or None for a loop.
    edge_links: list[int | None] = field(default_factory=list)

    @property
    def is_sndlib(self) -> bool:
        return self.format in (SNDLIB_XML, SNDLIB_NATIVE)


def stated(data: Data) -> Data:
    return {name: value for name, value in data.items() if value is not None and value != ""}


def replace_value(data: Data, name: str, value: Any) -> None:
    """Set an attribute, and keep a different value that it had as `input_NAME`."""
    if data.get(name, value) not in (value, ""):
        data[f"input_{name}"] = data[name]
    data[name] = value


def document_of(network: Network) -> Document:
    """The document from which the network was read, or a new one for a network made by a program."""
    if network.document is not None:
        return network.document
    sites = [
        Site(node.id, stated({name: getattr(node, name) for name in ("label", "longitude", "latitude", "x", "y")}))
        for node in network.nodes
    ]
    for site, node in zip(sites, network.nodes, strict=True):
        site.data.update(node.attributes)
    edges = []
    for link in network.links:
        sizes = set(link.wavelengths)
        data = {
            "length_km": link.length_km,
            "fibers": link.fibers,
            "wavelengths": sizes.pop() if len(sizes) == 1 else ";".join(map(str, link.wavelengths)),
            "reserved": ranges_text(link.reserved),
            "srlg": join_names(link.srlg),
        }
        edges.append(Edge(link.id, sites[link.source].id, sites[link.target].id, stated(data) | dict(link.attributes)))
    data = stated({"name": network.name}) | dict(network.attributes)
    return Document(network.name, GRAPHML, sites, edges, data=data, edge_links=list(range(len(edges))))
