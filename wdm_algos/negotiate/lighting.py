"""`--fibers auto` with free routes: light no fiber that rerouting can spare without converters."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from wdm_algos.budget import Budget, Progress
from wdm_algos.kernels.sharing import lane_loads, pack_backups
from wdm_algos.model import Plan, Routes
from wdm_algos.model.fibers import fiber_counts, fibers_needed, with_fibers
from wdm_algos.negotiate.auction import Auction
from wdm_algos.negotiate.engine_run import fewest_converters
from wdm_algos.routing.sparing import Saving, spare_fibers

# The share of the budget that each trial of fewer fibers gets.
TRIAL = 0.2
# The number of trials for a plan of up to so many hops.
TRIALS = ((500, 16), (100_000, 5), (500_000, 2), (math.inf, 1))


def may_spare_fibers(routes: Routes) -> bool:
    if routes.unstated_fibers is None or not routes.movable.any():
        return False
    return bool((fiber_counts(routes.network)[routes.unstated_fibers] > 1).any())


def with_fewest_fibers(routes: Routes, budget: Callable[[float], Budget], progress: Progress) -> Plan:
    """Plan on the first routes, then bisect a series of routings on ever fewer fibers for the last that costs nothing.

    `budget` makes a budget from a share of the whole.
    """
    plan = _on_needed_fibers(Auction(routes, routes.movable), budget, 1.0, progress, 0)
    series: list[Saving] = []
    needed, good, bad = np.zeros(len(routes.network.links), bool), -1, 0
    try:
        for _ in range(_trials(routes)):
            if plan.interrupted or budget(TRIAL).spent(0) >= 1:
                break
            trial = (good + bad) // 2
            if good + 1 == bad:
                if series and bad == len(series):
                    break
                # The step that costs converters is known. Those after it may not, so go on without it.
                needed |= series[bad].links if series else False
                series = spare_fibers(Routes(**plan.as_fields()), needed, budget(TRIAL), progress)
                good, bad, trial = -1, len(series), len(series) - 1
                if not series:
                    break
            problem = _resumed(series[trial].routes(), plan)
            attempt = _on_needed_fibers(problem, budget, TRIAL, progress, plan.converter_count)
            if attempt.converter_count <= plan.converter_count:
                plan, good = attempt, trial
            else:
                plan, bad = replace(plan, interrupted=True) if attempt.interrupted else plan, trial
    except KeyboardInterrupt:
        return replace(plan, interrupted=True)
    return plan


def _on_needed_fibers(
    problem: Auction, budget: Callable[[float], Budget], share: float, progress: Progress, enough: int
) -> Plan:
    """A fiber that the search's own detours have made needless is put out, and the search goes on without it."""
    interrupted = False
    for rerun in count():
        plan = fewest_converters(problem, budget(0.0 if interrupted else share), progress, enough)
        interrupted |= plan.interrupted
        group = pack_backups(plan)
        fibers = fibers_needed(plan, lane_loads(plan, group))
        if (fibers == fiber_counts(plan.network)).all():
            break
        routes = replace(Routes(**plan.as_fields()), network=with_fibers(plan.network, fibers), backup_group=group)
        # Routes that no longer move can spare no further fiber, so this comes to an end.
        moving = rerun + 1 < _trials(routes) and not interrupted
        problem, share, enough = _resumed(routes, plan, moving), TRIAL, max(enough, plan.converter_count)
    return replace(plan, interrupted=interrupted)


def _resumed(routes: Routes, earlier: Plan, moving: bool = True) -> Auction:
    """Lightpaths that still have as many hops start on their earlier wavelengths."""
    alike = np.flatnonzero(routes.paths.sizes == earlier.paths.sizes)
    start = np.full(len(routes.hop_path), -1, np.int32)
    start[routes.paths.positions(alike)] = earlier.wavelength[earlier.paths.positions(alike)] - 1
    return Auction(routes, routes.movable & moving, start)


def _trials(routes: Routes) -> int:
    return next(trials for hops, trials in TRIALS if len(routes.hop_path) <= hops)
