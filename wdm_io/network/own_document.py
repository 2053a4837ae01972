"""The `Document` of a network, also of one that a program made."""

from wdm_algos.model import Link, Network
from wdm_io.network.spans.plant import line_data
from wdm_io.raw.band_names import bands_text
from wdm_io.raw.document import GRAPHML, Data, Document, Edge, Site, stated
from wdm_io.raw.text import join_names, ranges_text

NODE_FIELDS = ("label", "longitude", "latitude", "x", "y", "max_converters")


def document_of(network: Network) -> Document:
    """The document from which the network was read, or a new one for a network made by a program."""
    if network.document is not None:
        return network.document
    sites = [Site(node.id, stated({name: getattr(node, name) for name in NODE_FIELDS})) for node in network.nodes]
    for site, node in zip(sites, network.nodes, strict=True):
        site.data.update(node.attributes if node.grooming else {"grooming": False, **node.attributes})
    edges = [
        Edge(
            link.id,
            sites[link.source].id,
            sites[link.target].id,
            link_data(link, sites[link.source].id) | dict(link.attributes),
        )
        for link in network.links
    ]
    data = stated({"name": network.name}) | dict(network.attributes)
    return Document(network.name, GRAPHML, sites, edges, data=data, edge_links=list(range(len(edges))))


def link_data(link: Link, source: str = "") -> Data:
    """The fields of a link, as a file would state them. `source` is the id of its source."""
    sizes = set(link.wavelengths)
    data = {
        "length_km": link.length_km,
        "fibers": link.fibers or None,
        "wavelengths": sizes.pop() if len(sizes) == 1 else ";".join(map(str, link.wavelengths)),
        "reserved": ranges_text(link.reserved),
        "srlg": join_names(link.srlg),
        "bands": bands_text(link.bands),
        "spacing_ghz": link.spacing_ghz,
        "unavailability": link.unavailability,
        "max_fibers": link.max_fibers or None,
        "setup_cost": link.setup_cost or None,
        "channel_cost": link.channel_cost or None,
    }
    return stated(data) | line_data(link, source)
