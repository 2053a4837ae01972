"""A network or a plan as a NetworkX graph."""

from collections import Counter
from typing import Any

from wdm_io.drawing.annotation import Annotated
from wdm_io.drawing.gephi import edge_rows, site_rows
from wdm_io.formats.networkx_graph import plain_data


def networkx_graph(annotated: Annotated) -> Any:
    """A `MultiGraph` with one edge for each link, keyed by the link's id, and the attributes of network.graphml."""
    import networkx

    document = annotated.document
    graph = networkx.MultiGraph()
    graph.graph.update(plain_data(document.data))
    graph.add_nodes_from(
        (site.id, plain_data(row)) for site, row in zip(document.sites, site_rows(annotated), strict=True)
    )
    seen = Counter[int]()
    for edge, link, row in zip(document.edges, document.edge_links, edge_rows(annotated), strict=True):
        if link is not None and not seen[link]:
            seen[link] += 1
            graph.add_edges_from([(edge.source, edge.target, row["wdm_link_id"], plain_data(row))])
    return graph
