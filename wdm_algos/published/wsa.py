"""`wsa`, from "A Wavelength Sharing and Assignment Heuristic to Minimize the Number of Wavelength Converters in
Resilient WDM Networks". Its steps decide which backups share a channel, and then colour channels, not hops.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wdm_algos.budget import Progress
from wdm_algos.jit.compiled import kernel, lean_kernel
from wdm_algos.kernels.channels import lane_capacity, make_plan
from wdm_algos.model import Array, Plan, Ragged, Routes
from wdm_algos.published.fragments import colour_fragments
from wdm_algos.published.shared_channels import shared_channels
from wdm_algos.published.units import (
    UNCOLOURED,
    Units,
    by_falling_degree,
    colour_without_limit,
    tied_paths,
    units_of,
)


def wsa(routes: Routes, progress: Progress) -> Plan:
    """Algorithms 1 to 7 of the paper."""
    free = lane_capacity(routes.network, routes.options.directed)
    progress("Assigning", 0.0, "sharing channels")
    hop_channel, notes = shared_channels(routes, free.sum(axis=1))
    _, channel_hop, hop_channel = np.unique(hop_channel, return_index=True, return_inverse=True)
    progress("Assigning", 0.6, "grouping services")
    hop_part = partition_groups(tied_paths(routes), routes.hop_lane, hop_channel)
    units = units_of(channel_owners(hop_part, hop_channel), routes.hop_lane[channel_hop])
    progress("Assigning", 0.9, "colouring groups")
    wavelength = np.full(len(channel_hop), UNCOLOURED, np.int32)
    left = _colour_whole_units(units, free, wavelength)
    colour_fragments(routes.network, routes.paths.items[channel_hop], units, left, free, wavelength)
    # Algorithm 7: a hop on an undecided channel takes the wavelength that the channel's owner gave it.
    group = np.where(routes.hop_shared, hop_channel, -1)
    return make_plan(routes, wavelength[hop_channel], group, notes=routes.notes + notes)


def partition_groups(hop_member: Array, hop_lane: Array, hop_channel: Array) -> Array:
    """Algorithms 3 and 4: for each hop, a part of a group of sharing that could have one wavelength throughout.

    A member is a service, or one lightpath of a tunable service. Members joined by shared channels form a group,
    which is coloured so that two members with different channels on one lane fall in different parts.
    """
    members, channels = int(hop_member.max(initial=-1)) + 1, int(hop_channel.max(initial=-1)) + 1
    graph = coo_array((np.ones(len(hop_member)), (hop_member, members + hop_channel)), (members + channels,) * 2)
    group = connected_components(graph, directed=False)[1].astype(np.int64)
    # Members meet only within their group, so each group gets its own copy of the lanes.
    hop_place = np.unique(group[hop_member] * (hop_lane.max(initial=0) + 1) + hop_lane, return_inverse=True)[1]
    hops = np.arange(len(hop_member))
    member_hops = Ragged.from_pairs(hop_member, hops, members)
    place_hops = Ragged.from_pairs(hop_place, hops, int(hop_place.max(initial=-1)) + 1)
    arrays = (member_hops, place_hops, hop_place, hop_member.astype(np.int64), hop_channel)
    degree = _meet_rivals(*arrays, np.arange(members), False)
    colour = _meet_rivals(*arrays, np.argsort(-degree, kind="stable"), True)
    return np.unique((group[:members] * (members + 1) + colour)[hop_member], return_inverse=True)[1]


def channel_owners(hop_part: Array, hop_channel: Array) -> Array:
    """The part that colours each channel. One that several use is *undecided*, and goes to that with fewest links."""
    parts = int(hop_part.max(initial=0)) + 1
    channel, part = np.divmod(np.unique(hop_channel.astype(np.int64) * parts + hop_part), parts)
    order = np.lexsort((np.bincount(part)[part], channel))
    return part[order][np.diff(channel[order], prepend=-1) > 0]


def _colour_whole_units(units: Units, free: Array, wavelength: Array) -> Array:
    """Algorithm 5: colour without a limit, and keep the W colours that cover most channels. Returns the other units."""
    order = by_falling_degree(units)
    colour, _ = colour_without_limit(units, order, free.max(axis=1), Ragged.empty(len(free)))
    channels, nodes = np.bincount(colour[order], units.hops.sizes[order]), np.bincount(colour[order])
    # Among colours with equally many channels the prose prefers more nodes. This follows the listing: fewer.
    rank = np.argsort(np.lexsort((nodes, -channels)))
    return order[~_take_where_free(units, order, rank[colour[order]], free, wavelength, np.zeros(len(order), bool))]


@kernel
def _meet_rivals(
    member_hops: Ragged,
    place_hops: Ragged,
    hop_place: Array,
    hop_member: Array,
    hop_channel: Array,
    order: Array,
    colouring: bool,
) -> Array:
    """For each member, the number of its rivals or, if `colouring`, the lowest colour that no earlier rival has."""
    result, marked_by = np.full(len(order), -1), np.full(len(order) + 1, -1)
    for member in order:
        rivals = 0
        for hop in member_hops.items[member_hops.start[member] : member_hops.start[member + 1]]:
            for other in place_hops.items[place_hops.start[hop_place[hop]] : place_hops.start[hop_place[hop] + 1]]:
                mark = result[hop_member[other]] if colouring else hop_member[other]
                if hop_channel[other] != hop_channel[hop] and mark >= 0 and marked_by[mark] != member:
                    marked_by[mark] = member
                    rivals += 1
        lowest = 0
        while colouring and marked_by[lowest] == member:
            lowest += 1
        result[member] = lowest if colouring else rivals
    return result


@lean_kernel
def _take_where_free(units: Units, order: Array, wanted: Array, free: Array, wavelength: Array, taken: Array) -> Array:
    """Give each unit its wanted wavelength, unless that is beyond W, reserved, or missing from a narrower fiber."""
    for index in range(len(order)):
        channels = units.hops.items[units.hops.start[order[index]] : units.hops.start[order[index] + 1]]
        taken[index] = wanted[index] < free.shape[1]
        for channel in channels:
            taken[index] = taken[index] and free[units.hop_lane[channel], wanted[index]] > 0
        if taken[index]:
            for channel in channels:
                wavelength[channel] = wanted[index]
                free[units.hop_lane[channel], wanted[index]] -= 1
    return taken
