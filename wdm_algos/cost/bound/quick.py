"""A bound from shortest paths and a spanning tree, which needs no solver."""

from typing import NamedTuple

import numpy as np

from wdm_algos.cost.bound.design import Design
from wdm_algos.model import Array


class QuickBound(NamedTuple):
    bound: float
    routing: float  # the least for transceivers, regenerators and channels of all that is not kept
    lane_prices: Array  # of a slot, in the module that sells it cheapest
    priced: float  # the least for the same, with each slot paid for at those prices
    tree: float  # the least for links that join the largest groups of nodes


def quick_bound(design: Design, groups: list[Array], transceivers: float) -> QuickBound:
    """`transceivers` bounds the cost of those that are not kept."""
    traffic, modules, free = design.traffic, design.modules, design.traffic.free
    per_slot = design.least_by_link(modules.cost / modules.capacity / traffic.lanes_of_link)
    lane_prices, opening = per_slot[design.lane_link], design.first_cost + design.rates.setup
    at_ends = max(free.least_cost.sum() + traffic.given_cost, transceivers)
    routing = at_ends + float(free.fewest_slots @ _lengths(design, design.rates.channel))
    lengths = _lengths(design, design.rates.channel + per_slot)
    slots, cost = free.cheapest(1, lengths)
    priced = max(cost.sum() + traffic.given_cost + slots @ lengths, at_ends + free.fewest_slots @ lengths)
    priced += lane_prices @ traffic.fixed
    tree = max(
        (_tree_cost(design, np.where(design.is_usable, opening, np.inf), nodes) for nodes in groups), default=0.0
    )
    return QuickBound(float(max(priced, routing + tree)), routing, lane_prices, float(priced), tree)


def _lengths(design: Design, by_link: Array) -> Array:
    """Of each commodity's shortest path or pair, or 0 if it has none."""
    graph, free = design.graph, design.traffic.free
    if not by_link.any():
        return np.zeros(len(free))
    weights, is_paired = np.repeat(np.where(design.is_usable, by_link, np.inf), 2), free.paths > 1
    lengths = graph.distances(weights, free.source, free.target) * free.paths
    if graph.affords_searches(is_paired.sum()):
        lengths[is_paired] = graph.routes(
            weights, free.source[is_paired], free.target[is_paired], is_paired[is_paired]
        ).length
    return np.nan_to_num(lengths, posinf=0)


def _tree_cost(design: Design, cost: Array, nodes: Array) -> float:
    """Kruskal's algorithm. Once the cheaper links are in place, n parts that hold some of the nodes need n - 1 more."""
    graph, total, level = design.graph, 0.0, 0.0
    part, parts = np.arange(graph.nodes), len(nodes)
    holds = np.isin(part, nodes).tolist()
    for link in np.argsort(cost, kind="stable")[: np.isfinite(cost).sum()].tolist():
        total, level = total + (parts - 1) * (cost[link] - level), cost[link]
        a, b = part[graph.tail[2 * link]], part[graph.head[2 * link]]
        if a != b:
            part[part == b], parts, holds[a] = a, parts - (holds[a] and holds[b]), holds[a] or holds[b]
    return total
