"""`--fibers auto` with free routes: light no fiber that rerouting can spare without converters."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from wdm_algos.budget import Budget, Progress
from wdm_algos.kernels.sharing import lane_loads, pack_backups
from wdm_algos.model import Plan, Routes
from wdm_algos.model.fibers import fiber_counts, fibers_needed, with_fibers
from wdm_algos.negotiate.auction import Auction
from wdm_algos.negotiate.effort import TRIAL, fiber_trials
from wdm_algos.negotiate.engine_run import fewest_converters
from wdm_algos.routing.sparing import Saving, spare_fibers


def may_spare_fibers(routes: Routes) -> bool:
    if routes.unstated_fibers is None or not routes.movable.any() or routes.options.routing == "shortest":
        return False
    return bool((fiber_counts(routes.network)[routes.unstated_fibers] > 1).any())


def with_fewest_fibers(routes: Routes, budget: Callable[[float], Budget], progress: Progress) -> Plan:
    """Plan on the first routes, then bisect a series of routings on ever fewer fibers for the last that costs nothing.

    `budget` makes a budget from a share of the whole.
    """
    trials = _FiberTrials(routes, budget, progress)
    needed = np.zeros(len(routes.network.links), bool)
    try:
        while trials.may_go_on():
            series = spare_fibers(Routes(**trials.plan.as_fields()), needed, budget(TRIAL), progress)
            if (costly := trials.bisect(series)) == len(series):
                break
            # The step that costs converters is known. Those after it may not, so go on without it.
            needed |= series[costly].links
    except KeyboardInterrupt:
        return replace(trials.plan, interrupted=True)
    return trials.plan


class _FiberTrials:
    """`plan` has the fewest fibers so far that cost nothing."""

    def __init__(self, routes: Routes, budget: Callable[[float], Budget], progress: Progress) -> None:
        self.budget, self.progress, self.left = budget, progress, fiber_trials(routes)
        first = fewest_converters(Auction(routes, routes.movable), budget(1.0), progress)
        self.plan = _on_needed_fibers(first, budget, progress, first.converter_count)
        if self.plan.converter_count > first.converter_count and self.may_go_on():
            # Converters come before fibers, so search again with routes that leave none of them needless.
            held = fewest_converters(Auction(routes, routes.movable, holds_fibers=True), budget(1.0), progress)
            self._take(_on_needed_fibers(held, budget, progress, held.converter_count), self.plan.converter_count - 1)

    def may_go_on(self) -> bool:
        return self.left > 0 and not self.plan.interrupted and self.budget(TRIAL).spent(0) < 1

    def bisect(self, series: list[Saving]) -> int:
        """The first step that is known to cost converters, or else their number. The last is tried first."""
        good, bad, trial = -1, len(series), len(series) - 1
        while good + 1 < bad and self.may_go_on():
            good, bad = (trial, bad) if self.adopt(series[trial]) else (good, trial)
            trial = (good + bad) // 2
        return bad

    def adopt(self, saving: Saving) -> bool:
        self.left -= 1
        most = self.plan.converter_count
        auction = replace(_resumed(saving.routes(), self.plan), holds_fibers=True)
        attempt = fewest_converters(auction, self.budget(TRIAL), self.progress, most)
        if attempt.converter_count <= most:
            attempt = _on_needed_fibers(attempt, self.budget, self.progress, most)
        return self._take(attempt, most)

    def _take(self, attempt: Plan, most_converters: int) -> bool:
        is_good = attempt.converter_count <= most_converters
        self.plan = attempt if is_good else replace(self.plan, interrupted=attempt.interrupted)
        return is_good


def _on_needed_fibers(plan: Plan, budget: Callable[[float], Budget], progress: Progress, enough: int) -> Plan:
    """A fiber that the search's own detours have made needless is put out, and the search goes on without it."""
    for rerun in count(1):
        group = pack_backups(plan)
        fibers = fibers_needed(plan, lane_loads(plan, group))
        if (fibers == fiber_counts(plan.network)).all():
            break
        routes = replace(Routes(**plan.as_fields()), network=with_fibers(plan.network, fibers), backup_group=group)
        # Routes that no longer move can spare no further fiber, so this comes to an end.
        auction = _resumed(routes, plan, moving=rerun < fiber_trials(routes) and not plan.interrupted)
        again = fewest_converters(auction, budget(0.0 if plan.interrupted else TRIAL), progress, enough)
        plan = replace(again, interrupted=again.interrupted or plan.interrupted)
    return plan


def _resumed(routes: Routes, earlier: Plan, moving: bool = True) -> Auction:
    """Lightpaths that still have as many hops start on their earlier wavelengths."""
    alike = np.flatnonzero(routes.paths.sizes == earlier.paths.sizes)
    start = np.full(len(routes.hop_path), -1, np.int32)
    start[routes.paths.positions(alike)] = earlier.wavelength[earlier.paths.positions(alike)] - 1
    return Auction(routes, routes.movable & moving, start)
