"""The search for the fewest converters on a large plan: ever longer `ReinforcedStart`s, each on two cores."""

import math
from collections.abc import Generator, Iterator

from wdm_algos.negotiate.moves.auction import Auction
from wdm_algos.negotiate.search.converter_search import FewestConverters
from wdm_algos.negotiate.search.effort import (
    BELIEF_SHARE,
    CLOSING_TIME,
    FEW_ON_SEVERAL_FIBERS,
    FIRST_REINFORCED_RUN,
    GROWTH,
    MOST_CHAIN_CLAIMS,
    MOST_OF_FIRST_FIT,
    NEARLY_UNCONVERTED,
    REINFORCED_SHARE,
    suits_reinforcement,
)
from wdm_algos.negotiate.search.parts import Crew
from wdm_algos.negotiate.search.restart import sweep_work_of
from wdm_algos.negotiate.search.schedule import UNSHARED, UNSHARED_FREE
from wdm_algos.negotiate.starts.chain_beliefs import PARTS
from wdm_algos.negotiate.starts.reinforced_start import ONE_FIBER, SEVERAL_FIBERS, ReinforcedStart, Reinforcement


def can_reinforce(auction: Auction) -> bool:
    """A plan that starts from an earlier one has that to gain from."""
    if auction.earlier or auction.holds_fibers or not suits_reinforcement(auction.routes):
        return False
    return len(auction.routes.hop_path) * auction.capacity.shape[1] <= MOST_CHAIN_CLAIMS


class ReinforcedSearch(FewestConverters):
    """Each run is a start, and then annealing where that can gain."""

    def strides(self) -> Iterator[bool]:
        auction = self.negotiation.auction
        movable = bool(auction.movable.any())
        several = bool((auction.capacity.max(axis=1) > 1)[auction.routes.hop_lane].mean() > FEW_ON_SEVERAL_FIBERS)
        settings, schedule = SEVERAL_FIBERS if several else ONE_FIBER, UNSHARED_FREE if movable else UNSHARED
        share = BELIEF_SHARE if movable or several else REINFORCED_SHARE
        length, last, first_fit = FIRST_REINFORCED_RUN, False, self.score.converters
        while not last and self.stop.spent(self.sweeps) < 1:
            last = self.stop.iterations_left(self.sweeps) < GROWTH * length
            if last or length > FIRST_REINFORCED_RUN or self._converting > NEARLY_UNCONVERTED:
                # Under a time limit the clock ends the last start, since the sweeps that are left are only an estimate.
                sweeps = share * ((self.stop.iterations or math.inf) - self.sweeps) if last else length
                in_time = yield from self._start_reinforced(settings, sweeps, share, schedule.reroutes)
                last |= not in_time
                if self.score.converters > MOST_OF_FIRST_FIT * first_fit:
                    if in_time:  # otherwise the board is untouched
                        self.negotiation.load(self.best)
                    yield from super().strides()
                    return
            # On one fiber and the same routes, annealing finds nothing better than a start but for its last converters.
            if (movable or several or self._converting <= NEARLY_UNCONVERTED) and self.stop.spent(self.sweeps) < 1:
                left = self.stop.iterations_left(self.sweeps)
                yield from self._anneal(schedule, left if last else length, 1.0 if last else None)
            length *= GROWTH

    def _start_reinforced(
        self, settings: Reinforcement, length: float, share: float, reroutes: float
    ) -> Generator[bool, None, bool]:
        """It lasts for `length` sweeps, or this share of the time that is left. False if that is too short for one."""
        negotiation, first = self.negotiation, self.sweeps
        clock = self.stop.with_iterations(None).time_share(share)
        start = ReinforcedStart(negotiation, Crew(PARTS).each, settings)
        setting_up = clock.elapsed
        clock = clock.restarted((1 + CLOSING_TIME) * setting_up)
        if clock.seconds_left <= setting_up:  # about two rounds
            return False
        sweep_work = sweep_work_of(self)
        while start.waiting and (time := max((self.sweeps - first) / length, clock.spent())) < 1:
            self.sweeps += start.advance(time) / sweep_work
            yield True
        placement = start.outcome()
        del start  # the claims are most of the memory
        negotiation.load(placement)
        negotiation.forget_prices()
        self._settle(reroutes)
        yield True
        return True
