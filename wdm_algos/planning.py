"""The main job, from a network and services to a checked plan."""

import time
from dataclasses import replace

from wdm_algos.algorithms import algorithm_named
from wdm_algos.budget import Progress, no_progress
from wdm_algos.first_plan import no_worse_than_first_plan
from wdm_algos.kernels.compiled import compiling_alongside
from wdm_algos.model import Network, Options, Plan, Reason, Routes, Services
from wdm_algos.model.bands import band_warnings
from wdm_algos.model.kept import check_kept_converters
from wdm_algos.model.reach_notes import reach_notes
from wdm_algos.narrowing import narrowed, useful_width, widened
from wdm_algos.objective import aim_of, with_bounds
from wdm_algos.objective.aims import SITES
from wdm_algos.routing import route
from wdm_algos.routing.methods import HeadStart
from wdm_algos.verify import verify


def plan(network: Network, services: Services, options: Options, progress: Progress = no_progress) -> Plan:
    """Route the services, assign their channels, and check the result."""
    started = time.perf_counter()
    algorithm = algorithm_named(options.algorithm)
    services, notes = algorithm.prepare(network, services, options)
    check_kept_converters(network, services, options)
    width, routing_seconds = None if services.modes else useful_width(network, services, options), []
    renews = (
        services.modes or services.has_reach.any() or network.limits_converters or options.max_converters is not None
    )
    warm_up = algorithm.warm_up_renewal if renews else algorithm.warm_up

    def routed(
        network: Network, services: Services, options: Options, start: HeadStart | None, progress: Progress
    ) -> Routes:
        before = time.perf_counter()
        with compiling_alongside(warm_up):
            routes = narrowed(route(network, services, options, progress, start), width)
        _check_bound_size(routes)
        routing_seconds.append(time.perf_counter() - before)
        return routes

    roomy: list[Routes] = []  # routes on which nothing lacks room are the same under every time limit

    def solve(options: Options, progress: Progress) -> Plan:
        def route_and_assign(network: Network, services: Services, options: Options, start: HeadStart | None) -> Plan:
            return algorithm.assign(routed(network, services, options, start, progress), progress)

        if services.modes:
            from wdm_algos.modes.planning import plan_modes

            return plan_modes(network, services, options, route_and_assign, progress)
        if aim_of(options) is SITES:
            from wdm_algos.sites.planning import plan_fewest_sites

            return plan_fewest_sites(
                network,
                services,
                options,
                lambda network, options: route_and_assign(network, services, options, None),
                progress,
            )
        routes = replace(roomy[0], options=options) if roomy else routed(network, services, options, None, progress)
        roomy[:] = [] if (routes.reason == Reason.NO_CAPACITY).any() else [routes]
        return algorithm.assign(routes, progress)

    result = no_worse_than_first_plan(solve, options, routing_seconds, progress)
    result = with_bounds(result)
    result = widened(result, network) if width else result
    verify(result).raise_on_fault()
    notes += result.notes + _idle_options(options) + _widened_links(network, result)
    seconds = {"route": sum(routing_seconds), "assign": time.perf_counter() - started - sum(routing_seconds)}
    return replace(result, notes=notes + reach_notes(result) + band_warnings(result), seconds=seconds)


def _check_bound_size(routes: Routes) -> None:
    if routes.options.bound == "columns" and not aim_of(routes.options).sizes_spectrum:
        from wdm_algos.bounds.columns import check_column_size

        check_column_size(routes)


def _idle_options(options: Options) -> tuple[str, ...]:
    if options.protected_share is None or options.routing == "dsp":
        return ()
    return ("--protected-share protects nothing without --routing dsp.",)


def _widened_links(network: Network, result: Plan) -> tuple[str, ...]:
    """`--minimize wavelengths` asks what W it would take, and the answer may be more than a link has."""
    if not aim_of(result.options).sizes_spectrum:
        return ()
    needed = result.wavelengths_used
    short = sum(min(link.wavelengths, default=needed) < needed for link in network.links)
    if not short:
        return ()
    return (
        f"The plan gives every fiber {needed:,} wavelengths, more than the input states on {short:,} of the links.",
    )
