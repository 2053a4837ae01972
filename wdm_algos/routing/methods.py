"""The first routes of every service: `balanced`, `shortest` or `simple`, within capacity and limits."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress, no_progress
from wdm_algos.kernels.graph import weighed_km
from wdm_algos.kernels.roles import shorter_path_works
from wdm_algos.model import Array, Network, Options, Ragged, Reason, Routes, Services
from wdm_algos.model.fibers import equip, fiber_counts, fiber_limits, fibers_needed, link_channels, with_fibers
from wdm_algos.objective import aim_of, unstated_fibers
from wdm_algos.routing.feasibility import find_first_routes
from wdm_algos.routing.ledger import Tariff
from wdm_algos.routing.requests import is_settled, make_requests
from wdm_algos.routing.room import negotiate_room, within_room
from wdm_algos.routing.route_limits import first_sensible_km, limits_of, settled_sensible_km
from wdm_algos.routing.router import NO_ROOM, RouteLayout, Router
from wdm_algos.stop import Stop

# A hop on a full lane costs this much more than one on an empty lane.
CROWDING = 1.0
# Hops come first, since each takes a channel. Length decides between routes of about as many.
WEIGHT_OF_LENGTH = 0.1
# In hops. `balanced` puts regenerators before channels, and the other routings let them decide between equals.
REGENERATOR, TIE = 1000.0, 1e-7
SHARING_COST = {"auto": 0.5, "max": 0.2}
BALANCING_PASSES, MOST_SHORTENING_PASSES = 2, 50
# The negotiation for room visits about this many services in all.
ROOM_VISITS = 2_000_000
FEWEST_ROUNDS, MOST_ROUNDS = 24, 240
ROUNDS_FOR_A_SERVICE = 3  # a handful of services have soon tried each other's places


class HeadStart(NamedTuple):
    """What an earlier search has found. The router leaves these routes only for better ones."""

    paths: Ragged  # valid, or empty
    spare_slots: Array  # by lane: channels to leave free
    negotiates: bool = True  # false where most services are only offered, and those that fit at once will do


def route(
    network: Network,
    services: Services,
    options: Options,
    progress: Progress = no_progress,
    start: HeadStart | None = None,
    stop: Stop | None = None,
) -> Routes:
    """Routes that fit, for as many services as possible. The others are blocked, each with its reason."""
    notes: tuple[str, ...] = ()
    reason = np.zeros(len(services), np.int8)
    if options.routing == "dsp":
        from wdm_algos.routing.dsp import spread_demands, unspread_reasons

        services, notes = spread_demands(network, services, options)
        reason = unspread_reasons(network, services, options)
    frame = Routes(
        network=equip(network, options),
        services=services,
        options=options,
        paths=Ragged.empty(2 * len(services)),
        reason=reason,
        notes=notes,
        unstated_fibers=unstated_fibers(network, options),
    )
    router, tariff = new_router(frame), tariff_of(options)
    _set_crowding(router)
    sensible = first_sensible_km(frame)
    if sensible is not None:
        router.prefer_within(sensible)
    if start:
        router.lanes.room[:] -= start.spare_slots
    reason = find_first_routes(
        router, tariff, lambda done: progress("Routing", done, ""), start.paths if start else None
    )
    _block_too_wide(router, tariff, reason)
    stop = (stop or Stop.of(options)).restarted()
    free = router.routable & ~is_settled(router.requests)
    if options.routing != "simple":
        _improve(router, tariff, free, progress)
    router.tighten()
    if router.overbooked or not router.carried[router.routable].all():
        sensible = None
        router.drop_preference(router.routable)
        rounds = _room_stop(router, stop) if not start or start.negotiates else stop.with_iterations(0)
        negotiate_room(router, tariff, rounds, progress)
        if options.routing != "simple":
            _take_up_room(router, tariff, free)
        if services.is_steered.any():
            from wdm_algos.routing.diverse_routes import find_room_under_rules

            find_room_under_rules(router, tariff, reason)
    blocked = np.where(router.routable & ~router.carried, Reason.NO_CAPACITY, reason).astype(np.int8)
    routes = shorter_path_works(replace(finished_routes(router), reason=blocked, unprotected_reason=reason))
    return replace(routes, sensible_km=settled_sensible_km(routes, sensible), seconds_searched=stop.elapsed)


def roomy_routes(network: Network, services: Services, options: Options, progress: Progress) -> Routes:
    """The routes of all services that can have any, on links without a limit."""
    roomy = replace(options, minimize="wavelengths", routing="dsp" if options.routing == "dsp" else "shortest")
    return replace(route(network, services, roomy, progress), sensible_km=None)


def new_router(frame: Routes) -> Router:
    network, options = frame.network, frame.options
    km = weighed_km(network)
    length = km / km.mean() if km.any() else np.ones(len(km))
    # Costs stay above zero, so that no cheapest route has a loop.
    base = {"shortest": length + 1e-9, "simple": np.ones(len(km))}.get(options.routing, 1 + WEIGHT_OF_LENGTH * length)
    room = link_channels(network)
    if frame.unstated_fibers is not None:
        room = np.where(
            frame.unstated_fibers, room // np.maximum(fiber_counts(network), 1) * fiber_limits(network, options), room
        )
    if aim_of(options).sizes_spectrum:
        room = np.full(len(room), 2**40)
    return Router(frame, make_requests(network, frame.services, options, limits_of(frame)), base, room.astype(np.int64))


def router_on(routes: Routes) -> Router:
    """A router that carries these routes, and keeps each service as protected as it is there."""
    router = new_router(routes)
    carried, paired = (routes.paths.sizes > 0).reshape(-1, 2).T
    router.requests.paired[:] = paired
    router.requests.shared[:] &= paired
    assert routes.backup_group is not None
    router.restore(RouteLayout(routes.paths, routes.backup_group, carried))
    return router


def tariff_of(options: Options) -> Tariff:
    """Every service is carried, and overbooks as little as it can. `simple` refuses it instead."""
    simple, balanced = options.routing == "simple", options.routing in ("balanced", "dsp")
    sharing = 1.0 if options.routing == "shortest" else SHARING_COST[options.sharing]
    tariff = Tariff(
        float(simple),
        CROWDING * balanced,
        NO_ROOM,
        sharing,
        np.inf,
        0.0,
        0.0,
        regenerator=REGENERATOR if balanced else TIE,
    )
    return within_room(tariff) if simple else tariff


def finished_routes(router: Router) -> Routes:
    """The router's routes, with as many fibers lit as they need."""
    router.tighten()
    routes = router.routes()
    return replace(routes, network=with_fibers(routes.network, fibers_needed(routes, router.lanes.load)))


def _block_too_wide(router: Router, tariff: Tariff, reason: Array) -> None:
    """A route with a link that is too narrow for its block is taken only where no other was found."""
    if router.frame.services.widest > 1:
        # A route that is longer than seems sensible is better than none.
        router.place(np.flatnonzero(router.drop_preference(_too_wide(router))), tariff)
        services = np.flatnonzero(_too_wide(router))
        router.forget(services)
        reason[services] = Reason.NO_CAPACITY


def _too_wide(router: Router) -> Array:
    """Whether each service has a hop on a link that cannot hold its block."""
    routes = replace(router.frame, paths=router.layout().paths)
    narrow = routes.hop_slots > router.lanes.widest[routes.hop_lane]
    return np.bincount(routes.hop_path[narrow] >> 1, minlength=len(routes.services)) > 0


def _improve(router: Router, tariff: Tariff, free: Array, progress: Progress) -> None:
    """The first services chose on an empty network. Let them choose again."""
    passes = BALANCING_PASSES if tariff.crowding or router.overbooked else 0
    if free.any():
        for number in range(passes):
            progress("Balancing", number / passes, "")
            _set_crowding(router)
            router.place(router.shuffled(free), tariff)


def _take_up_room(router: Router, tariff: Tariff, free: Array) -> None:
    """One service's better route may make room for another's. `shortest` promises that none is left to take."""
    for _ in range(MOST_SHORTENING_PASSES if router.frame.options.routing == "shortest" else 1):
        before = router.lanes.load.copy()
        router.place(router.shuffled(free | (router.routable & ~router.carried)), within_room(tariff))
        if (router.lanes.load == before).all():
            break


def _set_crowding(router: Router) -> None:
    """A lane of open capacity counts as crowded when it is as loaded as the fullest of them."""
    frame, lanes = router.frame, router.lanes
    repeat = 2 if frame.options.directed else 1
    offered = np.repeat(link_channels(frame.network), repeat).astype(float)
    if aim_of(frame.options).sizes_spectrum:
        fibers = np.repeat(fiber_counts(frame.network), repeat)
        offered = fibers * ((lanes.load / fibers).max(initial=0) or np.inf) * 0.7
    elif frame.unstated_fibers is not None:
        unstated = np.repeat(frame.unstated_fibers, repeat)
        peak = lanes.load[unstated].max(initial=0) if router.carried.any() else np.inf
        offered[unstated] = np.maximum(offered[unstated], peak)
    lanes.per_load[:] = 1 / np.maximum(offered, 1)


def _room_stop(router: Router, stop: Stop) -> Stop:
    rounds = int(np.clip(ROOM_VISITS // len(router.carried), FEWEST_ROUNDS, MOST_ROUNDS))
    rounds = min(rounds, max(ROUNDS_FOR_A_SERVICE * int(router.routable.sum()), FEWEST_ROUNDS))
    if router.pinned.any() and np.count_nonzero(~router.pinned) == 1:  # it has no rival to negotiate with
        rounds = 1
    return stop.time_share(0.5).with_iterations(0 if router.frame.options.routing == "simple" else rounds)
