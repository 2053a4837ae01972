"""A search that is cut short may end below the plan that takes no search at all. Then that plan stands."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from numba.core import event

from wdm_algos.budget import Progress, no_progress
from wdm_algos.model import Options, Plan
from wdm_algos.objective import objective_of


def no_worse_than_first_plan(
    solve: Callable[[Options, Progress], Plan], options: Options, routing_seconds: list[float], progress: Progress
) -> Plan:
    """Under a time limit the first plan is made beforehand, and counts against it. Ctrl-C has it made afterwards."""
    unsearched = replace(options, time_limit=0)
    if not options.time_limit:
        plan = solve(options, progress)
        if plan.interrupted and options.time_limit is None:
            with suppress(KeyboardInterrupt):
                plan = replace(objective_of(plan).best(plan, solve(unsearched, no_progress)), interrupted=True)
        return replace(plan, options=options)
    started, compiling = time.monotonic(), list[float]()
    with event.install_timer("numba:compiler_lock", compiling.append):
        plan = solve(unsearched, progress)
    left = options.time_limit - max(time.monotonic() - started - sum(compiling) - sum(routing_seconds), 0)
    if left > 0 and not plan.interrupted:
        try:
            searched = solve(replace(options, time_limit=left), progress)
            plan = replace(objective_of(plan).best(searched, plan), interrupted=searched.interrupted)
        except KeyboardInterrupt:
            plan = replace(plan, interrupted=True)
    return replace(plan, options=options)
