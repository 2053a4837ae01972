"""`--fibers auto` with free routes: light no fiber that rerouting can spare without converters."""

from collections.abc import Callable
from dataclasses import replace

from wdm_algos.budget import Budget, Progress
from wdm_algos.fibers import fiber_counts, fibers_needed, with_fibers
from wdm_algos.model import Plan, Routes
from wdm_algos.negotiate.aims import fewest_converters
from wdm_algos.routing.sparing import spare_fibers
from wdm_algos.sharing import lane_loads, pack_backups

# The share of the budget that each trial of fewer fibers gets.
TRIAL = 0.2
MOST_TRIALS = 5


def may_spare_fibers(routes: Routes) -> bool:
    if routes.unstated_fibers is None or not routes.movable.any():
        return False
    return bool((fiber_counts(routes.network)[routes.unstated_fibers] > 1).any())


def with_fewest_fibers(routes: Routes, budget: Callable[[float], Budget], progress: Progress) -> Plan:
    """Plan on the first routes, then bisect a series of routings on ever fewer fibers for the last that costs nothing.

    `budget` makes a budget from a share of the whole.
    """
    plan = _on_needed_fibers(routes, budget, 1.0, progress, 0)
    if plan.interrupted or budget(TRIAL).spent(0) >= 1:
        return plan
    try:
        series = spare_fibers(Routes(**plan.as_fields()), budget(TRIAL), progress)
        good, bad, trial = -1, len(series), len(series) - 1
        for _ in range(MOST_TRIALS):
            if good + 1 == bad or budget(TRIAL).spent(0) >= 1:
                break
            attempt = _on_needed_fibers(series[trial](), budget, TRIAL, progress, plan.converter_count)
            if attempt.converter_count <= plan.converter_count:
                plan, good = attempt, trial
            else:
                bad = trial
            if attempt.interrupted:
                return replace(plan, interrupted=True)
            trial = (good + bad) // 2
    except KeyboardInterrupt:
        return replace(plan, interrupted=True)
    return plan


def _on_needed_fibers(
    routes: Routes, budget: Callable[[float], Budget], share: float, progress: Progress, enough: int
) -> Plan:
    """A fiber that the search's own detours have made needless is put out, and the search runs again."""
    interrupted = False
    while True:
        plan = fewest_converters(routes, budget(0.0 if interrupted else share), progress, enough)
        interrupted |= plan.interrupted
        group = pack_backups(plan)
        fibers = fibers_needed(plan, lane_loads(plan, group))
        if (fibers == fiber_counts(plan.network)).all():
            return replace(plan, interrupted=interrupted)
        routes = replace(Routes(**plan.as_fields()), network=with_fibers(plan.network, fibers), backup_group=group)
        share = TRIAL
