"""Which fiber each block takes, where blocks are wider than one wavelength.

If no slot of a link has more blocks than fibers, there is a fiber for each: taken from the top down, a block finds
all fibers free that are free at its top. Only kept blocks, which may not change their fibers, can spoil that.
"""

from itertools import groupby

import numpy as np

from wdm_algos.model.plan import Routes
from wdm_algos.model.ragged import Array

NO_FIBER = 0


def block_fibers(routes: Routes, wavelength: Array, group: Array | None) -> Array:
    """The fiber of each hop, from 1, or `NO_FIBER`. See `make_plan` for the arguments, but wavelengths count from 1."""
    links, services, lane, slots = routes.network.links, routes.services, routes.hop_lane, routes.hop_slots
    fiber = np.ones(len(lane), np.int32)
    kept = services.kept[routes.hop_path >> 1]
    fiber[kept] = services.installed.lit.fiber
    alone = -1 - np.arange(len(lane))
    unit = alone if group is None else np.where(group < 0, alone, group)
    hops = np.flatnonzero(np.array([link.fibers != 1 for link in links])[routes.paths.items >> 1])
    hops = hops[np.lexsort((slots[hops], -(wavelength + slots)[hops], ~kept[hops], lane[hops]))]
    rows = zip(*(column[hops].tolist() for column in (lane, unit, wavelength, slots, fiber * kept)), strict=True)
    chosen: list[int] = []
    for number, blocks in groupby(rows, lambda row: row[0]):
        # A bit for each wavelength that is taken or not offered.
        taken = [-1 << top + 1 | (1 << low) - 2 for low, top in links[number >> routes.options.directed].open_ranges]
        fiber_of: dict[tuple[int, int, int], int] = {}
        has_kept = False
        for _, name, first, width, held in blocks:
            has_kept |= held > 0
            if (name, first, width) not in fiber_of:
                bits = (1 << width) - 1 << first
                fiber_of[name, first, width] = choice = held or _free_fiber(taken, bits, first if has_kept else 0)
                if choice != NO_FIBER:
                    taken[choice - 1] |= bits
            chosen.append(fiber_of[name, first, width])
    fiber[hops] = chosen
    return fiber


def _free_fiber(taken: list[int], bits: int, above: int) -> int:
    """The first, or with `above` that which is taken soonest below it, which leaves the others for longer blocks."""
    free = (number for number, used in enumerate(taken, 1) if not used & bits)
    if not above:
        return next(free, NO_FIBER)
    return max(free, key=lambda number: (taken[number - 1] & (1 << above) - 1).bit_length(), default=NO_FIBER)
