"""What both drawings need to know of a document's sites and edges."""

from collections import Counter, defaultdict

from wdm_io.raw.document import Document, Site
from wdm_io.raw.field_names import node_claims
from wdm_io.raw.values import text_of


def site_label(site: Site) -> str:
    name = node_claims(tuple(site.data)).get("label")
    return (name and text_of(site.data[name])) or site.id


def parallel_edges(document: Document, directed: bool = False) -> list[list[int]]:
    """The indices of each set of two or more edges that have the same ends."""
    ends = [
        (edge.source, edge.target) if directed or edge.source < edge.target else (edge.target, edge.source)
        for edge in document.edges
    ]
    between, bundles = Counter(ends), defaultdict(list)
    for index, pair in enumerate(ends if len(between) < len(ends) else ()):
        if between[pair] > 1:
            bundles[pair].append(index)
    return list(bundles.values())
