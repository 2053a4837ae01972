"""A search that is cut short may end below the plan that takes no search at all. Then that *first plan* stands."""

from collections.abc import Callable
from dataclasses import replace

from wdm_algos.budget import no_progress
from wdm_algos.jit.compile_progress import timing_compilation
from wdm_algos.job import Job
from wdm_algos.model import Plan, Reason
from wdm_algos.objective import objective_of
from wdm_algos.stop import Stop


def no_worse_than_first_plan(search: Callable[[Job], Plan], job: Job) -> Plan:
    """Under a time limit the first plan is made beforehand, and counts against it. Ctrl-C has it made afterwards."""
    stop = job.stop
    with timing_compilation() as compiling:
        plan = search(replace(job, stop=stop.lasting(0.0)) if stop.seconds else job)
    if stop.interrupted:
        with stop.catching():
            first = search(replace(job, stop=Stop(stop.iterations, 0.0), progress=no_progress))
            plan = objective_of(plan).best(plan, first)
    elif stop.seconds and (job.algorithm.searches or (plan.reason == Reason.NO_CAPACITY).any()):
        rest = stop.restarted(max(stop.elapsed - sum(compiling) - job.log.seconds, 0))
        with stop.catching():
            if not rest.is_due:
                plan = objective_of(plan).best(search(replace(job, stop=rest)), plan)
    return replace(plan, interrupted=stop.interrupted)
