"""From a request to a checked plan: a binary search for the fewest cross-connects, with a trial for each number."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

from wdm_algos.algorithms import algorithm_named
from wdm_algos.budget import Progress, no_progress, usable_cores
from wdm_algos.errors import InvalidPlanError
from wdm_algos.jit.compile_workers import compiling_for_later
from wdm_algos.model import Options, Plan
from wdm_algos.model.fibers import with_wavelengths
from wdm_algos.notes import Caution
from wdm_algos.objective.aims import CROSS_CONNECTS
from wdm_algos.stop import Stop
from wdm_algos.topology.candidate import design_tables
from wdm_algos.topology.check import access_load, design_faults
from wdm_algos.topology.refusals import check_access, check_ports, most_oxcs, nothing_fits
from wdm_algos.topology.request import Request, port_bound
from wdm_algos.topology.sites import Sites, links_allowed
from wdm_algos.topology.topology_search import Trial
from wdm_algos.verify import verify

# Of the time that is left, so that a limit leaves some for every step of the binary search.
TRIAL_SHARE = 0.4
# Links grow with the square of the cross-connects, so it takes at least about this power of a shortfall in wavelengths.
GROWTH = 0.4


def design(request: Request, options: Options, progress: Progress = no_progress) -> Plan:
    """The fewest cross-connects for `options.wavelengths`, or the fewest wavelengths on `request.oxcs`.

    Raises an `InputError` that names the limit which binds, where there is no design.
    """
    started = time.perf_counter()
    check_ports(request)
    options = replace(options, directed=True, minimize="wavelengths", fibers=1, tunable=1.0)
    pool = ThreadPoolExecutor(usable_cores())
    try:
        with compiling_for_later(algorithm_named(options.algorithm).warm_up):
            plan = (_fewest_wavelengths if request.oxcs else _fewest_oxcs)(request, options, pool, progress)
    finally:
        pool.shutdown(cancel_futures=True)
    verify(plan).raise_on_fault()
    if faults := list(design_faults(plan, request.as_options())):
        raise InvalidPlanError("\n".join(("The design breaks its limits:", *faults)))
    return replace(plan, seconds={"assign": time.perf_counter() - started})


def _fewest_wavelengths(request: Request, options: Options, pool: Executor, progress: Progress) -> Plan:
    sites = Sites(request, request.oxcs or 0)
    goal = sites.fewest_wavelengths
    trial = Trial(sites, options, goal, limit=False, seconds=options.time_limit, pool=pool, progress=progress)
    plan = trial.run()
    assert plan is not None, "a trial without a limit never gives up"
    plan = _as_design(plan, sites)
    needed = max(plan.wavelengths_used, *access_load(plan).values())
    note = (
        f"This design gives every fiber {needed:,} wavelengths, more than the {options.wavelengths:,} of --wavelengths."
    )
    return replace(
        plan,
        network=with_wavelengths(plan.network, needed),
        notes=plan.notes + (note,) * (needed > options.wavelengths),
        wavelengths_lower_bound=sites.wavelengths_bound,
        optimal=plan.wavelengths_used == sites.wavelengths_bound,
        interrupted=trial.interrupted,
    )


def _fewest_oxcs(request: Request, options: Options, pool: Executor, progress: Progress) -> Plan:
    check_access(request, options.wavelengths)
    search = _SizeSearch(request, options, pool, progress)
    with search.stop.catching():
        search.run()
    if search.best is None:
        if search.stop.interrupted:
            search.stop.give_up()
        raise nothing_fits(request, options.wavelengths, search.tried[search.most])
    oxcs = len(search.best.network.nodes)
    return replace(
        _as_design(search.best, Sites(request, oxcs)),
        network=with_wavelengths(search.best.network, options.wavelengths),
        options=replace(options, minimize=Options.minimize),
        optimal=oxcs == search.fewest,
        interrupted=search.stop.interrupted,
    )


class _SizeSearch:
    def __init__(self, request: Request, options: Options, pool: Executor, progress: Progress) -> None:
        self.request, self.options, self.pool, self.progress = request, options, pool, progress
        self.fewest, self.most = port_bound(len(request.routers), request.ports), most_oxcs(request)
        self.stop = Stop(seconds=options.time_limit)
        self.tried: dict[int, int | None] = {}  # about how many wavelengths, or None where counting rules it out
        self.best: Plan | None = None

    def run(self) -> None:
        """Large networks are slow to try, so the upper end of the search is found by growing steps from below."""
        count = next((count for count in range(self.fewest, self.most) if self._may_fit(count)), self.most)
        too_few, step = count - 1, 1
        while not self._fits(count):
            if count == self.most or self.stop.interrupted:
                return
            shortfall = (self.tried[count] or 0) / self.options.wavelengths
            step = max(step, int(count * (shortfall**GROWTH - 1)))
            too_few, count, step = count, min(count + step, self.most), 2 * step
        while count - too_few > 1 and not self.stop.is_due:
            middle = (too_few + count) // 2
            too_few, count = (too_few, middle) if self._fits(middle) else (middle, count)
        # Odd and even numbers group the routers differently, so one may fit where the next larger does not.
        while fewer := next(filter(self._fits, self._untried(count - 1, count - 2)), None):
            count = fewer

    def _untried(self, *counts: int) -> Iterator[int]:
        return (count for count in counts if count >= self.fewest and count not in self.tried and not self.stop.is_due)

    def _may_fit(self, count: int) -> bool:
        return Sites(self.request, count).fewest_wavelengths <= self.options.wavelengths

    def _fits(self, count: int) -> bool:
        self.tried[count] = None
        if not self._may_fit(count):
            return False
        seconds = self.stop.time_share(TRIAL_SHARE).seconds
        sites, wavelengths = Sites(self.request, count), self.options.wavelengths
        trial = Trial(
            sites, self.options, wavelengths, limit=True, seconds=seconds, pool=self.pool, progress=self.progress
        )
        plan = trial.run()
        self.tried[count] = trial.needs
        if fits := plan is not None and plan.wavelengths_used <= wavelengths:
            self.best = plan
        self.stop.note(trial.interrupted)
        return fits


def _as_design(plan: Plan, sites: Sites) -> Plan:
    request, links = sites.request, len(plan.network.links)
    figures = {
        "oxcs": sites.count,
        "oxcs_lower_bound": port_bound(len(request.routers), request.ports),
        "local_lightpaths": len(sites.local.lightpaths),
    }
    # Unprotected lightpaths are what the paper compares with, so its algorithms' note on them is of no use here.
    protected = plan.services.protection.any()
    notes = [note for note in plan.notes if protected or isinstance(note, Caution)]
    if not len(sites.remote):
        notes.append("Every lightpath joins two routers of one cross-connect, so the links carry nothing.")
    if links < (allowed := links_allowed(sites.count, request.link_density)):
        notes.append(f"The ports leave room for {links:,} of the {allowed:,} links that --link-density allows.")
    return replace(plan, aim=CROSS_CONNECTS.name, figures=figures, tables=design_tables(sites), notes=tuple(notes))
