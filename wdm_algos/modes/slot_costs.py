"""A quick lower bound on what a probe pays for its slots. On an overloaded network it rules out most of them."""

import numpy as np

from wdm_algos.cost.bound.routes import Graph
from wdm_algos.model import Array, Protection
from wdm_algos.modes.pricing import Pricing


def least_slot_costs(pricing: Pricing, price: Array, sharing: Array) -> Array:
    """By probe, if both its paths took the cheapest route. `price` and `sharing` are by lane: see `usage_of`."""
    graph, probes, paired = Graph(pricing.network), pricing.probes, pricing.router.requests.paired

    def distances(by_lane: Array) -> Array:
        by_arc = by_lane if pricing.options.directed else np.repeat(by_lane, 2)
        return graph.distances(by_arc, probes.source, probes.target)

    working, shares = distances(price), paired & (probes.protection == Protection.SHARED)
    backup = np.where(shares, distances(price * sharing), working) if shares.any() else working
    return probes.widths * (working + np.where(paired, backup, 0))
