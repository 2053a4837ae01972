"""Between links and algorithms: which wavelengths a lane offers, and which fiber a hop then takes.

A *lane* is what hops compete for: a link, or one direction of it in a directed plan. Algorithms count wavelengths
from 0 and need not know fibers; a `Plan` counts both from 1.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from wdm_algos.model import Array, Network, Plan, Ragged, Routes
from wdm_algos.model.fibers import fiber_counts, with_fibers
from wdm_algos.model.ragged import spans


def lane_capacity(network: Network, directed: bool) -> Array:
    """`capacity[lane, w]`: on how many fibers the lane offers wavelength `w + 1`. The fibers must be settled."""
    sizes = Ragged.from_lists(link.wavelengths for link in network.links)
    closed = Ragged.from_lists(
        [first - 1 for first, _ in link.open_ranges] if link.closed_below else () for link in network.links
    )
    ending = np.zeros((len(network.links), sizes.items.max(initial=1) + 1), np.int32)
    np.add.at(ending, (sizes.item_rows, sizes.items), 1)
    np.subtract.at(ending, (closed.item_rows, closed.items), 1)
    capacity = np.cumsum(ending[:, :0:-1], axis=1, dtype=np.int32)[:, ::-1]
    reserved = Ragged.from_lists(link.reserved for link in network.links)
    inside = reserved.items <= capacity.shape[1]
    capacity[reserved.item_rows[inside], reserved.items[inside] - 1] = 0
    return np.repeat(capacity, 2 if directed else 1, axis=0)


def free_slots(plan: Plan) -> Array:
    """As `lane_capacity`, less the channels that the plan takes."""
    free, blocks = lane_capacity(plan.network, plan.options.directed), plan.channel_hops
    slots = plan.hop_slots[blocks]
    np.subtract.at(free, (np.repeat(plan.hop_lane[blocks], slots), spans(plan.wavelength[blocks] - 1, slots)), 1)
    return free


def make_plan(routes: Routes, wavelength: Array, group: Array | None = None, **results: Any) -> Plan:
    """The plan in which each hop has `wavelength` (from 0), on the first fiber that offers it and is free.

    Hops with the same lane, wavelength and `group` share a channel, unless their group is negative.
    `results` sets further fields of the plan.
    """
    wavelength = wavelength.astype(np.int32) + 1
    if results.get("regenerated") is None and routes.services.installed.has_regenerator.any():  # with no reach: --lit
        results["regenerated"] = routes.services.with_routes(routes.paths).installed.regenerated
    return Plan(**(routes.as_fields() | results), wavelength=wavelength, fiber=_fibers(routes, wavelength, group))


def on_used_fibers(plan: Plan) -> Plan:
    """Without the fibers that `--fibers auto` lit above the highest in use."""
    if plan.unstated_fibers is None:
        return plan
    used = np.ones(len(plan.network.links), np.int64)
    np.maximum.at(used, plan.paths.items >> 1, plan.fiber)
    fibers = np.where(plan.unstated_fibers, used, fiber_counts(plan.network))
    return replace(plan, network=with_fibers(plan.network, fibers))


def _fibers(routes: Routes, wavelength: Array, group: Array | None) -> Array:
    hops = len(wavelength)
    if all(link.fibers == 1 for link in routes.network.links) or not hops:
        return np.ones(hops, np.int32)
    if routes.services.widest > 1:
        from wdm_algos.kernels.block_fibers import block_fibers  # late, since a ring needs no Numba

        return block_fibers(routes, wavelength, group)
    alone = -1 - np.arange(hops)
    unit = alone if group is None else np.where(group < 0, alone, group)
    cell = routes.hop_lane.astype(np.int64) * (wavelength.max() + 1) + wavelength
    order = np.lexsort((-unit, cell))
    new_cell = np.diff(cell[order], prepend=-1) != 0
    new_unit = new_cell | (np.diff(unit[order], prepend=0) != 0)
    number = np.cumsum(new_unit)
    rank = np.empty(hops, np.int32)
    rank[order] = number - np.maximum.accumulate(np.where(new_cell, number, 0))
    fiber = rank + 1
    # Only on a link with unequal fibers or kept hops is the n-th free fiber not simply fiber n.
    services = routes.services
    kept = services.kept[routes.hop_path >> 1]
    fiber[kept] = services.installed.lit.fiber
    unequal = np.array([len(set(link.open_ranges)) > 1 for link in routes.network.links])
    special = unequal[routes.paths.items >> 1] | np.isin(cell, cell[kept])
    hops_in_order = order[special[order]]
    for members in np.split(hops_in_order, np.flatnonzero(np.diff(cell[hops_in_order])) + 1) if special.any() else ():
        ranges = routes.network.links[routes.paths.items[members[0]] >> 1].open_ranges
        chosen = {int(unit[hop]): int(fiber[hop]) for hop in members[kept[members]]}
        taken = set(chosen.values())
        free = (n for n, (low, top) in enumerate(ranges, 1) if low <= wavelength[members[0]] <= top and n not in taken)
        for hop in members[~kept[members]]:
            if unit[hop] not in chosen:
                # An overbooked wavelength gets a fiber that does not exist, for verification to report.
                chosen[unit[hop]] = next(free, len(ranges) + 1)
            fiber[hop] = chosen[unit[hop]]
    return fiber
