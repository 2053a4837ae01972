"""`--fibers auto` with equipment. A regenerator costs money, so fibers are added until none is bought for spectrum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.dimensioning.fiber_trials import TRIAL, FiberTrials, on_fibers
from wdm_algos.dimensioning.obstacles import fullest_links, obstructing_links
from wdm_algos.kernels.channels import on_used_fibers
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.kernels.roles import BY_HOP
from wdm_algos.model import WORKING, Array, Plan, Routes, Status
from wdm_algos.model.fibers import fiber_counts, fibers_needed
from wdm_algos.model.usage import link_utilization
from wdm_algos.negotiate.moves.auction import Auction, auction_of, with_waiting
from wdm_algos.negotiate.search.engine_run import rough_plan, settled_plan, with_waiting_admitted
from wdm_algos.objective import ASSIGNMENT, Objective
from wdm_algos.objective.aims import FIBERS
from wdm_algos.stop import Stop

ROUGH_SWEEPS = 8
# Fibers are added in rounds, until so many have not helped: on a plan with few hops, and on others.
PATIENCE, BRIEF_PATIENCE = 10, 2
# Each round plans anew, until those plans have so many hops in all. With shared backups a hop counts for more.
ADDING_HOPS, SHARED_WORK, FEWEST_ROUNDS = 1_200_000, 3, 3
FEW_HOPS = 1_000  # such a plan also gets its rounds whatever the time
# The share of the obstructing links that get a fiber in the first round of making room, and how it grows.
FIRST_SHARE, HURRIED_SHARE, SHARE_GROWTH = 0.2, 0.5, 1.2
# Fibers are removed until the trials have so many hops in all.
REMOVING_HOPS = 60_000
FRUGAL = Objective(ASSIGNMENT.carrying, (*ASSIGNMENT.aims, FIBERS))


class CheapestFibers(FiberTrials):
    """Rough plans settle the fibers, and the engine then does what it can on those."""

    def __init__(self, routes: Routes, stop: Stop, time_share: float, progress: Progress) -> None:
        super().__init__(routes, stop, time_share, progress)
        self.first, self.rough_stop = with_waiting(routes), self.allowance()
        self.due = fewest_regenerators(self.first).reshape(-1, 2).sum(axis=1)
        self.plan, kept = self._rough(auction_of(routes)), routes.services.kept
        self.least = int(self._converters(self.plan)[kept].sum() + self.due[~kept].sum())

    def steps(self) -> Sequence[Callable[[], None]]:
        return self._add_for_regenerators, self.add_for_blocked, self._remove_least_used, self._search_in_earnest

    def _add_for_regenerators(self) -> None:
        """Planning anew makes the most of each fiber. Making room for the last few that wait is far quicker."""
        self._make_room(self._replan_on_more(self._short_plan(self.plan)))

    def _replan_on_more(self, short: Plan) -> Plan:
        """The plan that promises the fewest fibers. A service may need several, so a step that fails is not undone."""
        best, fewest, failures, hops = short, math.inf, 0, len(self.first.hop_path)
        rounds = max(ADDING_HOPS // ((hops + 1) * (1 + SHARED_WORK * bool(self.first.hop_shared.any()))), FEWEST_ROUNDS)
        for done in range(rounds + 1):
            fibers = fiber_counts(short.network)
            promised = fibers.sum() + (obstructing_links(short, 1.0).sum() if _waiting(short) else 0)
            best, fewest, failures = (short, promised, 0) if promised < fewest else (best, fewest, failures + 1)
            is_late = self.rough_stop.spent() > 1 - TRIAL or failures == BRIEF_PATIENCE
            if done == rounds or self.stop.interrupted or failures == PATIENCE or (is_late and hops > FEW_HOPS):
                break
            if not _waiting(short) or not (links := fullest_links(short)).any():
                break
            self._consider(rough := self._rough(on_fibers(short, fibers + links)))
            self._consider(short := self._short_plan(rough))
        return best

    def _consider(self, attempt: Plan) -> None:
        self.take(on_used_fibers(attempt), FRUGAL)

    def _make_room(self, short: Plan) -> None:
        """Fibers are lit where they bar the way, ever more at a time. This goes on when the time is up."""
        share, failures = HURRIED_SHARE if self.stop.is_due else FIRST_SHARE, 0
        while _waiting(short) and failures < PATIENCE and not self.stop.interrupted:
            if not (links := obstructing_links(short, share)).any():
                break
            before, short = short, with_waiting_admitted(on_fibers(short, fiber_counts(short.network) + links))
            share, failures = min(share * SHARE_GROWTH, 1.0), failures + (_waiting(short) >= _waiting(before))
        self._consider(settled_plan(auction_of(short.as_routes(), short)) if _waiting(short) else short)

    def _short_plan(self, plan: Plan) -> Plan:
        """Those wait that find no room without a further regenerator."""
        short = self._with_dear_waiting(plan)
        return with_waiting_admitted(auction_of(short.as_routes(), short)) if _waiting(short) else short

    def _remove_least_used(self) -> None:
        self.plan = on_used_fibers(self.plan)
        hopeful = np.ones(len(self.plan.network.links), bool)
        fewest = fibers_needed(self.plan, np.zeros(len(hopeful), np.int64))
        for _ in range(REMOVING_HOPS // (len(self.plan.hop_path) * (1 + 3 * self.plan.hop_shared.any()) + 200)):
            on_last = (link_utilization(self.plan) - 1) * self.fibers + 1
            # To move more than half a fiber's load would take many detours.
            candidates = np.flatnonzero(hopeful & (self.fibers > fewest) & (on_last < 0.5))
            if not len(candidates) or self.rough_stop.spent() > 1 - TRIAL:
                break
            link = candidates[on_last[candidates].argmin()]
            hopeful[link] = self.try_without(link, self._rough)
            self.plan = on_used_fibers(self.plan) if hopeful[link] else self.plan

    def _search_in_earnest(self) -> None:
        self.plan = on_used_fibers(self.search(auction_of(self.plan.as_routes(), self.plan), 1.0, self.least))

    def _rough(self, auction: Auction) -> Plan:
        stop = self.rough_stop
        sweeps = ROUGH_SWEEPS if stop.iterations is None else min(ROUGH_SWEEPS, stop.iterations)
        return rough_plan(auction, stop.time_share(TRIAL).with_iterations(sweeps), self.progress)

    def _converters(self, plan: Plan) -> Array:
        return np.bincount(plan.converters.service, minlength=len(self.due))

    def _with_dear_waiting(self, plan: Plan) -> Plan:
        """A service that has more regenerators than its first routes need waits on those again, as if blocked."""
        short = (self._converters(plan) > self.due) | (plan.status == Status.BLOCKED)
        waits = np.repeat(short & ~plan.services.kept, 2)
        by_hop = {name: values[~waits[plan.hop_path]] for name in BY_HOP if (values := getattr(plan, name)) is not None}
        routes = self.first.paths
        if (grouped := np.repeat(plan.services.is_grouped, 2)).any():  # their rivals may have taken their first routes
            routes = routes.plus(with_waiting(plan).paths).take(np.arange(len(waits)) + len(waits) * grouped)
        return replace(plan, paths=plan.paths.only(~waits), waiting=routes.only(waits), **by_hop)


def _waiting(plan: Plan) -> int:
    return 0 if plan.waiting is None else int(np.count_nonzero(plan.waiting.sizes[WORKING::2]))
