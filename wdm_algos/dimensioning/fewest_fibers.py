"""`--fibers auto`: block no service for lack of a fiber, and install none that rerouting can save at no cost."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.dimensioning.fiber_trials import CARRYING, TRIAL, FiberTrials
from wdm_algos.dimensioning.rerouting import Saving, routings_on_fewer_fibers
from wdm_algos.kernels.sharing import lane_loads, pack_backups
from wdm_algos.model import Plan, Routes
from wdm_algos.model.fibers import fiber_counts, fibers_needed, with_fibers
from wdm_algos.model.usage import link_utilization
from wdm_algos.negotiate.moves.auction import auction_of
from wdm_algos.objective import ASSIGNMENT
from wdm_algos.stop import Stop

# The number of trials for a plan of up to so many hops.
TRIALS = ((500, 16), (100_000, 5), (500_000, 2), (math.inf, 1))


def may_save_fibers(routes: Routes) -> bool:
    if routes.unstated_fibers is None or not routes.movable.any() or routes.options.routing == "shortest":
        return False
    return bool((fiber_counts(routes.network)[routes.unstated_fibers] > 1).any())


def _trial_count(routes: Routes) -> int:
    return next(trials for hops, trials in TRIALS if len(routes.hop_path) <= hops)


class FewestFibers(FiberTrials):
    """Plan on the first routes, then bisect routings on ever fewer fibers for the last that costs nothing."""

    def __init__(self, routes: Routes, stop: Stop, time_share: float, progress: Progress) -> None:
        super().__init__(routes, stop, time_share, progress)
        self.first = self.plan = self.search(auction_of(routes), 1.0)
        self.trials_left = _trial_count(self.plan)

    def steps(self) -> Sequence[Callable[[], None]]:
        return self.add_for_blocked, self._remove_added, self._reroute_onto_fewer

    def _remove_added(self) -> None:
        """Of the fibers that were added together, only some may have helped."""
        added = np.flatnonzero(self.fibers > fiber_counts(self.first.network))
        for link in sorted(added.tolist(), key=link_utilization(self.plan).__getitem__):
            if self._may_go_on():
                self.trials_left -= 1
                self.try_without(link, self.search, CARRYING)

    def _reroute_onto_fewer(self) -> None:
        if self.plan is not self.first or not may_save_fibers(self.routes):
            return
        self._remove_needless()
        needed = np.zeros(len(self.plan.network.links), bool)
        while self._may_go_on():
            series = routings_on_fewer_fibers(self.plan.as_routes(), needed, self.allowance(TRIAL), self.progress)
            if (costly := self._bisect(series)) == len(series):
                break
            # The step that costs converters is known. Those after it may not, so go on without it.
            needed |= series[costly].links

    def _remove_needless(self) -> None:
        self.plan = self._on_needed_fibers(self.first, self.first.converter_count)
        if ASSIGNMENT.rank(self.plan) > ASSIGNMENT.rank(self.first) and self._may_go_on():
            # Converters come before fibers, so search again with routes that leave none of them needless.
            held = self.search(replace(auction_of(self.routes), holds_fibers=True), 1.0)
            self.take(self._on_needed_fibers(held, held.converter_count))

    def _may_go_on(self) -> bool:
        return self.trials_left > 0 and self.stop.spent() < 1

    def _bisect(self, series: list[Saving]) -> int:
        """The first step that is known to cost converters, or else their number. The last is tried first."""
        good, bad, trial = -1, len(series), len(series) - 1
        while good + 1 < bad and self._may_go_on():
            good, bad = (trial, bad) if self._adopt(series[trial]) else (good, trial)
            trial = (good + bad) // 2
        return bad

    def _adopt(self, saving: Saving) -> bool:
        self.trials_left -= 1
        most, auction = self.plan.converter_count, replace(auction_of(saving.routes(), self.plan), holds_fibers=True)
        attempt = self.search(auction, enough=most)
        if ASSIGNMENT.rank(attempt) <= ASSIGNMENT.rank(self.plan):
            attempt = self._on_needed_fibers(attempt, most)
        return self.take(attempt, ties=True)

    def _on_needed_fibers(self, plan: Plan, enough: int) -> Plan:
        """A fiber that the search's own detours have made needless is removed, unless that blocks a service."""
        for rerun in count(1):
            group = pack_backups(plan)
            fibers = fibers_needed(plan, lane_loads(plan, group))
            if (fibers == fiber_counts(plan.network)).all():
                break
            if plan.backup_group is not None and plan.options.sharing != "max":
                # Packing a link anew breaks its backups' wavelengths, so only those that lose a fiber are packed.
                loses = (fibers < fiber_counts(plan.network))[plan.paths.items >> 1]
                group = np.where(loses, group, plan.backup_group)
            routes = plan.as_routes(network=with_fibers(plan.network, fibers), backup_group=group)
            # Routes that no longer move can save no further fiber, so this comes to an end.
            moving = rerun < _trial_count(routes) and not self.stop.interrupted
            again = self.search(auction_of(routes, plan, moving), enough=enough)
            if CARRYING.rank(again) > CARRYING.rank(plan):
                break
            plan = again
        return plan
