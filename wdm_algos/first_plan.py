"""A search that is cut short may end below the plan that takes no search at all. Then that plan stands."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numba.core import event

from wdm_algos.budget import Progress, no_progress
from wdm_algos.model import Options, Plan, Status
from wdm_algos.model.bill import gbps_carried, plan_cost
from wdm_algos.model.lengths import path_km


def no_worse_than_first_plan(
    solve: Callable[[Options, Progress], Plan], options: Options, routing_seconds: list[float], progress: Progress
) -> Plan:
    """Under a time limit the first plan is made beforehand, and counts against it. Ctrl-C has it made afterwards."""
    unsearched = replace(options, time_limit=0)
    if not options.time_limit:
        plan = solve(options, progress)
        if plan.interrupted and options.time_limit is None:
            with suppress(KeyboardInterrupt):
                plan = replace(min(plan, solve(unsearched, no_progress), key=rank), interrupted=True)
        return replace(plan, options=options)
    started, compiling = time.monotonic(), list[float]()
    with event.install_timer("numba:compiler_lock", compiling.append):
        plan = solve(unsearched, progress)
    left = options.time_limit - max(time.monotonic() - started - sum(compiling) - sum(routing_seconds), 0)
    if left > 0 and not plan.interrupted:
        try:
            searched = solve(replace(options, time_limit=left), progress)
            plan = replace(min(searched, plan, key=rank), interrupted=searched.interrupted)
        except KeyboardInterrupt:
            plan = replace(plan, interrupted=True)
    return replace(plan, options=options)


def rank(plan: Plan) -> tuple[float, ...]:
    """The aims in their order. Less is better."""
    options, priced = plan.options, bool(plan.services.modes)
    lengths = plan.channel_count, float(np.nansum(path_km(plan)))
    return (
        -round(gbps_carried(plan), 6) if priced else plan.count(Status.BLOCKED),
        plan.wavelengths_used if options.minimize == "wavelengths" else 0,
        len(plan.converter_sites) if options.minimize == "sites" else 0,
        plan.channel_count if options.sharing == "max" and plan.hop_shared.any() and not priced else 0,
        plan_cost(plan) if priced else plan.converter_count,
        *(lengths[::-1] if options.routing == "shortest" else lengths),
    )
