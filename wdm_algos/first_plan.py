"""The *first plan* takes no search. It is what a time limit or Ctrl-C falls back on, and a search must beat it."""

from collections.abc import Callable
from dataclasses import replace

from wdm_algos.budget import no_progress
from wdm_algos.job import Job
from wdm_algos.model import Plan, Reason
from wdm_algos.objective import objective_of
from wdm_algos.stop import Stop

# In time limits: when the search ends, and when the steps that finish its plan do, if no step took any time.
SEARCH_END, FINISHING_END = 1.05, 1.15
# Both end sooner by this share of the first plan's time, which tells how long a step that is under way may take.
RESERVE = 0.6


def no_worse_than_first_plan(search: Callable[[Job], Plan], job: Job) -> Plan:
    """Under a time limit the first plan is made beforehand, and counts against it. Ctrl-C has it made afterwards."""
    plan = _without_limit(search, job) if job.stop.seconds is None else _within_limit(search, job, job.stop.seconds)
    return replace(plan, interrupted=job.stop.interrupted)


def _without_limit(search: Callable[[Job], Plan], job: Job) -> Plan:
    plan = _so_far(search, job)
    if not job.stop.interrupted:
        assert plan is not None
        return plan
    return _after_ctrl_c(search, job, plan)


def _within_limit(search: Callable[[Job], Plan], job: Job, limit: float) -> Plan:
    stop = job.stop
    first = _so_far(search, replace(job, stop=stop.within(0.0, 0.0)))
    if first is None or stop.interrupted:
        return _after_ctrl_c(search, job, first)
    spent = stop.elapsed
    # A search repeats what the first plan took, but for routes that had room.
    repeated = max(spent - job.log.clock_seconds, 0.0) if job.has_routes else spent
    plan, ends_early = first, spent + repeated >= limit
    if not ends_early and (job.algorithm.searches or (first.reason == Reason.NO_CAPACITY).any()):
        left, reserve = limit - spent, RESERVE * repeated
        searching = min(left, SEARCH_END * limit - spent - reserve)
        finishing = FINISHING_END * limit - spent - reserve
        with stop.catching():
            plan = _better(search(replace(job, stop=stop.within(searching, finishing))), first)
    return replace(plan, first_plan_seconds=spent)


def _so_far(search: Callable[[Job], Plan], job: Job) -> Plan | None:
    """None if Ctrl-C ended a search that had no plan yet. One that comes before any search ends the whole run."""
    with job.stop.catching():
        return search(job)
    if not job.stop.was_asked:
        job.stop.give_up()
    return None


def _after_ctrl_c(search: Callable[[Job], Plan], job: Job, plan: Plan | None) -> Plan:
    """A second Ctrl-C skips the first plan."""
    with job.stop.catching():
        first = search(replace(job, stop=Stop(job.stop.iterations).within(0.0, 0.0), progress=no_progress))
        plan = first if plan is None else _better(plan, first)
    return plan or job.stop.give_up()


def _better(searched: Plan, first: Plan) -> Plan:
    """A search may have raised the bound on the cost. That holds for any plan of the input, unless services moved."""
    plan = objective_of(searched).best(searched, first)
    if plan.options.retire:
        return plan
    bounds = [each.cost_lower_bound for each in (searched, first) if each.cost_lower_bound is not None]
    return replace(plan, cost_lower_bound=max(bounds, default=None))
