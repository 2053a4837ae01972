"""What an inventory may leave open: the fiber of a hop, and which of several parallel links a route of nodes takes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wdm_algos.model import Array, Plan, Ragged
from wdm_algos.model.fibers import equip
from wdm_algos.model.options import MAX_FIBERS, MAX_WAVELENGTHS
from wdm_algos.model.risks import working_risks
from wdm_algos.objective import aim_of
from wdm_io.network.grids import USUAL_SPACING, Grid
from wdm_io.services.kept_blocks import gains_like_fibers

_Place = tuple[int, int]  # an arc and a fiber


class Offer:
    """The channels that the links of a plan offer to lit services."""

    def __init__(self, plan: Plan) -> None:
        network, self.options = plan.network, plan.options
        self.sizes = Ragged.from_lists(link.wavelengths for link in equip(network, self.options).links)
        self.fibers = np.where(gains_like_fibers(network, self.options), MAX_FIBERS, self.sizes.sizes)
        reserved = Ragged.from_lists(link.reserved for link in network.links)
        self._closed = np.sort(reserved.item_rows.astype(np.int64) << 32 | reserved.items)

    def size(self, link: Array, fiber: Array) -> Array:
        if aim_of(self.options).sizes_spectrum:
            return np.full(len(link), MAX_WAVELENGTHS)
        return self.sizes.items[self.sizes.start[link] + np.minimum(fiber, self.sizes.sizes[link]) - 1]

    def is_outside(self, link: Array, fiber: Array, lowest: Array, top: Array) -> Array:
        """The last wavelength of a fixed grid overhangs the flexible one. See `widened_for_kept`."""
        size, options = self.size(link, fiber), self.options
        overhangs = (top - size) * options.spacing_ghz <= USUAL_SPACING / 2
        overhangs &= Grid.of(options).lower_edges(top + 1, Grid.usual(USUAL_SPACING)) % 1 == 0
        return (lowest < 1) | (lowest > size) | ((top > size) & ~(overhangs & (options.grid == "flex")))

    def is_reserved(self, link: Array, lowest: Array, top: Array) -> Array:
        key = link.astype(np.int64) << 32
        return np.searchsorted(self._closed, key + lowest) < np.searchsorted(self._closed, key + top, "right")


def with_fibers_chosen(plan: Plan, may_move: Array) -> Plan:
    """Each hop on fiber 0 gets the lowest on which its block is free, and one that `may_move` the first such link.

    Where there is none, it gets the first that has the block at all, and so clashes.
    """
    is_open = (plan.fiber == 0) | may_move
    if not is_open.any():
        return plan
    chooser = _Chooser(plan, may_move)
    # From the lowest block up, as in the coloring of intervals, which needs no more fibers than the deepest overlap.
    order = np.argsort(plan.wavelength, kind="stable")
    for hop in order[~is_open[order]].tolist():
        chooser.take(hop, (chooser.arcs[hop], chooser.fibers[hop]))
    for hop in order[(is_open & ~plan.hop_shared)[order]].tolist():
        chooser.choose(hop)
    if (is_open & plan.hop_shared).any():
        # Whether backups may share depends on the links that their working paths have got.
        chooser.risks = working_risks(plan.network, chooser.paths(), plan.services.disjoint)
        for hop in order[(~is_open & plan.hop_shared)[order]].tolist():
            chooser.share(hop)
        for hop in order[(is_open & plan.hop_shared)[order]].tolist():
            chooser.choose(hop)
            chooser.share(hop)
    return replace(plan, paths=chooser.paths(), fiber=np.array(chooser.fibers, np.int32))


def parallel_arcs(plan: Plan) -> list[list[int]]:
    """For each arc, all that run from its tail to its head."""
    between: dict[tuple[int, int], list[int]] = defaultdict(list)
    ends = list(zip(plan.network.arc_tail.tolist(), plan.network.arc_head.tolist(), strict=True))
    for arc, pair in enumerate(ends):
        between[pair].append(arc)
    return [between[pair] for pair in ends]


class _Chooser:
    def __init__(self, plan: Plan, may_move: Array) -> None:
        self.plan, self.offer, self.parallel = plan, Offer(plan), parallel_arcs(plan)
        self.arcs, self.fibers, self.may_move = plan.paths.items.tolist(), plan.fiber.tolist(), may_move.tolist()
        self.blocks = list(zip(plan.wavelength.tolist(), plan.hop_slots.tolist(), strict=True))
        self.path, self.is_shared = plan.hop_path.tolist(), plan.hop_shared.tolist()
        self.sizes, self.most = (
            [self.offer.sizes.row(at).tolist() for at in range(len(self.offer.fibers))],
            self.offer.fibers.tolist(),
        )
        self.closed = [sum(1 << number for number in link.reserved) for link in plan.network.links]
        self.risks = Ragged.empty(len(plan.services))
        self.used: dict[_Place, int] = defaultdict(int)  # by lane and fiber: a bit for each slot
        self.full: dict[tuple[int, int, int], int] = defaultdict(int)  # by lane and block: so many fibers lack room
        # By lane and block, then by fiber: the risks of the working paths whose backups are on it.
        self.sharers: dict[tuple[int, int, int], dict[int, set[int]]] = defaultdict(dict)
        self.links_of: set[tuple[int, int]] = set()  # each service with each link that it has taken

    def paths(self) -> Ragged:
        return self.plan.paths._replace(items=np.array(self.arcs, np.int32))

    def take(self, hop: int, place: _Place) -> None:
        self.arcs[hop], self.fibers[hop] = place
        self.used[self._lane(place[0]), place[1]] |= self._bits(hop)
        self.links_of.add((self.path[hop] >> 1, place[0] >> 1))

    def share(self, hop: int) -> None:
        on_fiber = self.sharers[self._lane(self.arcs[hop]), *self.blocks[hop]]
        on_fiber.setdefault(self.fibers[hop], set()).update(self.risks.row(self.path[hop] >> 1).tolist())

    def choose(self, hop: int) -> None:
        arcs = self.parallel[self.arcs[hop]] if self.may_move[hop] else [self.arcs[hop]]
        if len(arcs) > 1:
            arcs = [arc for arc in arcs if (self.path[hop] >> 1, arc >> 1) not in self.links_of] or arcs
            arcs = [arc for arc in arcs if not self.closed[arc >> 1] & self._bits(hop)] or arcs
        self.take(hop, min(self._places(hop, arcs))[1:])

    def _places(self, hop: int, arcs: list[int]) -> Iterator[tuple[tuple[int, int], int, int]]:
        """Arcs and fibers, each after its rank: first what is wrong with it, and then its fiber."""
        stated, bits, top = self.fibers[hop], self._bits(hop), sum(self.blocks[hop]) - 1
        for arc in arcs:
            lane, sizes, most = self._lane(arc), self.sizes[arc >> 1], self.most[arc >> 1]
            key = (lane, *self.blocks[hop])
            # On a fiber that is too narrow the block is refused, unless it only overhangs the link's widest.
            least = min(top, max(sizes))
            fiber = stated or self.full[key] + 1
            while (
                not stated
                and fiber <= most
                and (self.used[lane, fiber] & bits or sizes[min(fiber, len(sizes)) - 1] < least)
            ):
                self.full[key], fiber = fiber, fiber + 1
            if fiber <= most and not self.used[lane, fiber] & bits:
                yield (3 * (least < top and max(sizes) < self.blocks[hop][0]), fiber), arc, fiber
            if self.is_shared[hop]:
                own = self.risks.row(self.path[hop] >> 1).tolist()
                for other, risks in self.sharers[key].items():
                    # With a node or a group in common it may still share, under a weaker promise.
                    common = risks.intersection(own)
                    if stated in (0, other) and min(common, default=len(self.most)) >= len(self.most):
                        yield (bool(common), other), arc, other
            fiber = stated or next(number for number, size in enumerate(sizes, 1) if size >= least)
            yield (2 + 2 * (fiber > most or max(sizes) < self.blocks[hop][0]), fiber), arc, fiber

    def _lane(self, arc: int) -> int:
        return arc if self.plan.options.directed else arc >> 1

    def _bits(self, hop: int) -> int:
        lowest, width = self.blocks[hop]
        return ((1 << width) - 1) << lowest if lowest > 0 and lowest + width <= 2 * MAX_WAVELENGTHS else 0
