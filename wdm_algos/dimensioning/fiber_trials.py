"""The best plan so far under `--fibers auto`, and the ways to try it on other fibers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import count
from typing import TypeAlias

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.model import Array, Plan, Routes
from wdm_algos.model.fibers import fiber_counts, fiber_limits, with_fibers
from wdm_algos.model.usage import link_utilization
from wdm_algos.negotiate.moves.auction import Auction, auction_of, may_block
from wdm_algos.negotiate.search.engine_run import fewest_converters
from wdm_algos.objective import ASSIGNMENT, Objective, aim_of
from wdm_algos.objective.aims import SITES
from wdm_algos.stop import Stop

# The share of the iterations and of the time that one trial gets.
TRIAL = 0.2
# After so many rounds of one fiber for each blocked service, they get one on all their links.
MOST_FRUGAL_ROUNDS = 30
FEWEST_FRUGAL_ROUNDS = 3  # when the time is up
CARRYING = Objective(ASSIGNMENT.carrying)

Search: TypeAlias = Callable[[Auction], Plan]


class FiberTrials(ABC):
    """`routes` are the router's. No run of the engine takes more than `time_share` of the time that is left."""

    plan: Plan

    def __init__(self, routes: Routes, stop: Stop, time_share: float, progress: Progress) -> None:
        self.routes, self.stop, self.time_share, self.progress = routes, stop, time_share, progress

    @abstractmethod
    def steps(self) -> Sequence[Callable[[], None]]:
        """Each improves `plan`, which is valid at every moment."""

    @property
    def fibers(self) -> Array:
        return fiber_counts(self.plan.network)

    def allowance(self, share: float = 1.0) -> Stop:
        return self.stop.part(share).time_share(self.time_share)

    def search(self, auction: Auction, share: float = TRIAL, enough: int = 0) -> Plan:
        return fewest_converters(auction, self.allowance(share), self.progress, enough)

    def take(self, attempt: Plan, objective: Objective = ASSIGNMENT, ties: bool = False) -> bool:
        """Keep the attempt if it is better, or with `ties` no worse."""
        new, old = objective.rank(attempt), objective.rank(self.plan)
        if is_good := new <= old if ties else new < old:
            self.plan = attempt
        return is_good

    def try_without(self, link: int, search: Search, objective: Objective = ASSIGNMENT) -> bool:
        """Take one fiber from the link, if that does no harm."""
        fibers = self.fibers
        fibers[link] -= 1
        return self.take(search(on_fibers(self.plan, fibers)), objective, ties=True)

    def add_for_blocked(self) -> None:
        """Hops that fit a link may still find no wavelength: see `may_block`. This goes on when the time is up."""
        # Under `--minimize sites` a converter is the cure, as it is without limits.
        if not may_block(self.plan) or aim_of(self.plan.options) is SITES:
            return
        widely = False
        for done in count():
            widely |= done >= MOST_FRUGAL_ROUNDS or (done >= FEWEST_FRUGAL_ROUNDS and not self._may_finish())
            if self.stop.interrupted or not (links := self._links_of_waiting(widely)).any():
                return
            helped = self.take(self.search(on_fibers(self.plan, self.fibers + links)), CARRYING)
            if widely and not helped:
                return
            widely = not helped

    def _may_finish(self) -> bool:
        return self.stop.may_finish(len(self.plan.hop_path))

    def _links_of_waiting(self, widely: bool) -> Array:
        """The fullest link of each waiting service that gains on none yet, or `widely` all their links."""
        waiting, may_grow, fullness = self.plan.waiting, growing_links(self.plan), link_utilization(self.plan)
        assert waiting is not None
        chosen = np.zeros(len(may_grow), bool)
        for path in np.flatnonzero(waiting.sizes).tolist():
            links = waiting.row(path) >> 1
            if len(links := links[may_grow[links]]) and (widely or not chosen[links].any()):
                chosen[links if widely else links[fullness[links].argmax()]] = True
        return chosen


def on_fibers(start: Plan, fibers: Array) -> Auction:
    """The engine goes on from this plan, on links with so many fibers."""
    return auction_of(start.as_routes(network=with_fibers(start.network, fibers)), start)


def growing_links(plan: Plan) -> Array:
    return np.asarray(plan.unstated_fibers) & (fiber_counts(plan.network) < fiber_limits(plan.network, plan.options))
