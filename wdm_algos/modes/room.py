"""What the links and nodes can still take, and what services take of it.

A *resource* is a lane, counted in slots, or after all lanes a node, counted in regenerators.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.model import Array, Plan, Routes
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.network import NO_LIMIT
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.model.ragged import spans
from wdm_algos.objective import aim_of


class Room(NamedTuple):
    free: Array  # by resource, infinite where there is no limit
    widest: Array  # by lane: the most adjacent free slots
    # Under `--minimize wavelengths`, by lane: its fibers. `free` is then what it offers at a top slot of 0.
    growth: Array | None = None


def room_beside(held: Plan, narrowest: int) -> Room:
    """A gap counts only if the narrowest block fits into it."""
    network, options, blocks = held.network, held.options, held.channel_hops
    ways, limits = 2 if options.directed else 1, network.converter_limits
    at_nodes = np.where(limits < NO_LIMIT, limits - np.bincount(held.converters.node, minlength=len(limits)), np.inf)
    lane, slots = held.hop_lane[blocks], held.hop_slots[blocks]
    if aim_of(options).sizes_spectrum:
        fibers = np.repeat(fiber_counts(network), ways)
        reserved = np.repeat([len(link.reserved) for link in network.links], ways) * fibers
        taken = np.bincount(lane, slots, len(fibers)) + reserved
        return Room(np.append(-taken, at_nodes), np.full(len(fibers), MAX_WAVELENGTHS), fibers)
    free = np.pad(lane_capacity(network, options.directed), ((0, 0), (0, 1)))
    np.subtract.at(free, (np.repeat(lane, slots), spans(held.wavelength[blocks] - 1, slots)), 1)
    edges = np.flatnonzero(np.diff(free.reshape(-1) > 0, prepend=False))
    first, width = edges[::2], edges[1::2] - edges[::2]
    total, widest = np.append(0, np.cumsum(np.maximum(free, 0))), np.zeros(len(free), np.int64)
    usable = np.bincount(
        first // free.shape[1], (total[first + width] - total[first]) * (width >= narrowest), len(free)
    )
    np.maximum.at(widest, first // free.shape[1], width)
    is_open = np.repeat(np.asarray(held.unstated_fibers), ways)
    return Room(np.append(np.where(is_open, np.inf, usable), at_nodes), np.where(is_open, MAX_WAVELENGTHS, widest))


def usage_of(routes: Routes, regenerated: Array, sharing: Array) -> csr_array:
    """`[service, resource]`. `sharing` is by lane: the part of its block for which a shared backup counts."""
    service, lanes, nodes = routes.hop_path >> 1, len(sharing), len(routes.network.nodes)
    slots = routes.hop_slots * np.where(routes.hop_shared, sharing[routes.hop_lane], 1.0)
    sites = lanes + routes.network.arc_tail[routes.paths.items[regenerated]]
    entries = (
        np.append(slots, np.ones(len(sites))),
        (np.append(service, service[regenerated]), np.append(routes.hop_lane, sites)),
    )
    return csr_array(entries, (len(routes.services), lanes + nodes))
