"""The search for the fewest blocked services and then converters: annealing runs that each end in a valid plan.

Each run is negotiated congestion under Lagrangian prices, as the package describes it. The runs restart with
geometrically growing lengths (Walsh, 1999), so an easy instance ends early whatever the budget.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wdm_algos.model import Array, Ragged
from wdm_algos.negotiate.moves.board import CONVERTER
from wdm_algos.negotiate.moves.first_state import one_for_each_group
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement, Score
from wdm_algos.negotiate.search.effort import (
    BELIEF_SHARE,
    CARRYING_SHARE,
    FEWEST_CONVERTING,
    FIRST_RUN,
    GROWTH,
    LONGEST_STRIDE,
    MOST_CONVERTING,
    MOST_HOPS_FOR_WIDER,
    NEARLY_VALID,
    SHORTEST_LAST_RUN,
    STRIDES_PER_RUN,
)
from wdm_algos.negotiate.search.group_restart import FEWEST_ROUNDS, GROUP_START_SHARE, group_anew, sweeps_per_round
from wdm_algos.negotiate.search.restart import can_use_beliefs, start_anew
from wdm_algos.negotiate.search.schedule import CARRYING, LAST_CALL, MENDING, Schedule, schedule_for
from wdm_algos.negotiate.search.team import Search, team_seeds
from wdm_algos.negotiate.starts.belief_start import FEW_CONVERTERS
from wdm_algos.stop import Stop

# So many services may offer their place to blocked ones as make this many hops, when each counts as the whole plan.
EXCHANGE_HOPS = 20_000


class FewestConverters(Search):
    """It stops at `floor` converters.

    Of two searches, only one `may_pack` backups: see `PACKED`. The other, or the only one, may use a `GroupStart`.
    """

    score: Score

    def __init__(self, negotiation: Negotiation, stop: Stop, floor: int, may_pack: bool = True) -> None:
        super().__init__(negotiation, stop)
        self.floor, self.may_pack = floor, may_pack
        self.shared = bool(negotiation.state.paths.shared.any())
        negotiation.settle(negotiation.strict())
        self.best, self.score = negotiation.placement(), negotiation.score()
        # On fixed routes: for each hop, its group when its lane last kept its limit.
        self.valid_group = self.best.group.copy()

    @property
    def is_unbeatable(self) -> bool:
        return not self.score.blocked and self.score.converters <= self.floor

    def describe(self) -> str:
        blocked = f"{self.score.blocked:,} blocked, " if self.score.blocked else ""
        return f"{blocked}{self.score.converters:,} converters"

    def strides(self) -> Iterator[bool]:
        movable = bool(self.negotiation.auction.movable.any())
        # On a transparent network there is nothing else to search for.
        carry_until = CARRYING_SHARE if self.negotiation.auction.routes.network.converter_limits.any() else 1.0
        # A plan that starts from an earlier one has that to gain from.
        uses_beliefs = not self.negotiation.auction.earlier and can_use_beliefs(self.negotiation)
        # Where most services are tied pairs, belief propagation measures no better than the longer run.
        uses_beliefs &= bool(2 * self.negotiation.state.paths.tied.sum() <= len(self.negotiation.order))
        is_alone = len(team_seeds(self.negotiation.auction.routes)) == 1
        round_sweeps = sweeps_per_round(self.negotiation) if is_alone or not self.may_pack else np.inf
        length, first, packs = FIRST_RUN, True, False
        while (spent := self.stop.spent(self.sweeps)) < 1:
            carrying = self.score.blocked and spent < carry_until
            until = carry_until if carrying else 1.0
            left = self.stop.iterations_left(self.sweeps) * (until - spent) / (1 - spent)
            longest = max(self.hops, SHORTEST_LAST_RUN)
            last = left < 2 * length if length >= longest else left < GROWTH * length
            # The first routes get a try of their own, since a detour takes more channels.
            free = movable and (last or not first)
            sweeps = left if last else length
            schedule = CARRYING if carrying else schedule_for(self.shared, free, packs, sweeps)
            if uses_beliefs and (last or not first) and self._converting < MOST_CONVERTING:
                halfway = spent + BELIEF_SHARE * (until - spent) if last else None
                yield from self._start_anew(schedule.reroutes, BELIEF_SHARE * sweeps, halfway)
                sweeps *= 1 - BELIEF_SHARE
            elif GROUP_START_SHARE * sweeps / round_sweeps >= FEWEST_ROUNDS:
                halfway = spent + GROUP_START_SHARE * (until - spent) if last else None
                self._take_groups((yield from group_anew(self, round_sweeps, GROUP_START_SHARE * sweeps, halfway)))
                schedule, sweeps = MENDING, sweeps * (1 - GROUP_START_SHARE)
            yield from self._anneal(schedule, sweeps, until if last else None)
            packs |= first and self.may_pack and self._converting > FEWEST_CONVERTING
            length, first = min(length * GROWTH, longest), False
        if self.sweeps and self.score.blocked:
            yield from self._exchange()

    def wind_up(self) -> None:
        self._settle(0.0)

    @property
    def _converting(self) -> float:
        """The best plan's converters for each bidder, beyond the regenerators that are due."""
        return (self.score.converters - int(self.negotiation.auction.due.sum())) / max(len(self.negotiation.order), 1)

    def _exchange(self) -> Iterator[bool]:
        """A service with converters offers its place to the blocked ones, which may need fewer.

        Prices do not see to that: they decide how many are carried, and the converters of those.
        """
        negotiation, bidders = self.negotiation, self.negotiation.order
        negotiation.load(self.best)
        converting = np.intersect1d(negotiation.sketch().converters.service, bidders)
        for service in negotiation.random.permutation(converting)[: EXCHANGE_HOPS // self.hops]:
            carried = self.best.carried.copy()
            carried[service] = False
            negotiation.load(self.best._replace(carried=carried))
            negotiation.forget_prices()
            negotiation.order = bidders[~self.best.carried[bidders]]
            try:
                negotiation.sweep(negotiation.with_detours(negotiation.strict(), 1.0))
            finally:
                negotiation.order = bidders
            self._settle(1.0)
            yield True

    def _start_anew(self, reroutes: float, length: float, until: float | None) -> Iterator[bool]:
        negotiation = self.negotiation
        left_over = yield from start_anew(self, FEW_CONVERTERS, length, until)
        negotiation.sweep(negotiation.with_detours(negotiation.strict(), reroutes), 2, left_over)
        self._settle(reroutes)
        yield True

    def _take_groups(self, placement: Placement) -> None:
        """Load a start whose lanes may be beyond their limits. One with more groups than a board holds steps back."""
        negotiation, lanes = self.negotiation, self._lanes()
        crowded = np.unique(lanes[placement.group >= negotiation.board.groups.size.shape[1] - 1])
        negotiation.load(self._regrouped(placement, np.isin(lanes, crowded)))
        negotiation.forget_prices()

    def _anneal(self, schedule: Schedule, length: float, until: float | None) -> Iterator[bool]:
        """For `length` sweeps, or `until` that share of the budget is spent, which may take about as many."""
        negotiation = self.negotiation
        if negotiation.auction.may_block and not schedule.refusal:
            negotiation.load(self.best)
        stride = int(min(max(length / STRIDES_PER_RUN, 1), LONGEST_STRIDE))
        negotiation.board.price[:] *= 0.5
        negotiation.state.sites.price[:] *= 0.5
        self._remember_valid_groups()
        called = False
        wider = schedule.wider if self.hops <= MOST_HOPS_FOR_WIDER else 0
        for time in self.clock(length, until):
            if time >= LAST_CALL and not called:
                called = True
                if not self._keep_limits(schedule):
                    schedule = replace(schedule, headroom=0)
            negotiation.set_costs(*schedule.costs(time))
            terms = negotiation.with_detours(schedule.terms(time), schedule.reroutes)
            faults = self.sweep(terms._replace(slack=terms.slack + wider), stride)
            if schedule.headroom and not schedule.reroutes:
                self._remember_valid_groups()
            if not faults:
                self._record()
            elif faults <= NEARLY_VALID * self.hops + 2 and min(stride, self.stride) > 4:
                present = negotiation.placement()
                self._settle(schedule.reroutes)
                negotiation.load(present)
            yield True
        self._keep_limits(schedule)
        if not self._settle(schedule.reroutes):
            negotiation.load(self.best)
        yield True

    def _settle(self, reroutes: float) -> bool:
        """Send every service that overbooks to free channels, and keep the result if it is the best."""
        strict = self.negotiation.with_detours(self.negotiation.strict(), reroutes)
        self.negotiation.set_costs(1, CONVERTER // 50)
        if not self.negotiation.settle(strict):
            return False
        self._record()
        return True

    def _record(self) -> None:
        if (score := self.negotiation.score()) < self.score and self.negotiation.has_fibers():
            self.best, self.score = self.negotiation.placement(), score

    def _keep_limits(self, schedule: Schedule) -> bool:
        """Bring every lane within its limit. True if that needed no step back."""
        negotiation = self.negotiation
        over = negotiation.board.units > negotiation.board.limit
        if not over.any() or schedule.refusal:
            return True
        if schedule.reroutes:
            negotiation.load(self.best)
        else:
            negotiation.load(self._regrouped(negotiation.placement(), over[self._lanes()]))
        return False

    def _lanes(self) -> Array:
        return self.negotiation.state.paths.arc >> self.negotiation.state.paths.lane_shift

    def _remember_valid_groups(self) -> None:
        board = self.negotiation.board
        np.copyto(
            self.valid_group, self.negotiation.state.paths.group, where=(board.units <= board.limit)[self._lanes()]
        )

    def _regrouped(self, placement: Placement, chosen: Array) -> Placement:
        """The chosen hops go back to their last valid groups, each of which takes the wavelength of one member."""
        place = Ragged(self.negotiation.state.paths.start, placement.arc)
        in_use = np.arange(len(chosen)) - place.start[place.item_rows] < placement.size[place.item_rows]
        hops = np.flatnonzero(chosen & in_use & (self.valid_group >= 0))
        placement.group[hops] = self.valid_group[hops]
        kept = self.negotiation.auction.pinned[place.item_rows[hops] >> 1]
        wavelength = one_for_each_group(placement.wavelength[hops], self._lanes()[hops], self.valid_group[hops], kept)
        placement.wavelength[hops] = wavelength
        return placement
