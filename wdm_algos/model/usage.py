"""What a plan uses at each node and on each link."""

from weakref import WeakKeyDictionary

import numpy as np

from wdm_algos.model.fibers import link_channels
from wdm_algos.model.network import Network
from wdm_algos.model.plan import Plan, Status
from wdm_algos.model.ragged import Array

# Counting them walks every link, and each file of a plan asks again.
_offered: WeakKeyDictionary[Network, Array] = WeakKeyDictionary()


def node_converters(plan: Plan) -> Array:
    return np.bincount(plan.converters.node, minlength=len(plan.network.nodes))


def node_services(plan: Plan) -> Array:
    """The carried services that end at each node."""
    carried = plan.status != Status.BLOCKED
    ends = np.concatenate([plan.services.source[carried], plan.services.target[carried]])
    return np.bincount(ends, minlength=len(plan.network.nodes))


def _channel_keys(plan: Plan, hops: Array) -> Array:
    fibers, wavelengths = int(plan.fiber.max(initial=0)) + 1, plan.wavelengths_used + 1
    return (plan.hop_lane[hops].astype(np.int64) * fibers + plan.fiber[hops]) * wavelengths + plan.wavelength[hops]


def channel_services(plan: Plan) -> Array:
    """For each of `plan.channel_hops`, the services that have its channel: several, where backups share it."""
    shared, channels = np.sort(_channel_keys(plan, plan.hop_shared)), _channel_keys(plan, plan.channel_hops)
    return np.maximum(np.searchsorted(shared, channels, "right") - np.searchsorted(shared, channels), 1)


def channels_in_use(plan: Plan, counted: Array | None = None) -> Array:
    """For each link: by the `counted` hops, or else by any."""
    hops = plan.channel_hops
    if counted is not None:
        hops = hops[np.isin(_channel_keys(plan, hops), _channel_keys(plan, counted))]
    return np.bincount(plan.paths.items[hops] >> 1, plan.hop_slots[hops], len(plan.network.links)).astype(np.int64)


def link_capacity(plan: Plan) -> Array:
    """The channels that each link offers and that are not reserved. In a directed plan both directions count."""
    if plan.network not in _offered:
        _offered[plan.network] = link_channels(plan.network)
    return _offered[plan.network] * (2 if plan.options.directed else 1)


def link_utilization(plan: Plan) -> Array:
    return channels_in_use(plan) / np.maximum(link_capacity(plan), 1)
