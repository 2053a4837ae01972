"""Whose ends are still joined by links with room. On a full network that rules out most searches at once."""

import networkx as nx
import numpy as np

from wdm_algos.model import Array, Network, Services


def are_joined(network: Network, is_open: Array, services: Services, paired: Array) -> Array:
    """By service: whether the open links hold a path between its ends, or two without a common link if `paired`."""
    graph = nx.MultiGraph([(link.source, link.target) for link, own in zip(network.links, is_open, strict=True) if own])
    has_one = _same_component(graph, len(network.nodes), services)
    if not paired.any():
        return has_one
    graph.remove_edges_from(list(nx.bridges(graph)))
    return np.where(paired, _same_component(graph, len(network.nodes), services), has_one)


def _same_component(graph: nx.MultiGraph, nodes: int, services: Services) -> Array:
    component = np.arange(nodes)
    for members in map(list, nx.connected_components(graph)):
        component[members] = members[0]
    return np.asarray(component[services.source] == component[services.target])
