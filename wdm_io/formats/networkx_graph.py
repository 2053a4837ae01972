"""A NetworkX graph as a `Document`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wdm_io.formats import sndlib
from wdm_io.raw import limits
from wdm_io.raw.document import Data, Document, Edge, Site
from wdm_io.raw.text import quoted
from wdm_io.raw.values import located, text_of

_FILE = "the graph"


def graph_document(graph: Any) -> Document:
    """A node's id is its text. A link's id is its `link_id` or `id`, or a multigraph's key if that is text."""
    limits.NODES.check(len(graph), _FILE)
    limits.LINKS.check(graph.number_of_edges(), _FILE)
    names = {node: str(node) if isinstance(node, tuple) else text_of(_plain(node)) for node in graph}
    sites = [Site(names[node], plain_data(data), f"node {quoted(node)}") for node, data in graph.nodes(data=True)]
    listed = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    edges = []
    for source, target, *key, attributes in listed:
        data = plain_data(attributes)
        name = data.pop("link_id", None) or data.get("id") or next((k for k in key if isinstance(k, str)), None)
        place = f"edge {quoted(source)} to {quoted(target)}"
        edges.append(Edge(text_of(name) or None, names[source], names[target], data, place, graph.is_directed()))
    about = plain_data({name: value for name, value in graph.graph.items() if not isinstance(value, Mapping)})
    with located(_FILE):
        demands = sndlib.demands_from_text(about.pop(sndlib.DEMANDS, None))
    return Document(_FILE, "NetworkX", sites, edges, demands, about, graph.is_directed())


def _plain(value: Any) -> Any:
    if isinstance(value, np.floating):
        return float(str(value))  # the digits that were typed, also of a short float
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(map(text_of, value))
    if isinstance(value, float):
        return float(value)
    return list(value) if isinstance(value, range) else value


def plain_data(attributes: Mapping[Any, Any]) -> Data:
    return {str(name): _plain(value) for name, value in attributes.items() if value is not None}
