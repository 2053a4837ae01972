"""The main job, from a network and services to a checked plan."""

import time
from dataclasses import replace

from wdm_algos.algorithms import algorithm_named
from wdm_algos.budget import Progress, no_progress
from wdm_algos.diversity import with_settled_groups
from wdm_algos.first_plan import no_worse_than_first_plan
from wdm_algos.jit.compile_workers import compiling_for_later
from wdm_algos.job import Job
from wdm_algos.kept_limits import check_kept_converters
from wdm_algos.model import Network, Options, Plan, Services
from wdm_algos.narrowing import useful_width, widened
from wdm_algos.objective import aim_of, with_bounds
from wdm_algos.objective.aims import COST, SITES
from wdm_algos.plan_notes import notes_on
from wdm_algos.stop import Stop
from wdm_algos.verify import verify


def plan(network: Network, services: Services, options: Options, progress: Progress = no_progress) -> Plan:
    """Route the services, assign their channels, and check the result."""
    started = time.perf_counter()
    algorithm = algorithm_named(options.algorithm)
    services, notes = algorithm.prepare(network, with_settled_groups(services), options)
    check_kept_converters(network, services, options)
    width = useful_width(network, services, options)
    job = Job(network, services, options, algorithm, Stop.of(options), progress, width)

    with compiling_for_later(job.warm_up):
        result = no_worse_than_first_plan(_search, job)
    result = with_bounds(result).without_scratch()
    result = widened(result, network) if width else result
    verify(result).raise_on_fault()

    seconds = {"route": job.log.seconds, "assign": time.perf_counter() - started - job.log.seconds}
    return replace(result, notes=notes + result.notes + notes_on(result, network), seconds=seconds)


def _search(job: Job) -> Plan:
    """Each stage that applies settles one thing, and hands the rest on.

    Those are displaced services, clients, converter sites, the line's cost, modes, and routes and channels. All but the
    last are imported late, because they bring SciPy and HiGHS with them.
    """
    if job.services.displaced is not None:
        from wdm_algos.migration.planning import plan_migration

        return plan_migration(job, _search)
    if job.services.clients:
        from wdm_algos.grooming.planning import plan_clients

        return plan_clients(job, _search)
    if aim_of(job.options) is SITES:
        from wdm_algos.dimensioning.sites.planning import plan_fewest_sites

        return plan_fewest_sites(job)
    if aim_of(job.options) is COST:
        from wdm_algos.dimensioning.least_cost.planning import plan_least_cost

        return plan_least_cost(job, _search)
    if job.services.modes:
        from wdm_algos.modes.planning import plan_modes

        return plan_modes(job)
    return job.route_and_assign()
