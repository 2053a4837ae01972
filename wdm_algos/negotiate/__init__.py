"""The product's own engine: services bid for channels, and a channel that stays overbooked grows dearer.

Read it from the top down:

- `engine_run` is one run: an `Auction` says what is bid for, a `team` of pursuits searches, and `polish` ends it.
- `converter_search` and `wavelength_search` are those pursuits. Each steers a `Negotiation` by a `schedule`.
- `sweep` is the kernel. In a `visit` each service (`lightpaths`) leaves the `board`, and finds wavelengths
  (`colour`) and perhaps another route (`detour`). With a reach or limits at nodes (`sites`), `segments` and
  `reach_detour` take their place. Large plans are searched in `parts`.
- A `forecast` gives large plans their start, from `beliefs` about `candidates` for their routes.
- Blocks of several slots first get a start from `packing` or `strata`.
"""

import math
import time
from dataclasses import replace

import numpy as np

from wdm_algos.budget import Budget, Progress, no_progress
from wdm_algos.model import Link, Network, Node, Options, Plan, Ragged, Routes, Services
from wdm_algos.negotiate.auction import auction_of, may_block
from wdm_algos.negotiate.balancing import Balancing
from wdm_algos.negotiate.effort import BEFORE_TRIALS, FEWEST_HOPS_TO_FORECAST, default_sweeps
from wdm_algos.negotiate.engine_run import fewest_converters, fewest_wavelengths
from wdm_algos.negotiate.forecast import Forecast
from wdm_algos.negotiate.forecasting import suits_forecast
from wdm_algos.negotiate.lighting import chooses_fibers, with_fewest_fibers
from wdm_algos.negotiate.lighting_for_cost import with_cheapest_fibers
from wdm_algos.negotiate.negotiation import Negotiation
from wdm_algos.negotiate.packing import can_pack
from wdm_algos.negotiate.schedule import FEW_CONVERTERS
from wdm_algos.negotiate.skyline import compile_skyline
from wdm_algos.objective import ASSIGNMENT, aim_of, packs_backups


def negotiate(routes: Routes, progress: Progress = no_progress) -> Plan:
    """Assign every hop its channel, moving the routes that may move."""
    options = routes.options
    sweeps = default_sweeps(routes)
    if can_pack(routes):
        compile_skyline()
    if options.time_limit:  # which is not for compiling
        renews = routes.network.limits_converters or routes.services.has_reach.any()
        (warm_up_renewal if renews else warm_up)()
        if len(routes.hop_path) >= FEWEST_HOPS_TO_FORECAST and suits_forecast(routes):
            warm_up_forecast()
    deadline = None if options.time_limit is None else time.monotonic() + options.time_limit - routes.seconds_searched
    reserve = BEFORE_TRIALS if chooses_fibers(routes) or (may_block(routes) and _has_lesser_aims(routes)) else 1

    def budget(share: float) -> Budget:
        iterations = None if options.iterations is None else math.ceil(share * options.iterations)
        seconds = None if deadline is None else max(deadline - time.monotonic(), 0) * share * reserve
        return Budget(iterations, seconds, math.ceil(share * sweeps))

    if aim_of(options).sizes_spectrum:
        return fewest_wavelengths(routes, budget(1), progress)
    with_fibers = with_cheapest_fibers if routes.services.modes else with_fewest_fibers
    plan = (
        with_fibers(routes, budget, progress)
        if chooses_fibers(routes)
        else fewest_converters(auction_of(routes), budget(1), progress)
    )
    is_short = may_block(plan) and plan.waiting is not None and len(plan.waiting.items)
    return _without_lesser_aims(plan, budget(1), progress) if is_short and _has_lesser_aims(plan) else plan


def _has_lesser_aims(routes: Routes) -> bool:
    return routes.sensible_km is not None or packs_backups(routes)


def _without_lesser_aims(plan: Plan, budget: Budget, progress: Progress) -> Plan:
    """Carrying a service comes before its route being short, and before the tightest packing of backups."""
    if plan.interrupted or plan.waiting is None:
        return plan
    km = None if plan.sensible_km is None else np.where(plan.waiting.sizes > 0, np.inf, plan.sensible_km)
    routes = replace(Routes(**plan.as_fields()), sensible_km=km, options=replace(plan.options, sharing="auto"))
    again = fewest_converters(auction_of(routes, plan), budget, progress)
    is_better = ASSIGNMENT.shortfall(again) < ASSIGNMENT.shortfall(plan)
    return replace(again if is_better else plan, options=plan.options, interrupted=again.interrupted)


def warm_up() -> None:
    """Compile the engine's sweep, by planning one service on one link."""
    negotiate(_one_service())


def warm_up_renewal() -> None:
    """The same for plans with a reach or limits at nodes, which have a sweep of their own."""
    negotiate(_one_service(most_converters=0))


def warm_up_forecast() -> None:
    """Compile the kernels of a forecast. This needs no sweep."""
    negotiation = Negotiation(auction_of(_one_service()), np.random.SeedSequence(0))
    balancing = Balancing(negotiation, 2)
    balancing.advance(0.0)
    Forecast(negotiation, balancing, FEW_CONVERTERS).advance(1.0)


def _one_service(most_converters: int | None = None) -> Routes:
    network = Network(
        (Node("A", max_converters=most_converters), Node("B")), (Link("A-B", 0, 1, fibers=1, wavelengths=(1,)),)
    )
    services, paths = Services.between([0], [1]), Ragged.from_lists([[0], []])
    return Routes(network=network, services=services, options=Options(), paths=paths, reason=np.zeros(1, np.int8))
