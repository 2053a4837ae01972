"""`--fibers auto`: light no fiber that rerouting can spare at no cost, and block no service for lack of one."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import TypeAlias

import numpy as np

from wdm_algos.budget import Budget, Progress
from wdm_algos.kernels.sharing import lane_loads, pack_backups
from wdm_algos.model import Array, Plan, Routes
from wdm_algos.model.fibers import fiber_counts, fibers_needed, with_fibers
from wdm_algos.model.options import MAX_FIBERS
from wdm_algos.model.usage import link_utilization
from wdm_algos.negotiate.auction import auction_of, may_block
from wdm_algos.negotiate.effort import MOST_LIGHTINGS, TRIAL, fiber_trials
from wdm_algos.negotiate.engine_run import fewest_converters
from wdm_algos.objective import ASSIGNMENT, aim_of
from wdm_algos.objective.aims import SITES
from wdm_algos.routing.sparing import Saving, spare_fibers

Budgets: TypeAlias = Callable[[float], Budget]  # makes one from a share of the whole


def may_spare_fibers(routes: Routes) -> bool:
    if routes.unstated_fibers is None or not routes.movable.any() or routes.options.routing == "shortest":
        return False
    return bool((fiber_counts(routes.network)[routes.unstated_fibers] > 1).any())


def chooses_fibers(routes: Routes) -> bool:
    can_light = routes.unstated_fibers is not None and bool(routes.unstated_fibers.any())
    return may_spare_fibers(routes) or (can_light and may_block(routes))


def with_fewest_fibers(routes: Routes, budget: Budgets, progress: Progress) -> Plan:
    """Plan on the first routes, then bisect routings on ever fewer fibers for the last that costs nothing."""
    trials = _FiberTrials(fewest_converters(auction_of(routes), budget(1.0), progress), budget, progress)
    try:
        if not trials.light_for_blocked() and may_spare_fibers(routes):
            trials.put_out_needless(routes)
            trials.spare()
    except KeyboardInterrupt:
        return replace(trials.plan, interrupted=True)
    return with_note_on_further_fibers(trials.plan)


class _FiberTrials:
    """`plan` is the best so far."""

    def __init__(self, plan: Plan, budget: Budgets, progress: Progress) -> None:
        self.plan, self.budget, self.progress, self.left = plan, budget, progress, fiber_trials(plan)

    def light_for_blocked(self) -> bool:
        """Hops that fit a link may still find no wavelength: see `may_block`. True if a fiber helped."""
        first, widely = self.plan, False
        # Under `--minimize sites` a converter is the cure, as it is without limits.
        for done in count() if may_block(first) and aim_of(first.options) is not SITES else ():
            widely |= done >= MOST_LIGHTINGS
            if self.plan.interrupted or not (links := links_to_light(self.plan, widely)).any():
                break
            attempt = self._on(fiber_counts(self.plan.network) + links)
            helped = self._take(attempt, ASSIGNMENT.rank(attempt)[0] < ASSIGNMENT.rank(self.plan)[0])
            if widely and not helped:
                break
            widely = not helped
        further = fiber_counts(self.plan.network) > fiber_counts(first.network)
        for link in sorted(np.flatnonzero(further), key=link_utilization(self.plan).__getitem__):
            if self._may_go_on():
                self.left -= 1
                attempt = self._on(fiber_counts(self.plan.network) - (np.arange(len(further)) == link))
                self._take(attempt, ASSIGNMENT.rank(attempt)[0] <= ASSIGNMENT.rank(self.plan)[0])
        return self.plan is not first

    def put_out_needless(self, routes: Routes) -> None:
        first = self.plan
        self.plan = self._on_needed_fibers(first, first.converter_count)
        if ASSIGNMENT.rank(self.plan) > ASSIGNMENT.rank(first) and self._may_go_on():
            # Converters come before fibers, so search again with routes that leave none of them needless.
            held = fewest_converters(replace(auction_of(routes), holds_fibers=True), self.budget(1.0), self.progress)
            held = self._on_needed_fibers(held, held.converter_count)
            self._take(held, ASSIGNMENT.rank(held) < ASSIGNMENT.rank(self.plan))

    def spare(self) -> None:
        needed = np.zeros(len(self.plan.network.links), bool)
        while self._may_go_on():
            series = spare_fibers(Routes(**self.plan.as_fields()), needed, self.budget(TRIAL), self.progress)
            if (costly := self._bisect(series)) == len(series):
                break
            # The step that costs converters is known. Those after it may not, so go on without it.
            needed |= series[costly].links

    def _may_go_on(self) -> bool:
        return self.left > 0 and not self.plan.interrupted and self.budget(TRIAL).spent(0) < 1

    def _bisect(self, series: list[Saving]) -> int:
        """The first step that is known to cost converters, or else their number. The last is tried first."""
        good, bad, trial = -1, len(series), len(series) - 1
        while good + 1 < bad and self._may_go_on():
            good, bad = (trial, bad) if self._adopt(series[trial]) else (good, trial)
            trial = (good + bad) // 2
        return bad

    def _adopt(self, saving: Saving) -> bool:
        self.left -= 1
        most, auction = self.plan.converter_count, replace(auction_of(saving.routes(), self.plan), holds_fibers=True)
        attempt = fewest_converters(auction, self.budget(TRIAL), self.progress, most)
        if ASSIGNMENT.rank(attempt) <= ASSIGNMENT.rank(self.plan):
            attempt = self._on_needed_fibers(attempt, most)
        return self._take(attempt, ASSIGNMENT.rank(attempt) <= ASSIGNMENT.rank(self.plan))

    def _take(self, attempt: Plan, is_good: bool) -> bool:
        if is_good:
            self.plan = attempt
        elif attempt.interrupted:
            self.plan = replace(self.plan, interrupted=True)
        return is_good

    def _on(self, fibers: Array) -> Plan:
        routes = replace(Routes(**self.plan.as_fields()), network=with_fibers(self.plan.network, fibers))
        return fewest_converters(auction_of(routes, self.plan), self.budget(TRIAL), self.progress)

    def _on_needed_fibers(self, plan: Plan, enough: int) -> Plan:
        """A fiber that the search's own detours have made needless is put out, unless that blocks a service."""
        for rerun in count(1):
            group = pack_backups(plan)
            fibers = fibers_needed(plan, lane_loads(plan, group))
            if (fibers == fiber_counts(plan.network)).all():
                break
            if plan.backup_group is not None and plan.options.sharing != "max":
                # Packing a link anew breaks its backups' wavelengths, so only those that lose a fiber are packed.
                loses = (fibers < fiber_counts(plan.network))[plan.paths.items >> 1]
                group = np.where(loses, group, plan.backup_group)
            routes = replace(Routes(**plan.as_fields()), network=with_fibers(plan.network, fibers), backup_group=group)
            # Routes that no longer move can spare no further fiber, so this comes to an end.
            auction = auction_of(routes, plan, moving=rerun < fiber_trials(routes) and not plan.interrupted)
            again = fewest_converters(auction, self.budget(0.0 if plan.interrupted else TRIAL), self.progress, enough)
            if ASSIGNMENT.rank(again)[0] > ASSIGNMENT.rank(plan)[0]:
                return replace(plan, interrupted=again.interrupted or plan.interrupted)
            plan = replace(again, interrupted=again.interrupted or plan.interrupted)
        return plan


def links_to_light(plan: Plan, widely: bool) -> Array:
    """The fullest link of each waiting service that has none lit yet, or `widely` all their links."""
    assert plan.waiting is not None and plan.unstated_fibers is not None
    can_light, fullness = plan.unstated_fibers & (fiber_counts(plan.network) < MAX_FIBERS), link_utilization(plan)
    lit = np.zeros(len(can_light), bool)
    for path in np.flatnonzero(plan.waiting.sizes).tolist():
        links = plan.waiting.row(path) >> 1
        if len(links := links[can_light[links]]) and (widely or not lit[links].any()):
            lit[links if widely else links[fullness[links].argmax()]] = True
    return lit


def with_note_on_further_fibers(plan: Plan) -> Plan:
    if not may_block(plan):
        return plan
    further = (fiber_counts(plan.network) - fibers_needed(plan, lane_loads(plan, pack_backups(plan)))).sum()
    note = f"So that every service finds its wavelengths, --fibers auto lit {further:,} more than the hops alone need."
    return replace(plan, notes=(*plan.notes, note)) if further > 0 else plan
