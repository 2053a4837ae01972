"""The search for the fewest wavelengths: close one, negotiate until nothing is overbooked, and go on.

That is the usual scheme of local search for graph colouring (Hertz and de Werra, 1987): fix the number of colours,
remove the conflicts, and lower it. Negotiated congestion takes the place of their tabu search.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wdm_algos.bounds.plan_bounds import forced_regenerators
from wdm_algos.errors import UnsupportedError
from wdm_algos.kernels.sharing import lane_loads
from wdm_algos.model import Plan, Routes
from wdm_algos.model.fibers import fiber_counts, with_wavelengths
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.negotiate.moves.auction import Auction, auction_of
from wdm_algos.negotiate.moves.board import Terms
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement
from wdm_algos.negotiate.search.effort import (
    ATTEMPT_GROWTH,
    BELIEF_SHARE,
    FIRST_ATTEMPT,
    ONE_IN_RESERVE,
    WAVELENGTH_DETOURS,
)
from wdm_algos.negotiate.search.restart import can_use_beliefs, start_anew
from wdm_algos.negotiate.search.schedule import (
    FEW_AT_FAULT,
    NO_CONVERSION,
    UNCONVERTED,
    UNCONVERTED_HOP,
    UNCONVERTED_JITTER,
)
from wdm_algos.negotiate.search.team import Search
from wdm_algos.negotiate.starts.belief_start import NONE_LEFT_OVER
from wdm_algos.optics.line import is_too_far, line_under
from wdm_algos.stop import Stop


def ample_wavelengths(routes: Routes) -> int:
    """First fit hardly ever needs more."""
    network = routes.network
    load = lane_loads(routes, auction_of(routes).group).reshape(len(network.links), -1).max(axis=1, initial=0)
    peak = int(np.ceil(load / fiber_counts(network)).max(initial=1))
    taken = max(routes.services.kept_top, *(len(link.reserved) * routes.services.widest for link in network.links), 0)
    return min(max(2 * peak, int(taken) + peak) + 8 * routes.services.widest, MAX_WAVELENGTHS)


def has_unforced_converter(plan: Plan) -> bool:
    """Whether any could go with all segments still in reach. A kept service's regenerators count as forced."""
    converters, services = plan.converters, plan.services
    if not plan.regenerates.all():
        return True
    line, segment = line_under(plan), np.cumsum(plan.starts_segment) - 1
    after, reach_km = segment[converters.after], line.reach_km(services)[converters.service]
    km, noise = (sums[after - 1] + sums[after] for sums in (np.bincount(segment, by_hop) for by_hop in line.wear(plan)))
    forced = is_too_far(km, noise, reach_km) | services.kept[converters.service]
    first, row = np.flatnonzero(np.append(plan.starts_segment, True)), line.noise_rows(services)[converters.service]
    return any(
        line.closes(row[at], reach_km[at], plan.paths.items[first[after[at] - 1] : first[after[at] + 1]] >> 1)
        for at in np.flatnonzero(~forced).tolist()
    )


def first_fit(routes: Routes, earlier: Plan | None = None) -> tuple[Auction, Placement]:
    """A valid plan with no unforced converter, and the auction with just as many wavelengths as it takes.

    It has the routes and the services of any `earlier` plan.
    """
    count = ample_wavelengths(routes)
    if earlier:
        routes, count = earlier.as_routes(waiting=None), max(count, earlier.wavelengths_used)
    while True:
        negotiation = Negotiation(auction_of(_with_count(routes, count), earlier), np.random.SeedSequence(0))
        _refuse_kept_converters(negotiation)
        size = routes.paths.sizes.reshape(-1, 2).sum(axis=1) * routes.services.widths
        negotiation.order = negotiation.order[np.argsort(-size[negotiation.order], kind="stable")]
        is_valid = negotiation.settle(negotiation.strict(NO_CONVERSION), 2)
        if is_valid and not negotiation.blocked() and not has_unforced_converter(negotiation.sketch()):
            placement = negotiation.placement()
            return auction_of(_with_count(routes, max(negotiation.plan(placement).wavelengths_used, 1))), placement
        if count == MAX_WAVELENGTHS and any(mode.max_thz for mode in routes.services.modes):
            cause = "these services need more spectrum than their modes' tuning ranges hold"
            raise UnsupportedError(cause, "Give the links more --fibers, or leave out --minimize wavelengths.")
        if count == MAX_WAVELENGTHS:
            raise UnsupportedError(
                f"these services need more than {MAX_WAVELENGTHS:,} wavelengths", "Give the links more --fibers."
            )
        count = min(2 * count, MAX_WAVELENGTHS)


def _beyond_fewest(plan: Plan) -> int:
    return plan.converter_count - forced_regenerators(plan)


def _with_count(routes: Routes, count: int) -> Routes:
    return replace(routes, network=with_wavelengths(routes.network, count))


def _refuse_kept_converters(negotiation: Negotiation) -> None:
    sketch = negotiation.sketch()
    if negotiation.auction.pinned[sketch.converters.service[~sketch.regenerates]].any():
        raise UnsupportedError(
            "--minimize wavelengths allows no converter, and the services to keep have some", "Leave out that option."
        )


class FewestWavelengths(Search):
    """It starts from `first`, and stops at `floor` wavelengths."""

    def __init__(self, negotiation: Negotiation, stop: Stop, first: Placement, floor: int) -> None:
        super().__init__(negotiation, stop)
        auction = negotiation.auction
        self.floor = max(floor, auction.routes.services.kept_top, 1)
        self.best, self.score = first, (max(auction.routes.network.links[0].wavelengths),)
        # Without reserved or kept channels, any wavelength can be the one to go.
        self.alike = not auction.pinned.any() and not any(link.reserved for link in auction.routes.network.links)
        self.alike &= auction.routes.services.widest == 1 and not auction.is_tuned
        self.offered = 0
        negotiation.load(first)
        self.allowance = _beyond_fewest(negotiation.sketch())  # above 0 only where nodes have run out

    @property
    def is_unbeatable(self) -> bool:
        return self.score[0] <= self.floor

    def describe(self) -> str:
        return f"{self.score[0]:,} wavelengths"

    def meet(self, leader: Search) -> None:
        if leader.score < self.score:
            self.best, self.score = leader.best, leader.score

    def strides(self) -> Iterator[bool]:
        if not can_use_beliefs(self.negotiation):
            yield from self._descend(UNCONVERTED, math.inf)
            return
        length, count = float(FIRST_ATTEMPT), self.floor
        while (spent := self.stop.spent(self.sweeps)) < 1 and self._try_with(self._next):
            before, left = self.score, self.stop.iterations_left(self.sweeps)
            last = left < (1 + ATTEMPT_GROWTH) * length
            until = spent + BELIEF_SHARE * (1 - spent) if last else None
            for _ in self._start_anew(count, BELIEF_SHARE * (left if last else length), until):
                yield True
                if count > self._next:  # the other search got there first
                    break
            yield from self._descend(FEW_AT_FAULT, math.inf if last else (1 - BELIEF_SHARE) * length)
            length *= ATTEMPT_GROWTH if self.score == before else 1
            count = max(self._next - (self.negotiation.random.random() < ONE_IN_RESERVE), self.floor)

    @property
    def _next(self) -> int:
        return int(self.score[0]) - 1

    def _start_anew(self, count: int, length: float, until: float | None) -> Iterator[bool]:
        """Propagate beliefs on `count` wavelengths. Those left over are mostly short, and a few more take them."""
        negotiation = self.negotiation
        self._open(count)
        left_over = yield from start_anew(self, NONE_LEFT_OVER, length, until)
        strict = negotiation.with_detours(negotiation.strict(NO_CONVERSION), 1.0, WAVELENGTH_DETOURS)
        for offered in range(count, self._next + 1):
            self._open(offered)
            if not negotiation.sweep(strict, 2, left_over)[1] and self._record():
                break
            yield True
        yield True

    def _descend(self, terms: Terms, patience: float) -> Iterator[bool]:
        """Negotiate for one wavelength fewer than the best plan has, until so many sweeps have brought no gain."""
        negotiation, end = self.negotiation, self.sweeps + patience
        while self.stop.spent(self.sweeps) < 1 and self.sweeps < end:
            if self.offered != self._next and not self._try_with(self._next):
                return
            negotiation.set_costs(UNCONVERTED_HOP, UNCONVERTED_JITTER)
            # Now and then a wide look round finds the way past a bottleneck.
            slack = negotiation.auction.slack * (3 if negotiation.random.random() < 0.25 else 1)
            free = negotiation.with_detours(terms, 1.0, WAVELENGTH_DETOURS)._replace(slack=slack)
            if not self.sweep(free, 50) and self._record():
                end = self.sweeps + patience
            yield True

    def _record(self) -> bool:
        """Keep what is on the board, which is not overbooked, if it is the best plan."""
        is_best = self._top() < self.score[0] and self._converts_only_as_it_must()
        if is_best:
            self.best, self.score = self.negotiation.placement(), (self._top(),)
        return is_best

    def _top(self) -> int:
        return (
            self.offered
            if self.negotiation.auction.routes.services.widest == 1
            else int(np.flatnonzero(self.negotiation.board.use.any(axis=0)).max()) + 1
        )

    def _converts_only_as_it_must(self) -> bool:
        sketch = self.negotiation.sketch()
        if self.negotiation.blocked() or not self.negotiation.has_fibers():
            return False
        return _beyond_fewest(sketch) <= self.allowance and not has_unforced_converter(sketch)

    def _try_with(self, count: int) -> bool:
        """Go on from the best plan, with its last wavelength closed. False if the one-hop services need it."""
        negotiation, board = self.negotiation, self.negotiation.board
        negotiation.load(self.best)
        if self.alike:
            emptiest = int(board.use[:, : count + 1].sum(axis=0).argmin())
            renamed = np.append(np.arange(board.use.shape[1], dtype=np.int32), np.int32(-1))
            renamed[[emptiest, count]] = count, emptiest
            negotiation.load(self.best._replace(wavelength=renamed[self.best.wavelength]))
            board.price[:, emptiest] = board.price[:, count]
        self._open(count)
        return bool((board.limit >= 0).all())

    def _open(self, count: int) -> None:
        self.negotiation.open_wavelengths(count)
        self.offered = count
