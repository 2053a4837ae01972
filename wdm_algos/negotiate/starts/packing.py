"""A start for blocks of several slots: balance the routes, pack a skyline, and repeat with what that has shown.

Negotiated prices mend such a plan, but are slow to find it: moving one block leaves a gap that fits no other.

Raising the priority of those that ended on top is squeaky wheel optimization (Joslin and Clements, 1999).
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.kernels.channels import lane_capacity, make_plan
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.model import PROTECTION, WORKING, Array, Plan, Ragged, Routes
from wdm_algos.model.fibers import fiber_counts, link_channels
from wdm_algos.model.network import NO_LIMIT
from wdm_algos.model.ragged import spans
from wdm_algos.negotiate.starts.skyline import Items, pack_skyline
from wdm_algos.objective import aim_of
from wdm_algos.optics.tuning import filling_order, tunings
from wdm_algos.routing.methods import router_on, tariff_of
from wdm_algos.routing.router import NO_ROOM
from wdm_algos.stop import Stop

# The first routes are balanced in so many passes, in which the price of a lane grows ever steeper with its load.
BALANCING_PASSES, STEEPEST = 12, 60.0
# Routes move again after this many packings, and only this share of them.
PACKINGS_PER_ROUTING, MOVING_SHARE = 4, 0.5
PRIORITY_GAIN = 0.05  # for a service that ended at the top
# What is left of all priorities, and of the wasted slots, after a packing.
PRIORITY_FADING, WASTE_MEMORY = 0.995, 0.8
WASTE_SHARE, WASTE_CAP = 1.0, 0.03
# In the budget, a packing counts as this many sweeps. After so many without a gain, negotiating promises more.
PACKING_SWEEPS, PATIENCE = 0.25, 1500


class Packed(NamedTuple):
    rank: tuple[int, int, int]  # services left out, the top slot, and the lanes that reach it
    routes: Routes
    wavelength: Array  # by hop, from 0, or -1
    regenerated: Array


def may_run_out(routes: Routes) -> bool:
    """Whether services compete for the regenerators of a node."""
    limits = routes.network.converter_limits
    return bool(routes.services.has_reach.any() and ((limits > 0) & (limits < NO_LIMIT)).any())


def can_pack(routes: Routes) -> bool:
    """A skyline knows neither sharing nor nodes that may run out of regenerators."""
    has_bidders = ((routes.paths.sizes[WORKING::2] > 0) & ~routes.services.kept).any()
    return bool(routes.services.widest > 1 and has_bidders and not routes.hop_shared.any() and not may_run_out(routes))


def packed_plan(routes: Routes, stop: Stop, progress: Progress, enough: int, is_balanced: bool = False) -> Plan:
    """The lowest top slot found, on routes that may have moved. It ends with all placed at or below `enough`.

    Services that do not fit are `waiting`. A block may still lack a fiber where kept ones stand in its way.
    With `is_balanced`, the routes skip the first half of the passes.
    """
    packer, done, last_gain = _Packer(routes), is_balanced * BALANCING_PASSES // 2, 0
    best = packer.pack()
    with stop.catching():
        while best.rank[:2] > (0, enough) and (spent := stop.spent(done * PACKING_SWEEPS)) < 1:
            progress("Packing", spent, f"{best.rank[0]:,} left out" if best.rank[0] else f"{best.rank[1]:,} slots")
            if done < BALANCING_PASSES:
                packer.balance(STEEPEST * ((done + 1) / BALANCING_PASSES) ** 2, 1.0)
            elif done % PACKINGS_PER_ROUTING == 0:
                packer.rebalance()
            if (packed := packer.pack()).rank < best.rank:
                best, last_gain = packed, done
            if (done := done + 1) > last_gain + PATIENCE:
                break
    paths = best.routes.paths
    left_out = np.repeat(np.bincount(paths.item_rows[best.wavelength < 0] >> 1, minlength=len(routes.services)) > 0, 2)
    hops = ~left_out[paths.item_rows]
    placed = replace(best.routes, paths=paths.only(~left_out), waiting=paths.only(left_out), backup_group=None)
    regenerated = best.regenerated[hops] if routes.services.may_regenerate else None
    return make_plan(placed, best.wavelength[hops], regenerated=regenerated)


class _Packer:
    def __init__(self, routes: Routes) -> None:
        network, options, services = routes.network, routes.options, routes.services
        self.router = router_on(replace(routes, backup_group=np.full(len(routes.hop_path), -1, np.int32)))
        self.tariff = tariff_of(options)._replace(
            linear=0.0, crowding=0.0, refusal=np.inf, penalty=0.0, regenerator=NO_ROOM
        )
        self.movable = (routes.movable[WORKING::2] | routes.movable[PROTECTION::2]) & (options.routing != "shortest")
        self.random = np.random.default_rng([options.seed, 2])
        self.chance = self.random.integers(2**63, size=1)
        self.priority, self.free = (
            np.ones(len(services)),
            np.ascontiguousarray(lane_capacity(network, options.directed)),
        )
        ways = 2 if options.directed else 1
        size = fiber_counts(network) if aim_of(options).sizes_spectrum else link_channels(network) / self.free.shape[1]
        self.per_fiber = 1 / np.repeat(np.maximum(size, 1e-9), ways)
        self.waste, self.counted_waste = np.zeros(len(self.free)), np.zeros(len(self.free), np.int64)
        self.is_tight = False  # whether the last packing left no gap on one of the highest lanes
        kept = np.flatnonzero(services.kept[routes.hop_path >> 1])
        self.kept_wavelength = services.installed.lit.wavelength - 1
        held = spans(self.kept_wavelength, routes.hop_slots[kept])
        np.subtract.at(self.free, (np.repeat(routes.hop_lane[kept], routes.hop_slots[kept]), held), 1)
        # From here on, slots stand in the order in which they fill.
        slots = self.free.shape[1]
        self.order, (self.tuning, starts) = filling_order(network, options, slots), tunings(services, options, slots)
        self.free = np.ascontiguousarray(self.free[:, self.order])
        first = np.where(starts[:, self.order], np.arange(slots), slots)
        self.tuned = np.ascontiguousarray(np.minimum.accumulate(first[:, ::-1], axis=1)[:, ::-1])
        self.kept_top = int(np.argsort(self.order)[held].max(initial=-1)) + 1
        self._take(routes)

    def rebalance(self) -> None:
        """Where the load alone sets the top, two services may have to change places. A jolt lets them."""
        if self.is_tight:
            jolt = self.random.integers(2 * self.routes.services.widest, size=len(self.waste))
            self.balance(STEEPEST, MOVING_SHARE, jolt)
        self.balance(STEEPEST, 1.0 if self.is_tight else MOVING_SHARE)

    def balance(self, steepness: float, share: float, jolt: Array | int = 0) -> None:
        """Lanes that have been wasting slots count as that much fuller."""
        if not self.movable.any():
            return
        router, lanes, waste = self.router, self.router.lanes, np.rint(self.waste).astype(np.int64) + jolt
        lanes.load[:] += waste - self.counted_waste
        self.counted_waste = waste
        lanes.per_load[:] = self.per_fiber / (lanes.load * self.per_fiber).max()
        moving = self.movable & (self.random.random(len(self.movable)) < share)
        router.place(router.shuffled(moving), self.tariff._replace(steepness=steepness))
        self._take(router.routes())

    def pack(self) -> Packed:
        routes, services, free = self.routes, self.routes.services, self.free.copy()
        widths, owner = services.widths[self.owner].astype(np.int64), self.owner
        items = Items(self.lanes, widths, self.priority[owner], self.tuning[owner], self.tuned)
        start = pack_skyline(items, free, self.per_fiber, self.chance)
        wavelength, placed = np.full(len(routes.hop_path), -1), np.append(self.order, -1)[start]
        wavelength[self.item < 0], wavelength[self.item >= 0] = self.kept_wavelength, placed[self.item[self.item >= 0]]
        end, left_out = start + items.width, np.unique(self.owner[start < 0])
        top = max(int(end[start >= 0].max(initial=0)), self.kept_top)
        self.priority **= PRIORITY_FADING
        self.priority[left_out if len(left_out) else self.owner[end > top - services.widest]] *= 1 + PRIORITY_GAIN
        used = (free < self.free)[:, :top]
        height = np.where(used.any(axis=1), top - used[:, ::-1].argmax(axis=1), 0) if top else np.zeros(len(free))
        gaps = (free[:, :top] * (np.arange(top) < height[:, None])).sum(axis=1)
        self._note_waste(gaps, height, top)
        self.is_tight = bool(((height == top) & (gaps < 1 / self.per_fiber)).any())
        return Packed((len(left_out), top, int(np.count_nonzero(height == top))), routes, wavelength, self.regenerated)

    def _note_waste(self, gaps: Array, height: Array, top: int) -> None:
        """Only a lane that is nearly as high as the top has wasted what it left free."""
        telling = np.where(height > top - self.routes.services.widest, gaps, 0)
        self.waste += (1 - WASTE_MEMORY) * (
            WASTE_SHARE * np.minimum(telling, WASTE_CAP * top / self.per_fiber) - self.waste
        )

    def _take(self, routes: Routes) -> None:
        """Cut the routes into items. `item` is that of each hop, or -1 where it is kept."""
        services, paths = routes.services, routes.paths
        self.routes, self.regenerated = routes, np.zeros(len(routes.hop_path), bool)
        fewest_regenerators(routes, self.router.state.reach, self.regenerated)
        kept = self.router.pinned[routes.hop_path >> 1]
        self.regenerated[kept] = services.installed.lit.has_regenerator
        segment = np.cumsum(self.regenerated | (np.diff(routes.hop_path, prepend=-1) != 0)) - 1
        joined = np.arange(len(segment))
        tied = 2 * np.flatnonzero((paths.sizes[PROTECTION::2] > 0) & ~services.tunable)
        first, last, backup_first, backup_last = (
            segment[paths.start[tied + row] - back] for row, back in ((0, 0), (1, 1), (1, 0), (2, 1))
        )
        joined[last] = np.where(backup_first == backup_last, first, last)
        joined[backup_last], joined[backup_first] = joined[last], first
        self.item = np.full(len(segment), -1)
        names, member, self.item[~kept] = np.unique(joined[segment[~kept]], return_index=True, return_inverse=True)
        self.owner = routes.hop_path[~kept][member] >> 1
        self.lanes = Ragged.from_pairs(self.item[~kept], routes.hop_lane[~kept], len(names))
