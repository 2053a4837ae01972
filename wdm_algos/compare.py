"""Several algorithms on one input."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module

import numpy as np

from wdm_algos import clock, planning
from wdm_algos.algorithms import Algorithm, algorithm_named
from wdm_algos.budget import Progress, no_progress
from wdm_algos.diversity import with_settled_groups
from wdm_algos.errors import UnsupportedError
from wdm_algos.kept_limits import check_kept_converters
from wdm_algos.model import Network, Options, Plan, Routes, Services
from wdm_algos.model.options import BoundName
from wdm_algos.narrowing import narrowed, useful_width
from wdm_algos.objective import aim_of, with_bounds
from wdm_algos.objective.aims import SITES
from wdm_algos.routing import route
from wdm_algos.stop import Stop
from wdm_algos.verify import verify


@dataclass(frozen=True)
class Entry:
    """One algorithm's checked plan and the seconds that it took, or else why it does not apply."""

    algorithm: str
    plan: Plan | None = None
    seconds: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """After Ctrl-C, `entries` has those that were finished."""

    entries: tuple[Entry, ...]
    notes: tuple[str, ...]
    interrupted: bool


def compare(
    network: Network,
    services: Services,
    options: Options,
    names: Sequence[str],
    own_routes: bool = False,
    progress: Progress = no_progress,
) -> Comparison:
    """Route once, and let each algorithm assign channels. With `own_routes` it may move routes, as in a plan."""
    algorithms = [algorithm_named(name) for name in names]
    services = with_settled_groups(services)
    if services.modes or services.displaced is not None or network.prices is not None:
        return _compare_whole_plans(network, services, options, algorithms, progress)
    if aim_of(options) is SITES:
        raise UnsupportedError(
            "compare runs all algorithms on the same routes, and --minimize sites chooses its own",
            "Use wdm plan or wdm study.",
        )
    check_kept_converters(network, services, options)
    width = useful_width(network, services, options)
    routes = narrowed(route(network, services, options, progress), width)
    # The column bound is slow and the same for equal routes, so it waits until all have run.
    start = replace(routes, notes=(), options=replace(options, bound="stars"))
    if not own_routes:
        pinned = routes.services.with_routes(routes.paths)
        start = replace(start, services=pinned, options=replace(start.options, reroute=False))
    stop = Stop()
    entries = _until_interrupted((_run(algorithm, network, start, progress) for algorithm in algorithms), stop)
    with stop.catching():
        _pool_bounds(entries, options.bound, stop)
    return Comparison(tuple(entries), routes.notes, stop.interrupted)


def _compare_whole_plans(
    network: Network, services: Services, options: Options, algorithms: list[Algorithm], progress: Progress
) -> Comparison:
    """Routes are chosen together with the modes or the fibers, so there are no routes to share."""

    def run(algorithm: Algorithm) -> Entry:
        own = replace(options, algorithm=algorithm.name)
        return _timed(algorithm, partial(planning.plan, network, services, own), progress)

    entries = _until_interrupted(map(run, algorithms), stop := Stop())
    notes = ("With equipment, each algorithm chooses its own modes and routes.",) if services.modes else ()
    return Comparison(tuple(entries), notes, stop.interrupted)


def _until_interrupted(runs: Iterator[Entry], stop: Stop) -> list[Entry]:
    entries: list[Entry] = []
    with stop.catching():
        while not stop.interrupted and (entry := next(runs, None)):
            entries.append(entry)
            stop.note(entry.plan is not None and entry.plan.interrupted)
    return entries


def _timed(algorithm: Algorithm, make: Callable[[Progress], Plan], progress: Progress) -> Entry:
    # The time is the algorithm's own, without that for importing, loading or compiling its code.
    import_module(algorithm.function.partition(":")[0])
    started = clock.now()
    try:
        plan = make(lambda stage, done, detail: progress(f"{algorithm.name}: {stage}", done, detail))
    except UnsupportedError as refusal:
        return Entry(algorithm.name, notes=(f"{refusal.cause}.",))
    return Entry(algorithm.name, plan, clock.now() - started, plan.notes)


def _run(algorithm: Algorithm, network: Network, routes: Routes, progress: Progress) -> Entry:
    options = replace(routes.options, algorithm=algorithm.name)

    def assign(progress: Progress) -> Plan:
        services, notes = algorithm.prepare(network, routes.services, options)
        plan = algorithm.assign(replace(routes, services=services, options=options), progress)
        return replace(plan, notes=notes + plan.notes)

    entry = _timed(algorithm, assign, progress)
    if entry.plan is None:
        return entry
    plan = with_bounds(entry.plan).without_scratch()
    verify(plan).raise_on_fault()
    return replace(entry, plan=plan, notes=plan.notes)


def _pool_bounds(entries: list[Entry], bound: BoundName, stop: Stop) -> None:
    """A bound that one algorithm proved holds for every plan of the same problem."""
    waiting = {number: entry.plan for number, entry in enumerate(entries) if entry.plan}
    while waiting and not stop.interrupted:
        best = min(waiting.values(), key=lambda plan: plan.converter_count)
        alike = {number: waiting.pop(number) for number in list(waiting) if _same_problem(waiting[number], best)}
        best = with_bounds(replace(best, options=replace(best.options, bound=bound), notes=()))
        converters = max(plan.converters_lower_bound for plan in (best, *alike.values()))
        wavelengths = max(plan.wavelengths_lower_bound or 0 for plan in alike.values()) or None
        for number, plan in alike.items():
            pooled = replace(plan, converters_lower_bound=converters, wavelengths_lower_bound=wavelengths)
            entries[number] = replace(
                entries[number], plan=with_bounds(pooled), notes=entries[number].notes + best.notes
            )
        stop.note(best.interrupted)


def _same_problem(one: Plan, other: Plan) -> bool:
    arrays = zip((*one.paths, one.services.tunable), (*other.paths, other.services.tunable), strict=True)
    return all(np.array_equal(*pair) for pair in arrays) and one.network.links == other.network.links
