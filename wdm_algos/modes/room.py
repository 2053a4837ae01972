"""What the links and nodes can still take, and what services take of it.

A *resource* is a lane, counted in slots. After all lanes come the lanes once more for each *window*: a tuning range
that leaves out a part of the spectrum. Last come the nodes, counted in regenerators.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.kernels.channels import free_slots
from wdm_algos.model import Array, Mode, Network, Options, Plan, Routes
from wdm_algos.model.bands import C_BAND
from wdm_algos.model.fibers import fiber_counts, fiber_limits, with_fibers
from wdm_algos.model.network import NO_LIMIT
from wdm_algos.model.options import MAX_FIBERS, MAX_WAVELENGTHS
from wdm_algos.objective import aim_of
from wdm_algos.optics.tuning import fiber_width, slot_bands, tuned_slots

# The ranges of most modes count as windows, if they leave out more than this share. The engine sees to the others.
MOST_WINDOWS, LEAST_LEFT_OUT = 4, 0.02
# Until a plan has shown better, a shared backup counts for this part of its block.
FIRST_SHARING = 0.5
# What a lane has shown of its sharing weighs against what all have shown as against so many slots.
SHARING_WEIGHT = 16


class Windows(NamedTuple):
    ranges: Array  # [range, slot]: the distinct ones
    range_of: Array  # by mode
    slots: Array  # [window, slot]. Window 0 is all that any mode tunes to.
    holds: Array  # [mode, window]: whether the mode's range lies within it


class Room(NamedTuple):
    free: Array  # by resource, infinite where there is no limit
    widest: Array  # [range, lane]: the most adjacent free slots
    # Under `--minimize wavelengths`, by lane: its fibers. `free` is then what it offers at a top slot of 0.
    growth: Array | None = None

    @property
    def lanes(self) -> int:
        return int(self.widest.shape[1])


def windows_of(network: Network, modes: tuple[Mode, ...], options: Options) -> Windows:
    count = 1 if aim_of(options).sizes_spectrum else fiber_width(network, options)
    tuned = tuned_slots(modes, options, count) | aim_of(options).sizes_spectrum
    ranges, range_of, times = np.unique(tuned, axis=0, return_inverse=True, return_counts=True)
    whole = ranges.any(axis=0)
    narrow = [
        at for at in np.argsort(-times, kind="stable") if 0 < ranges[at].sum() < (1 - LEAST_LEFT_OUT) * whole.sum()
    ]
    slots = np.vstack([whole, ranges[narrow[:MOST_WINDOWS]]])
    return Windows(ranges, range_of.reshape(-1), slots, ~(tuned @ ~slots.T))


def room_beside(held: Plan, narrowest: int, windows: Windows) -> Room:
    """A gap counts only if the narrowest block fits into it."""
    network, options, blocks = held.network, held.options, held.channel_hops
    ways, limits = 2 if options.directed else 1, network.converter_limits
    at_nodes = np.where(limits < NO_LIMIT, limits - np.bincount(held.converters.node, minlength=len(limits)), np.inf)
    if aim_of(options).sizes_spectrum:
        fibers = np.repeat(fiber_counts(network), ways)
        reserved = np.repeat([len(link.reserved) for link in network.links], ways) * fibers
        taken = np.bincount(held.hop_lane[blocks], held.hop_slots[blocks], len(fibers)) + reserved
        return Room(np.append(-taken, at_nodes), np.full((1, len(fibers)), MAX_WAVELENGTHS), fibers)
    most, unstated = fiber_limits(network, options), np.asarray(held.unstated_fibers)
    at_most = with_fibers(network, np.where(unstated & (most < MAX_FIBERS), most, fiber_counts(network)))
    free, is_open = free_slots(replace(held, network=at_most)), np.repeat(unstated & (most == MAX_FIBERS), ways)
    usable = [np.where(is_open, np.inf, _gaps(free * slots, narrowest)[0]) for slots in windows.slots]
    widest = [np.where(is_open, MAX_WAVELENGTHS, _gaps(free * slots, narrowest)[1]) for slots in windows.ranges]
    return Room(np.concatenate([*usable, at_nodes]), np.array(widest))


def room_in_c_band(held: Plan, narrowest: int) -> Array:
    """By lane, on the fibers that it has."""
    free = free_slots(held)
    return _gaps(free * (slot_bands(held.network, held.options, free.shape[1]) == C_BAND), narrowest)[0]


def _gaps(free: Array, narrowest: int) -> tuple[Array, Array]:
    """By lane: the slots in gaps that are wide enough, and the widest gap."""
    free = np.pad(free, ((0, 0), (0, 1)))
    edges = np.flatnonzero(np.diff(free.reshape(-1) > 0, prepend=False))
    first, width = edges[::2], edges[1::2] - edges[::2]
    lane, total, widest = (
        first // free.shape[1],
        np.append(0, np.cumsum(np.maximum(free, 0))),
        np.zeros(len(free), np.int64),
    )
    np.maximum.at(widest, lane, width)
    return np.bincount(lane, (total[first + width] - total[first]) * (width >= narrowest), len(free)), widest


def usage_of(routes: Routes, regenerated: Array, sharing: Array, windows: Windows) -> csr_array:
    """`[service, resource]`. `sharing` is by lane: the part of its block for which a shared backup counts."""
    service, lanes, nodes = routes.hop_path >> 1, len(sharing), len(routes.network.nodes)
    slots = routes.hop_slots * np.where(routes.hop_shared, sharing[routes.hop_lane], 1.0)
    hop, window = np.nonzero(windows.holds[np.asarray(routes.services.mode)[service]])
    first_node = lanes * len(windows.slots)
    sites = first_node + routes.network.arc_tail[routes.paths.items[regenerated]]
    entries = (
        np.append(slots[hop], np.ones(len(sites))),
        (np.append(service[hop], service[regenerated]), np.append(window * lanes + routes.hop_lane[hop], sites)),
    )
    return csr_array(entries, (len(routes.services), first_node + nodes))


def taken_in_turn(usage: csr_array, rows: Array, left: Array) -> Array:
    """Whether each of these rows fits into what those before it have `left`, which loses what they take."""
    taken = np.zeros(len(rows), bool)
    for at, row in enumerate(rows.tolist()):
        own = slice(*usage.indptr[row : row + 2])
        if (usage.data[own] <= left[usage.indices[own]]).all():
            left[usage.indices[own]] -= usage.data[own]
            taken[at] = True
    return taken


def sharing_shown(plan: Plan, hops: Array, resource: Array, count: int, weight: float = SHARING_WEIGHT) -> Array:
    """For each of `count` resources: the part of their blocks that these shared hops took. `resource` is by hop."""
    blocks = plan.channel_hops[hops[plan.channel_hops]]
    taken, asked = (np.bincount(resource[own], plan.hop_slots[own], count) for own in (blocks, hops))
    return np.asarray((taken + weight * taken.sum() / asked.sum()) / (asked + weight))
