"""How many fibers each link has, and how many channels they offer."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from wdm_algos.model import Array, Link, Network, Options, Routes
from wdm_algos.model.options import MAX_FIBERS


def equip(network: Network, options: Options) -> Network:
    """The network with the options applied to links and nodes that state nothing. `auto` starts from one fiber."""

    def equipped(link: Link) -> Link:
        if link.is_modular:
            return replace(link, fibers=len(link.wavelengths))
        sizes = link.wavelengths or (options.wavelengths,)
        if len(sizes) == 1:
            sizes *= link.fibers or (1 if options.fibers == "auto" else options.fibers)
        if (link.fibers, link.wavelengths) == (len(sizes), sizes):
            return link
        return replace(link, fibers=len(sizes), wavelengths=sizes)

    nodes = network.nodes
    if (most := options.max_converters) is not None:
        nodes = tuple(replace(node, max_converters=most) if node.max_converters is None else node for node in nodes)
    return replace(network, nodes=nodes, links=tuple(map(equipped, network.links)))


def most_fibers(network: Network, options: Options) -> Array:
    """How many each link of the input may have. One that states its fibers gains none, unless its own limit is higher.

    Those that are added are like its last one, unless the link `is_modular`.
    """

    def most(link: Link, fibers: int) -> int:
        if link.is_modular:
            may_grow = bool(link.systems)
        else:
            may_grow = options.fibers == "auto" and link.fibers is None and len(link.wavelengths) < 2
        if link.max_fibers is not None and (link.systems or not link.is_modular):
            return max(link.max_fibers, fibers)
        return max(options.max_fibers or MAX_FIBERS, fibers) if may_grow else fibers

    return np.fromiter(map(most, network.links, fiber_counts(equip(network, options)).tolist()), np.int64)


def fiber_limits(network: Network, options: Options) -> Array:
    """The most fibers that `--fibers auto` may give each link whose number is open."""
    return np.array([link.max_fibers or options.max_fibers or MAX_FIBERS for link in network.links], np.int64)


def open_links(network: Network, options: Options) -> Array:
    """Whether the input leaves open how many fibers each link has, other than by its systems."""
    unlimited = most_fibers(network, replace(options, max_fibers=None))
    has_systems = np.array([link.is_modular for link in network.links], bool)
    return (unlimited > fiber_counts(equip(network, options))) & ~has_systems


def link_channels(network: Network) -> Array:
    """The channels that each link offers in one direction, less the reserved ones."""

    def up_to(link: Link, tops: Iterable[int]) -> int:
        return sum(top - bisect_right(link.reserved, top) for top in tops)

    return np.array(
        [
            up_to(link, link.wavelengths) - up_to(link, map(min, link.closed_below, link.wavelengths))
            for link in network.links
        ],
        np.int64,
    )


def with_fibers(network: Network, fibers: Array) -> Network:
    """The network with these numbers of fibers. Those that change are of equal size."""
    links = (
        link if link.fibers == count else replace(link, fibers=count, wavelengths=link.wavelengths[:1] * count)
        for link, count in zip(network.links, fibers.tolist(), strict=True)
    )
    return replace(network, links=tuple(links))


def fiber_counts(network: Network) -> Array:
    return np.array([link.fibers for link in network.links], np.int64)


def fibers_needed(routes: Routes, lane_load: Array) -> Array:
    """The fewest fibers, at least one, that hold this load where the input left their number open."""
    network, services = routes.network, routes.services
    fibers = fiber_counts(network)
    if routes.unstated_fibers is None or not len(fibers):
        return fibers
    load = lane_load.reshape(len(fibers), -1).max(axis=1)
    needed = np.clip(
        -(-load // np.maximum(link_channels(network) // fibers, 1)), 1, fiber_limits(network, routes.options)
    )
    np.maximum.at(needed, services.given.items >> 1, services.installed.fiber)
    return np.where(routes.unstated_fibers, needed, fibers)


def with_wavelengths(network: Network, count: int) -> Network:
    """The network with `count` wavelengths on every fiber."""
    links = (replace(link, wavelengths=(count,) * len(link.wavelengths)) for link in network.links)
    return replace(network, links=tuple(links))


def widest_blocks(network: Network) -> Array:
    """The most adjacent wavelengths that each link offers on one fiber."""

    def widest(link: Link) -> int:
        size = max(link.wavelengths, default=0)
        return (
            int(np.diff([0, *link.reserved[: bisect_right(link.reserved, size)], size + 1]).max()) - 1
            if link.reserved
            else size
        )

    return np.array([widest(link) for link in network.links], np.int64)
