"""What a plan uses at each node and on each link."""

import numpy as np

from wdm_algos.model.fibers import link_channels
from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array


def node_converters(plan: Plan) -> Array:
    return np.bincount(plan.converters.node, minlength=len(plan.network.nodes))


def channels_in_use(plan: Plan) -> Array:
    return np.bincount(plan.paths.items[plan.channel_hops] >> 1, minlength=len(plan.network.links))


def link_capacity(plan: Plan) -> Array:
    """The channels that each link offers and that are not reserved. In a directed plan both directions count."""
    return link_channels(plan.network) * (2 if plan.options.directed else 1)


def link_utilization(plan: Plan) -> Array:
    return channels_in_use(plan) / np.maximum(link_capacity(plan), 1)
