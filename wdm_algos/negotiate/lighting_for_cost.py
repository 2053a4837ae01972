"""`--fibers auto` with equipment. A regenerator costs money, so fibers are lit until none is bought for spectrum."""

import math
from dataclasses import replace

import numpy as np

from wdm_algos.budget import Budget, Progress
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.model import Array, Plan, Routes, Status
from wdm_algos.model.fibers import fiber_counts, fibers_needed, with_fibers
from wdm_algos.model.options import MAX_FIBERS
from wdm_algos.model.roles import BY_HOP
from wdm_algos.model.usage import link_capacity, link_utilization
from wdm_algos.negotiate.auction import auction_of, with_waiting
from wdm_algos.negotiate.effort import LIGHTING_PATIENCE, LIGHTING_SHARE, PUTTING_OUT_HOPS, ROUGH_SWEEPS, TRIAL
from wdm_algos.negotiate.engine_run import fewest_converters, rough_plan
from wdm_algos.negotiate.lighting import Budgets, links_to_light, with_note_on_further_fibers
from wdm_algos.objective import ASSIGNMENT


def with_cheapest_fibers(routes: Routes, budget: Budgets, progress: Progress) -> Plan:
    """Rough plans settle the fibers, and the engine then does what it can on those."""
    trials = _CostTrials(routes, budget(1.0), progress)
    try:
        trials.light()
        trials.put_out()
    except KeyboardInterrupt:
        return replace(trials.plan, interrupted=True)
    start = _on_used_fibers(trials.plan)
    plan = fewest_converters(auction_of(Routes(**start.as_fields()), start), budget(1.0), progress, trials.least)
    return with_note_on_further_fibers(_on_used_fibers(plan))


def _on_used_fibers(plan: Plan) -> Plan:
    used = np.ones(len(plan.network.links), np.int64)
    np.maximum.at(used, plan.paths.items >> 1, plan.fiber)
    fibers = np.where(np.asarray(plan.unstated_fibers), used, fiber_counts(plan.network))
    return replace(plan, network=with_fibers(plan.network, fibers))


class _CostTrials:
    """`plan` is the best so far."""

    def __init__(self, routes: Routes, budget: Budget, progress: Progress) -> None:
        self.first, self.clock, self.progress = with_waiting(routes), budget, progress
        self.due = fewest_regenerators(self.first).reshape(-1, 2).sum(axis=1)
        self.plan = rough_plan(auction_of(routes), self._budget(), progress)
        self.least = int(
            self._converters(self.plan)[routes.services.kept].sum() + self.due[~routes.services.kept].sum()
        )

    def light(self) -> None:
        """A service may need fibers on several links, so a step that does not help yet is not taken back at once."""
        latest, failures = self.plan, 0
        while failures < LIGHTING_PATIENCE and (links := _most_wanted(short := self._with_dear_waiting(latest))).any():
            before, latest = latest, self._on(fiber_counts(short.network) + links, short)
            if ASSIGNMENT.rank(latest) < ASSIGNMENT.rank(self.plan):
                self.plan, failures = latest, 0
            elif self.clock.seconds is None or ASSIGNMENT.rank(latest) >= ASSIGNMENT.rank(before):
                # Under a time limit the best plan had more time than this one, so gaining on the last is enough.
                failures += 1
        while (links := links_to_light(self.plan, widely=True)).any():
            routes = Routes(**self.plan.as_fields())
            routes = replace(routes, network=with_fibers(routes.network, fiber_counts(routes.network) + links))
            attempt = fewest_converters(auction_of(routes, self.plan), self._budget(), self.progress)
            if attempt.interrupted:
                raise KeyboardInterrupt
            if ASSIGNMENT.rank(attempt)[0] >= ASSIGNMENT.rank(self.plan)[0]:
                break
            self.plan = attempt

    def put_out(self) -> None:
        """Try without the fibers that carry least, one at a time."""
        self.plan = _on_used_fibers(self.plan)
        hopeful = np.ones(len(self.plan.network.links), bool)
        fewest = fibers_needed(self.plan, np.zeros(len(hopeful), np.int64))
        for _ in range(PUTTING_OUT_HOPS // (len(self.plan.hop_path) * (1 + 3 * self.plan.hop_shared.any()) + 200)):
            fibers = fiber_counts(self.plan.network)
            on_last = (link_utilization(self.plan) - 1) * fibers + 1
            # To move more than half a fiber's load would take many detours.
            candidates = np.flatnonzero(hopeful & (fibers > fewest) & (on_last < 0.5))
            if not len(candidates) or self.clock.spent(0) > 1 - TRIAL:
                break
            link = candidates[on_last[candidates].argmin()]
            attempt = self._on(fibers - (np.arange(len(fibers)) == link), self.plan)
            hopeful[link] = ASSIGNMENT.rank(attempt) <= ASSIGNMENT.rank(self.plan)
            self.plan = _on_used_fibers(attempt) if hopeful[link] else self.plan

    def _budget(self) -> Budget:
        sweeps = ROUGH_SWEEPS if self.clock.iterations is None else min(ROUGH_SWEEPS, self.clock.iterations)
        return Budget(sweeps, self.clock.part(TRIAL).seconds, 0)

    def _on(self, fibers: Array, start: Plan) -> Plan:
        routes = replace(Routes(**start.as_fields()), network=with_fibers(start.network, fibers))
        plan = rough_plan(auction_of(routes, start), self._budget(), self.progress)
        if plan.interrupted:
            raise KeyboardInterrupt
        return plan

    def _converters(self, plan: Plan) -> Array:
        return np.bincount(plan.converters.service, minlength=len(self.due))

    def _with_dear_waiting(self, plan: Plan) -> Plan:
        """A service that has more regenerators than its first routes need waits on those again, as if blocked."""
        short = (self._converters(plan) > self.due) | (plan.status == Status.BLOCKED)
        waits = np.repeat(short & ~plan.services.kept, 2)
        by_hop = {name: values[~waits[plan.hop_path]] for name in BY_HOP if (values := getattr(plan, name)) is not None}
        return replace(plan, paths=plan.paths.only(~waits), waiting=self.first.paths.only(waits), **by_hop)


def _most_wanted(plan: Plan) -> Array:
    """Each waiting service votes for its fullest link, counting all that wait. Those with most votes get a fiber."""
    waiting, links = plan.waiting, len(plan.network.links)
    assert waiting is not None and plan.unstated_fibers is not None
    link, slots = waiting.items >> 1, plan.services.widths[waiting.item_rows >> 1]
    fullness = link_utilization(plan) + np.bincount(link, slots, links) / np.maximum(link_capacity(plan), 1)
    can_light = np.flatnonzero((plan.unstated_fibers & (fiber_counts(plan.network) < MAX_FIBERS))[link])
    order = can_light[np.argsort(-fullness[link[can_light]], kind="stable")]
    fullest = order[np.unique(waiting.item_rows[order] >> 1, return_index=True)[1]]
    votes = np.bincount(link[fullest], minlength=links)
    chosen = np.argsort(-votes - fullness / 8, kind="stable")[: math.ceil(LIGHTING_SHARE * np.count_nonzero(votes))]
    return np.isin(np.arange(links), chosen) & (votes > 0)
