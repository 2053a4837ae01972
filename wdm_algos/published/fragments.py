"""Several wavelengths for a unit that cannot have one: Algorithm 2 of the two-step paper, and 6 of the WSA paper."""

import numpy as np

from wdm_algos.jit.compiled import inline_step, kernel
from wdm_algos.model import Array, Network, Ragged
from wdm_algos.published.units import Units


def colour_fragments(
    network: Network, hop_arc: Array, units: Units, order: Array, free: Array, wavelength: Array
) -> None:
    """Set `wavelength` for the hops of the units in `order`, taking their channels from `free`."""
    ends = np.stack([network.arc_tail[hop_arc], network.arc_head[hop_arc]], axis=1)
    _colour_fragments(units.hops, units.hop_lane, ends.reshape(-1), order, free, wavelength, len(network.nodes))


@kernel
def _colour_fragments(
    hops: Ragged, hop_lane: Array, end_node: Array, order: Array, free: Array, wavelength: Array, node_count: int
) -> None:
    """Hop `h` has the ends `2 * h` and `2 * h + 1`. A unit's ends at one node form a linked list."""
    width = free.shape[1]
    first_end, next_end = np.full(node_count, -1), np.full(len(end_node), -1)
    choices, stack, popularity = np.full(len(hop_lane), 0), np.full(len(hop_lane), 0), np.full(width, 0)
    for unit in order:
        members = hops.items[hops.start[unit] : hops.start[unit + 1]]
        for colour in range(width):
            popularity[colour] = 0
        for hop in members:
            for colour in range(width):
                popularity[colour] += free[hop_lane[hop], colour] > 0
                choices[hop] += free[hop_lane[hop], colour] > 0
            for end in range(2 * hop, 2 * hop + 2):
                next_end[end], first_end[end_node[end]] = first_end[end_node[end]], end
        seed = _scarcest(members, choices, wavelength)
        while seed >= 0:
            colour = _most_popular(free, hop_lane[seed], popularity)
            wavelength[seed], stack[0], waiting = colour, seed, 1
            while waiting:
                waiting -= 1
                hop = stack[waiting]
                free[hop_lane[hop], colour] -= 1
                for end in range(2 * hop, 2 * hop + 2):
                    touching = first_end[end_node[end]]
                    while touching >= 0:
                        other, touching = touching >> 1, next_end[touching]
                        if wavelength[other] < 0 and free[hop_lane[other], colour] > 0:
                            wavelength[other], stack[waiting] = colour, other
                            waiting += 1
            seed = _scarcest(members, choices, wavelength)
        for hop in members:
            first_end[end_node[2 * hop]] = first_end[end_node[2 * hop + 1]] = -1


@inline_step
def _scarcest(members: Array, choices: Array, wavelength: Array) -> int:
    """The uncoloured hop with the fewest free wavelengths, or -1."""
    found = -1
    for hop in members:
        if wavelength[hop] < 0 and (found < 0 or choices[hop] < choices[found]):
            found = hop
    return found


@inline_step
def _most_popular(free: Array, lane: int, popularity: Array) -> int:
    found, most = 0, 0
    for colour in range(len(popularity)):
        if free[lane, colour] > 0 and popularity[colour] > most:
            found, most = colour, popularity[colour]
    return found
