"""What each link can be lit with, as one staircase for each band."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from wdm_algos.cost.rates import rates_of
from wdm_algos.loading.staircases import Staircases
from wdm_algos.model import Array, Link, Network, Options, Plan, Ragged
from wdm_algos.model.bands import C_BAND, L_BAND, band_of, band_offers, room_by_band
from wdm_algos.model.fibers import equip, most_fibers
from wdm_algos.model.prices import System
from wdm_algos.optics.tuning import fiber_width, slot_bands


class Step(NamedTuple):
    """It lights the first so many `fibers` in their order, and further ones with these `systems`."""

    capacity: int
    cost: float
    fibers: int
    systems: tuple[System, ...] = ()


class Supply:
    """Staircase number `link * bands + band`. `kept` has the kept services, and no link needs more than `top` slots.

    Blocks have these `widths`, so a gap counts only for what they can fill of it.
    """

    def __init__(self, network: Network, options: Options, kept: Plan, top: float, widths: Array) -> None:
        self.has_modes = bool(kept.services.modes)
        self.options, self.top, self.network = options, top, equip(network, options)
        self.bands, self.ways = 2 if network.offers_l_band else 1, 2 if options.directed else 1
        self.rates, self.most = rates_of(network, options), most_fibers(network, options)
        # The slots of the L band are the lowest so many.
        self.border = int(np.count_nonzero(slot_bands(network, options, fiber_width(network, options)) == L_BAND))
        self._room = cache(partial(room_by_band, network, options, widths))
        self._with_systems = cache(self._steps_with_systems)
        self.lit: list[set[int]] = [set() for _ in range(len(network.links) * self.bands)]
        for staircase, fiber in set(
            zip((self.resources(kept) // self.ways).tolist(), kept.fiber.tolist(), strict=True)
        ):
            self.lit[staircase].add(fiber - 1)
        offers = band_offers(network.links)
        by_staircase = [
            self._steps(link, band) if self.bands == 1 or offers[band, link] else [Step(0, 0.0, 0)]
            for link in range(len(network.links))
            for band in range(self.bands)
        ]
        self.steps = [step for own in by_staircase for step in own]
        self.stairs = self._staircases(np.array(list(map(len, by_staircase))))

    def resources(self, plan: Plan) -> Array:
        """The one that each hop loads."""
        band = band_of(self.network, self.options, plan.wavelength, plan.hop_slots)
        return resources_of(plan.paths.items, band, self.bands, self.ways)

    def load(self, plan: Plan) -> Array:
        blocks = plan.channel_hops
        return np.bincount(self.resources(plan)[blocks], plan.hop_slots[blocks], len(self.lit) * self.ways).astype(
            float
        )

    def network_on(self, taken: Array) -> Network:
        """For the engine: it has no prices, and every fiber is closed where these steps leave it dark."""
        steps = [self.steps[step] for step in taken.tolist()]
        links = (
            self._link_on(link, steps[link * self.bands : (link + 1) * self.bands])
            for link in range(len(self.network.links))
        )
        return replace(self.network, links=tuple(links), prices=None)

    def systems_on(self, taken: Array) -> list[tuple[System, ...]]:
        return [self.steps[step].systems for step in taken[:: self.bands].tolist()]

    def priced(self, plan: Plan, added: Sequence[Sequence[System]] | None) -> Plan:
        """The plan on the real links, with no further fiber that carries nothing. Those have the `added` systems."""
        link, stride = plan.paths.items >> 1, int(plan.fiber.max(initial=0)) + 1
        keys, key = np.unique(link.astype(np.int64) * stride + plan.fiber, return_inverse=True)
        used, links, numbers = Ragged.from_pairs(keys // stride, keys % stride, len(self.network.links)), [], []
        for number, own in enumerate(self.network.links):
            sizes, fibers = self.sizes(number), used.row(number).tolist()
            further = [fiber - len(sizes) - 1 for fiber in fibers if fiber > len(sizes)]
            numbers += fibers[: len(fibers) - len(further)] + list(range(len(sizes) + 1, len(sizes) + len(further) + 1))
            if own.is_modular and further and added is not None:
                systems = tuple(added[number][at] for at in further)
                sizes += tuple(system.wavelengths for system in systems)
                own = replace(own, fiber_systems=(own.fiber_systems or (None,) * len(own.wavelengths)) + systems)
            else:
                sizes += sizes[-1:] * len(further)
            links.append(replace(own, fibers=len(sizes), wavelengths=sizes))
        return replace(plan, network=replace(self.network, links=tuple(links)), fiber=np.array(numbers, np.int32)[key])

    def sizes(self, link: int) -> tuple[int, ...]:
        """Of the fibers that are there, which include all that kept services use."""
        sizes = self.network.links[link].wavelengths
        highest = max((max(lit, default=0) for lit in self.lit[link * self.bands : (link + 1) * self.bands]), default=0)
        return sizes + sizes[-1:] * (highest + 1 - len(sizes))

    def _order(self, link: int, band: int) -> list[int]:
        """Those that are lit come first, and then the widest."""
        sizes, own = self.sizes(link), self.lit[link * self.bands + band]
        any_band = own | self.lit[link * self.bands + self.bands - 1 - band]
        return sorted(range(len(sizes)), key=lambda fiber: (fiber not in own, fiber not in any_band, -sizes[fiber]))

    def _steps(self, link: int, band: int) -> list[Step]:
        own, sizes, each = self.network.links[link], self.sizes(link), float(self.rates.band[band, link])
        rooms = [self._room(sizes[fiber], own.reserved)[band] for fiber in self._order(link, band)]
        spare = int(self.most[link]) - len(sizes)
        if not own.is_modular and (room := self._room(sizes[-1], own.reserved)[band]):
            rooms += [room] * min(spare, math.ceil(self.top / room))
        lit = len(self.lit[link * self.bands + band])
        steps = [Step(total, each * n, n) for n, total in enumerate(np.cumsum([0, *rooms]).tolist())][lit:]
        steps = [
            step
            for step, lower in zip(steps, [-1, *(step.capacity for step in steps)], strict=False)
            if step.capacity > lower
        ]
        if not own.systems:
            return steps
        return self._with_systems(tuple(steps), own.systems, own.reserved, spare, each, float(self.rates.fiber[link]))

    def _steps_with_systems(
        self,
        steps: tuple[Step, ...],
        systems: tuple[System, ...],
        reserved: tuple[int, ...],
        most: int,
        each: float,
        fiber: float,
    ) -> list[Step]:
        """Systems are added one at a time. A mix is dropped if another has as much room for no more cost or fibers."""
        offers = [(room, system) for system in systems if (room := self._room(system.wavelengths, reserved)[C_BAND])]

        def whole(step: Step) -> float:
            return step.cost + fiber * (step.fibers + len(step.systems))

        front, latest = list(steps), list(steps)
        for _ in range(most):
            mixes: dict[int, tuple[float, Step, System]] = {}
            for step in (step for step in latest if step.capacity < steps[0].capacity + self.top):
                for room, system in offers:
                    cost, capacity = whole(step) + system.cost + each + fiber, step.capacity + room
                    if cost < mixes.get(capacity, (math.inf,))[0]:
                        mixes[capacity] = cost, step, system
            new = [
                Step(room, step.cost + system.cost + each, step.fibers, (*step.systems, system))
                for room, (_, step, system) in mixes.items()
            ]
            front, fresh = _undominated(front + new, whole), set(map(id, new))
            if not (latest := [step for step in front if id(step) in fresh]):
                break
        return front

    def _staircases(self, sizes: Array) -> Staircases:
        link, band = np.divmod(np.arange(len(sizes)), self.bands)
        of_step, twin = np.repeat(link, sizes), link * self.bands + self.bands - 1 - band
        capacity, cost = np.array([step[:2] for step in self.steps], float).T.copy()
        fibers = np.array([step.fibers + len(step.systems) for step in self.steps])
        joint = fibers * self.rates.fiber[of_step] + (fibers > 0) * self.rates.setup[of_step]
        network = self.network
        ends = network.arcs_out.take(network.arc_tail)
        near, own = ends.items >> 1, ends.item_rows >> 1
        near, own = near[near != own] * self.bands, own[near != own] * self.bands
        rows = np.concatenate([*(own + b for b in range(self.bands)), np.flatnonzero(twin != np.arange(len(twin)))])
        items = np.concatenate([*(near + b for b in range(self.bands)), twin[twin != np.arange(len(twin))]])
        first = np.append(0, np.cumsum(sizes))
        return Staircases(first, capacity, cost, joint, twin, Ragged.from_pairs(rows, items, len(sizes)), self.ways)

    def _link_on(self, link: int, steps: list[Step]) -> Link:
        own, sizes = self.network.links[link], self.sizes(link)
        lit = [
            {*self._order(link, band)[: step.fibers], *range(len(sizes), step.fibers)}
            for band, step in enumerate(steps)
        ]
        sizes += sizes[-1:] * (max(step.fibers for step in steps) - len(sizes))
        border = self.border
        tops = [
            size if fiber in lit[C_BAND] else min(size, border) * (fiber in lit[-1]) for fiber, size in enumerate(sizes)
        ]
        tops += [system.wavelengths for system in steps[0].systems]
        while len(tops) > 1 and not tops[-1]:
            tops.pop()
        closed = tuple(border * (fiber not in lit[L_BAND]) for fiber in range(len(tops))) if border else ()
        return replace(
            own,
            fibers=max(len(tops), 1),
            wavelengths=tuple(tops) or (0,),
            closed_below=closed,
            max_fibers=None,
            systems=(),
            fiber_systems=(),
        )


def _undominated(steps: list[Step], cost: Callable[[Step], float]) -> list[Step]:
    """In rising order. Those without a system stay, and so do all where a larger one is free."""
    left: list[Step] = []
    cheapest = math.inf
    for step in sorted(steps, key=lambda step: (-step.capacity, cost(step))):
        is_worthwhile = cost(step) < cheapest * (1 - 1e-12) or not step.systems or not cheapest
        if is_worthwhile and (not left or step.capacity < left[-1].capacity):
            left.append(step)
            cheapest = min(cost(step), cheapest)
    return left[::-1]


def resources_of(arcs: Array, band: Array | int, bands: int, ways: int) -> Array:
    return ((arcs >> 1) * bands + band) * ways + (arcs & 1) * (ways - 1)
