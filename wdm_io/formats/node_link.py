"""Node-link JSON, as NetworkX, TopoHub, D3, Cytoscape and simulators write it.

`networkx.node_link_graph` silently drops a parallel edge of a graph that is not marked as a multigraph, and makes a new
node of a misspelt end.
"""

import json
from typing import Any

from wdm_algos.errors import InputError
from wdm_io.formats import sndlib
from wdm_io.formats.attributes import flat, name_of, writable
from wdm_io.formats.geography import place_sites, point_of
from wdm_io.formats.graphml.writing import graph_data
from wdm_io.formats.json_text import inner, objects
from wdm_io.formats.leftovers import Leftovers
from wdm_io.raw import limits
from wdm_io.raw.document import Data, Document, Edge, Site
from wdm_io.raw.field_names import ENDS, SERVICE_COLUMNS, claims
from wdm_io.raw.text import quoted
from wdm_io.raw.values import located, text_of, truth

_EDGE_KEYS = ("links", "edges")


def is_node_link(top: Data) -> bool:
    return bool(_graph_in(top))


def read_node_link(top: Data, file: str, notes: list[str]) -> Document:
    graph = _graph_in(top)
    # Simulators list each link once for each direction, and do not say so.
    directed = truth(text_of(graph.get("directed", top.get("directed"))))
    with located(file):
        nodes, listed = _nodes(graph), [key for key in _EDGE_KEYS if graph.get(key)]
        if len(listed) > 1 and graph["links"] != graph["edges"]:
            raise InputError('"links" and "edges" both list the links', "Remove one of them.")
        links = objects(graph, listed[0]) if listed else []
        limits.NODES.check(len(nodes))
        limits.LINKS.check(len(links))
    sites = [_site(_unwrapped(node), number) for number, node in enumerate(nodes)]
    edges = []
    for number, link in enumerate(links, 1):
        with located(file, place := f"link {number}"):
            edges.append(_edge(_unwrapped(link), place, directed is not False))
    if not any("id" in _unwrapped(node) or "key" in node for node in nodes):
        _name_by_ends(sites, edges)
    about, left = _about(top, graph), Leftovers(file)
    with located(file, "demands"):
        demands = sndlib.demands_from_text(about.pop(sndlib.DEMANDS, None)) + _demands(about.pop("demands", None), left)
    document = Document(file, "node-link JSON", sites, edges, demands, flat(about), bool(directed), notes=notes)
    document.left_unread = left.entries()
    place_sites(document, {site.id: point for site in sites if (point := point_of(site.data.get("pos")))})
    return document


def node_link_text(document: Document, notes: list[str]) -> str:
    """One node or edge a line. The edges are under "edges", where NetworkX looks since 3.6."""
    nodes = [{"id": site.id} | writable(site.data, ("id",)) for site in document.sites]
    edges = [
        {"source": edge.source, "target": edge.target, "key": edge.id}
        | writable(edge.data, ("source", "target", "key", "id"))
        for edge in document.edges
    ]
    head = {"directed": document.directed, "multigraph": True, "graph": writable(graph_data(document), ())}
    lines = [f'"{key}": {_dumped(value)}' for key, value in head.items()]
    lines += [
        f'"{key}": [\n' + ",\n".join(map(_dumped, rows)) + "\n]" for key, rows in (("nodes", nodes), ("edges", edges))
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _dumped(value: Any) -> str:
    try:
        return json.dumps(value, default=text_of, allow_nan=False)
    except ValueError:  # NaN within a list
        return _dumped({name: text_of(each) if isinstance(each, list) else each for name, each in value.items()})


def _graph_in(top: Data) -> Data:
    """Cytoscape keeps its lists under "elements", and the JSON Graph Format under "graph"."""
    for graph in (top, inner(top, "elements"), inner(top, "graph")):
        if isinstance(graph.get("nodes"), list | dict) and any(isinstance(graph.get(key), list) for key in _EDGE_KEYS):
            return graph
    return {}


def _nodes(graph: Data) -> list[Data]:
    """Nodes may also be bare names, or stand under their ids."""
    nodes = graph["nodes"]
    if isinstance(nodes, dict):
        return [{"id": name} | (data if isinstance(data, dict) else {"pos": data}) for name, data in nodes.items()]
    return [node if isinstance(node, dict) else {"id": node} for node in nodes]


def _unwrapped(entry: Data) -> Data:
    data = dict(entry)
    for key in ("data", "attributes", "metadata", "position"):
        if isinstance(data.get(key), dict):
            data = data.pop(key) | data
    return data


def _site(data: Data, number: int) -> Site:
    name = name_of(data.pop("id") if "id" in data else data.pop("key", None))
    return Site(name or str(number), flat(data), f"node {number + 1}")


def _take_ends(data: Data) -> list[str]:
    names = {end: end for end in ("source", "target")}
    if not names.keys() <= data.keys():
        names = claims(data, ENDS)
    ends = []
    for end in ("source", "target"):
        value = data.pop(names.get(end, end), None)
        # D3 puts the node itself in place of its id.
        ends.append(name_of(value.get("id", value.get("index")) if isinstance(value, dict) else value))
        if not ends[-1]:
            raise InputError(f"it has no {end}", f'Give it a "{end}".')
    return ends


def _edge(data: Data, place: str, one_way: bool) -> Edge:
    source, target = _take_ends(data)
    key = data.pop("key", None)
    name = name_of(data.pop("link_id", None)) or name_of(data.pop("id", None)) or (key if isinstance(key, str) else "")
    return Edge(name or None, source, target, flat(data), place, one_way)


def _name_by_ends(sites: list[Site], edges: list[Edge]) -> None:
    """Links name nodes without ids by their place in the list, or else by their names."""
    ends, names = {end for edge in edges for end in (edge.source, edge.target)}, [site.id for site in sites]
    if not ends <= set(names):
        for site in sites:
            site.id = name_of(site.data.get("name", site.data.get("label"))) or site.id


def _about(top: Data, graph: Data) -> Data:
    own = top.get("graph")
    if isinstance(own, list):  # NetworkX 1 wrote pairs
        own = {str(pair[0]): pair[1] for pair in own if isinstance(pair, list) and len(pair) == 2}
    structure = ("graph", "elements", "nodes", *_EDGE_KEYS, "directed", "multigraph")
    return {key: value for key, value in (top | graph).items() if key not in structure} | (
        own if isinstance(own, dict) and own is not graph else {}
    )


def _demands(listed: Any, left: Leftovers) -> list[Edge]:
    """TopoHub has {source: {target: value}}. Others have a list of objects."""
    if isinstance(listed, dict) and all(isinstance(row, dict) for row in listed.values()):
        triples = [(source, target, value) for source, row in listed.items() for target, value in row.items()]
    else:
        triples = []
        for entry in map(dict, objects({"demands": listed}, "demands")):
            source, target = _take_ends(entry)
            triples.append((source, target, entry.pop(claims(entry, SERVICE_COLUMNS).get("demand", "value"), None)))
            left.add_keys(entry, (), "services", "demands.")
    demands = []
    for source, target, value in triples:
        with located("", place := f"demand {quoted(source)} to {quoted(target)}"):
            demands.append(Edge(None, source, target, sndlib.demand_data({"value": text_of(value)}), place))
    return demands
