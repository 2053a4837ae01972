"""`--fibers auto` with equipment. A regenerator costs money, so fibers are added until none is bought for spectrum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.dimensioning.fiber_trials import TRIAL, FiberTrials, growing_links, on_fibers
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.kernels.roles import BY_HOP
from wdm_algos.model import Array, Plan, Routes, Status
from wdm_algos.model.fibers import fiber_counts, fibers_needed, with_fibers
from wdm_algos.model.usage import link_capacity, link_utilization
from wdm_algos.negotiate.moves.auction import Auction, auction_of, with_waiting
from wdm_algos.negotiate.search.engine_run import rough_plan
from wdm_algos.objective import ASSIGNMENT
from wdm_algos.stop import Stop

ROUGH_SWEEPS = 8
# Each round adds a fiber on this share of the links that are asked for, until so many rounds in a row have not helped.
ADDING_SHARE = 0.4
PATIENCE = 10
# Fibers are removed until the trials have so many hops in all.
REMOVING_HOPS = 60_000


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
        """A service may need fibers on several links, so a step that does not help yet is not taken back at once."""
        latest, failures = self.plan, 0
        while failures < PATIENCE and not self.stop.interrupted:
            if not (links := _most_wanted(short := self._with_dear_waiting(latest))).any():
                break
            before, latest = latest, self._rough(on_fibers(short, fiber_counts(short.network) + links))
            if self.take(latest):
                failures = 0
            elif self.stop.seconds is None or ASSIGNMENT.rank(latest) >= ASSIGNMENT.rank(before):
                # Under a time limit the best plan had more time than this one, so gaining on the last is enough.
                failures += 1

    def _remove_least_used(self) -> None:
        self.plan = _on_used_fibers(self.plan)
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
            self.plan = _on_used_fibers(self.plan) if hopeful[link] else self.plan

    def _search_in_earnest(self) -> None:
        self.plan = _on_used_fibers(self.search(auction_of(self.plan.as_routes(), self.plan), 1.0, self.least))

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


def _on_used_fibers(plan: Plan) -> Plan:
    used = np.ones(len(plan.network.links), np.int64)
    np.maximum.at(used, plan.paths.items >> 1, plan.fiber)
    fibers = np.where(np.asarray(plan.unstated_fibers), used, fiber_counts(plan.network))
    return replace(plan, network=with_fibers(plan.network, fibers))


def _most_wanted(plan: Plan) -> Array:
    """Each waiting service votes for its fullest link, counting all that wait. Those with most votes get a fiber."""
    waiting, links = plan.waiting, len(plan.network.links)
    assert waiting is not None
    link, slots = waiting.items >> 1, plan.services.widths[waiting.item_rows >> 1]
    fullness = link_utilization(plan) + np.bincount(link, slots, links) / np.maximum(link_capacity(plan), 1)
    may_grow = np.flatnonzero(growing_links(plan)[link])
    order = may_grow[np.argsort(-fullness[link[may_grow]], kind="stable")]
    fullest = order[np.unique(waiting.item_rows[order] >> 1, return_index=True)[1]]
    votes = np.bincount(link[fullest], minlength=links)
    chosen = np.argsort(-votes - fullness / 8, kind="stable")[: math.ceil(ADDING_SHARE * np.count_nonzero(votes))]
    return np.isin(np.arange(links), chosen) & (votes > 0)
