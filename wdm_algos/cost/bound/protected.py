"""Which services have a backup in every plan, although `--allow-unprotected` lets some go without."""

import networkx as nx
import numpy as np

from wdm_algos.model import Array, Disjoint, Network, Options, Services
from wdm_algos.optics.line import line_of


def sure_protection(network: Network, services: Services, options: Options) -> Array:
    """The `Protection` of each service. It is none unless a disjoint pair exists that no limit could forbid."""
    if not options.allow_unprotected:
        return services.protection
    is_sure = (services.max_hops == 0) & ~services.given.sizes.reshape(-1, 2).any(axis=1)
    is_sure[[*services.rules, *services.admissible]] = False
    is_sure &= not any((options.max_km, options.max_hops, options.max_stretch, options.max_latency_ms))
    is_sure &= ~(network.limits_converters | (bool(network.srlg_names) & (services.disjoint & Disjoint.SRLG > 0)))

    reach = min([services.reach.min(), *(mode.reach_km or np.inf for mode in services.modes)])
    closes = (line_of(network, services.modes, options).noise <= 1).all(axis=0) & ~(network.link_km > reach)
    graph = nx.Graph()
    for link, is_crossed in zip(network.links, closes.tolist(), strict=True):
        widest = max(link.wavelengths, default=0) if link.max_fibers == 0 else link.widest
        if is_crossed and widest >= len(link.reserved) + services.widest:
            graph.add_edge(link.source, link.target)
    # Two nodes of one block lie on a cycle. Without the bridges, any two that are joined have two disjoint paths.
    blocks = [block for block in nx.biconnected_components(graph) if len(block) > 2]
    graph.remove_edges_from(list(nx.bridges(graph)))

    def joined(parts: list[set[int]]) -> Array:
        both = np.zeros(len(services), bool)
        for part in parts:
            both |= np.isin(services.source, list(part)) & np.isin(services.target, list(part))
        return both

    by_links = joined([part for part in nx.connected_components(graph) if len(part) > 1])
    return services.protection * (is_sure & np.where(services.disjoint & Disjoint.NODE, joined(blocks), by_links))
