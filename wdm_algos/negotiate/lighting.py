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
    if routes.unstated_fibers is None or not routes.movable.any():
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
        self.plan = _on_needed_fibers(Auction(routes, routes.movable), budget, 1.0, progress, 0)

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
        plan = self.plan
        attempt = _on_needed_fibers(
            _resumed(saving.routes(), plan), self.budget, TRIAL, self.progress, plan.converter_count
        )
        costs_nothing = attempt.converter_count <= plan.converter_count
        self.plan = attempt if costs_nothing else replace(plan, interrupted=attempt.interrupted)
        return costs_nothing


def _on_needed_fibers(
    auction: Auction, budget: Callable[[float], Budget], share: float, progress: Progress, enough: int
) -> Plan:
    """A fiber that the search's own detours have made needless is put out, and the search goes on without it."""
    interrupted = False
    for rerun in count():
        plan = fewest_converters(auction, budget(0.0 if interrupted else share), progress, enough)
        interrupted |= plan.interrupted
        group = pack_backups(plan)
        fibers = fibers_needed(plan, lane_loads(plan, group))
        if (fibers == fiber_counts(plan.network)).all():
            break
        routes = replace(Routes(**plan.as_fields()), network=with_fibers(plan.network, fibers), backup_group=group)
        # Routes that no longer move can spare no further fiber, so this comes to an end.
        moving = rerun + 1 < fiber_trials(routes) and not interrupted
        auction, share, enough = _resumed(routes, plan, moving), TRIAL, max(enough, plan.converter_count)
    return replace(plan, interrupted=interrupted)


def _resumed(routes: Routes, earlier: Plan, moving: bool = True) -> Auction:
    """Lightpaths that still have as many hops start on their earlier wavelengths."""
    alike = np.flatnonzero(routes.paths.sizes == earlier.paths.sizes)
    start = np.full(len(routes.hop_path), -1, np.int32)
    start[routes.paths.positions(alike)] = earlier.wavelength[earlier.paths.positions(alike)] - 1
    return Auction(routes, routes.movable & moving, start)
