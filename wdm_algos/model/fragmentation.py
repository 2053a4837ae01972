"""What is left of the spectrum for the next service."""

import numpy as np

from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array, Ragged


def widest_free_blocks(plan: Plan) -> Array:
    """For each link the most adjacent free wavelengths on one fiber: in a directed plan, of its fuller direction."""
    links, ways, hops = plan.network.links, 2 if plan.options.directed else 1, plan.channel_hops
    sizes, fibers = Ragged.from_lists(link.wavelengths for link in links), fiber_counts(plan.network)
    reserved = Ragged.from_lists(link.reserved for link in links).take(sizes.item_rows)
    widest = np.zeros((ways, len(links)), np.int64)
    for way in range(ways):
        own = hops[plan.hop_lane[hops] % ways == way]
        every = np.arange(int(fibers.sum()))
        # Each fiber's blocks, reserved wavelengths and end are obstacles, and the gaps between them are free.
        fiber = np.concatenate(
            [sizes.start[plan.paths.items[own] >> 1] + plan.fiber[own] - 1, reserved.item_rows, every]
        )
        first = np.concatenate([plan.wavelength[own], reserved.items, sizes.items + 1])
        width = np.concatenate([plan.hop_slots[own], np.ones(len(first) - len(own), np.int32)])
        order = np.lexsort((first, fiber))
        order = order[first[order] <= sizes.items[fiber[order]] + 1]
        fiber, first, after = fiber[order], first[order], (first + width)[order]
        gap = first - np.where(np.diff(fiber, prepend=-1) == 0, np.roll(after, 1), 1)
        np.maximum.at(widest[way], sizes.item_rows[fiber], gap)
    return widest.min(axis=0)
