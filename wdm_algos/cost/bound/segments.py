"""Into how few segments regenerators could cut a service, whatever its route."""

import numpy as np

from wdm_algos.cost.bound.routes import Graph
from wdm_algos.model import Array, Mode, Network, Options
from wdm_algos.optics.line import line_of

SLACK = 1 + 1e-9
# Up to these sizes the segments are counted from node to node. Beyond them, a route's sum is divided by the limit.
MOST_NODES, MOST_REACHES = 300, 16


def fewest_segments(
    network: Network,
    modes: tuple[Mode, ...],
    options: Options,
    source: Array,
    target: Array,
    is_paired: Array,
    reach_km: Array,
) -> Array:
    """`[demand, mode]`, over both lightpaths of those that have two. Infinite where no route closes."""
    fewest = np.ones((len(source), max(len(modes), 1))) + is_paired[:, None]
    if not len(source) or not (modes or np.isfinite(reach_km).any()):
        return fewest
    graph, km = Graph(network), np.nan_to_num(network.link_km)
    noises = line_of(network, modes, options).least_noise[bool(modes) :]
    km_alone, km_paired = _least_sums(graph, km, source, target, is_paired)
    for at, noise in enumerate(noises):
        reach = np.minimum(reach_km, (modes and modes[at].reach_km) or np.inf)
        noise_alone, noise_paired = _least_sums(
            graph, np.where(noise > SLACK, np.inf, noise), source, target, is_paired
        )
        with np.errstate(invalid="ignore"):
            alone, paired = np.fmax(noise_alone, km_alone / reach), np.fmax(noise_paired, km_paired / reach)
        one, reaches = np.maximum(np.ceil(alone / SLACK), 1), np.unique(reach)
        if graph.nodes <= MOST_NODES and len(reaches) <= MOST_REACHES:
            for limit in reaches:
                chosen = reach == limit
                counts = _counted(graph, np.stack([km / limit, noise]), network.converter_limits > 0)
                one[chosen] = np.maximum(one, counts[source, target])[chosen]
        # The worse of two paths has at least half of their sum.
        two = np.maximum(np.ceil(paired / SLACK), one + np.maximum(np.ceil(paired / SLACK / 2), one))
        fewest[:, at] = np.where(is_paired, two, one)
    return fewest


def _least_sums(graph: Graph, by_link: Array, source: Array, target: Array, is_paired: Array) -> tuple[Array, Array]:
    """On one route, and on two that are disjoint."""
    weights = np.repeat(by_link, 2)
    alone = graph.distances(weights, source, target)
    paired = 2 * alone
    if by_link.any() and graph.affords_searches(is_paired.sum()):
        paired[is_paired] = graph.routes(weights, source[is_paired], target[is_paired], is_paired[is_paired]).length
    return alone, paired


def _counted(graph: Graph, shares: Array, may_regenerate: Array) -> Array:
    """`[node, node]`. A segment may join two nodes if for each limit some route between them is within it."""
    weights = np.repeat(np.where((shares <= SLACK).all(axis=0), shares, np.inf), 2, axis=1)
    joins = np.all([graph.distances_from(own, np.arange(graph.nodes)) <= SLACK for own in weights], axis=0)
    onward = Graph.hops(joins & may_regenerate[:, None])
    return 1 + np.array([onward[row].min(axis=0) for row in joins])
