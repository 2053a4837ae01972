"""A first route for every service that can have one, and the true reason for every other."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wdm_algos.kernels.reach import BEYOND_REACH
from wdm_algos.kernels.sharing import kept_groups
from wdm_algos.model import PROTECTION, WORKING, Array, Ragged, Reason
from wdm_algos.routing.ledger import Tariff
from wdm_algos.routing.propose import FOUND, NO_PAIR, NO_PATH, TOO_LONG
from wdm_algos.routing.requests import is_settled, node_pairs, refuse_common_risk
from wdm_algos.routing.router import RouteLayout, Router

# `simple` takes services in order, so its estimates are refreshed this many times on the way.
REFRESHES = 16
NO_PAIR_REASONS = (Reason.NO_DISJOINT_PATH, Reason.ROUTE_LIMIT, Reason.OUT_OF_REACH, Reason.NO_ROUTE_FOUND)


def find_first_routes(
    router: Router, tariff: Tariff, tell: Callable[[float], None], suggested: Ragged | None = None
) -> Array:
    """Place every service once, and return the `Reason` of each."""
    requests, options = router.requests, router.frame.options
    reason = router.frame.reason.copy()
    reason[_off_admissible_routes(router) & ~router.pinned] = Reason.ROUTE_LIMIT
    settled = _take_given_routes(router, reason == Reason.NONE)
    if suggested is not None:
        _take_suggested_routes(router, suggested)
    _place(router, ~settled & (reason == Reason.NONE), tariff, reason, tell)
    kept_alone = router.pinned & requests.paired & (router.frame.services.given.sizes[PROTECTION::2] == 0)
    earlier = router.frame.services.installed.reasons
    reason[kept_alone] = [
        earlier.get(service, Reason.NO_DISJOINT_PATH) for service in np.flatnonzero(kept_alone).tolist()
    ]
    if options.allow_unprotected:
        alone = requests.paired & ~router.pinned & np.isin(reason, NO_PAIR_REASONS)
        alone &= ~_off_admissible_routes(router)
        requests.paired[alone] = requests.shared[alone] = False
        router.gave_way[alone] = False
        _place(router, alone, tariff, reason, tell)
    return reason


def _take_given_routes(router: Router, wanted: Array) -> Array:
    """Carry the services that come with their routes and keep the limits, with no search. Return which they are."""
    requests, services = router.requests, router.frame.services
    given = services.given
    km = np.bincount(given.item_rows, router.state.graph.km[given.items >> 1], minlength=2 * len(services))
    within = (
        ((given.sizes <= requests.max_hops) & (km <= requests.max_km) & (router.regenerators(given) < BEYOND_REACH))
        .reshape(-1, 2)
        .all(axis=1)
    )
    stated = (given.sizes[WORKING::2] > 0) & ((given.sizes[PROTECTION::2] > 0) == requests.paired)
    wanted = wanted & ~services.is_steered  # their routes have yet to be checked
    taken = router.pinned | (wanted & is_settled(requests) & stated & within & (not router.frame.options.reroute))
    requests.shared[router.pinned & ~stated] = False
    paths = given.only(np.repeat(taken, 2))
    router.restore(RouteLayout(paths, kept_groups(replace(router.frame, paths=paths)), taken))
    return taken


def _take_suggested_routes(router: Router, suggested: Ragged) -> None:
    has_working, has_backup = (suggested.sizes > 0).reshape(-1, 2).T
    taken = has_working & (has_backup == router.requests.paired) & ~router.carried
    router.adopt_paths(suggested.only(np.repeat(taken, 2)))
    for service in np.flatnonzero(taken & router.frame.services.is_grouped)[::-1, None]:
        if router.barred_links(2 * service.item())[router.route_of(2 * service.item()) >> 1].any():
            router.forget(service)
    router.carry(np.flatnonzero(taken & router.routable))


def _place(router: Router, chosen: Array, tariff: Tariff, reason: Array, tell: Callable[[float], None]) -> None:
    if router.frame.options.routing == "simple":
        for number, part in enumerate(np.array_split(np.flatnonzero(chosen), REFRESHES)):
            tell(number / REFRESHES)
            router.place(part, tariff)
    else:
        router.place(_rivals_first(router, router.shuffled(chosen)), tariff, tell)
    outcome = router.outcome
    if (hampered := router.drop_preference(chosen & (outcome != FOUND))).any():
        router.place(np.flatnonzero(hampered), tariff)
    grouped = chosen & (outcome != FOUND) & router.frame.services.is_grouped
    with router.without_groups(grouped):
        if grouped.any():
            router.place(np.flatnonzero(grouped), tariff)
        _route_or_explain(router, chosen, tariff, reason)
    if (contested := grouped & router.routable).any():
        from wdm_algos.routing.diverse_routes import route_together

        router.forget(np.flatnonzero(contested))
        route_together(router, contested, tariff, reason)


def _rivals_first(router: Router, order: Array) -> Array:
    """In a diversity group the first gets the best route: one whose route is given, or else the largest demand."""
    services = router.frame.services
    if not (grouped := services.is_grouped[order]).any():
        return order
    rivals, gbps = order[grouped], services.demand_gbps
    size = np.bincount(services.demand, services.widths)[services.demand] if gbps is None else gbps
    is_free = np.diff(router.requests.first_choice)[2 * rivals] == 0
    return np.append(rivals[np.lexsort((-size[rivals], is_free))], order[~grouped])


def _route_or_explain(router: Router, chosen: Array, tariff: Tariff, reason: Array) -> None:
    outcome = router.outcome
    unreached = chosen & (outcome != FOUND) & router.frame.services.has_reach
    _explain(router, chosen & ~unreached, tariff, reason)
    if unreached.any():
        search_exactly(router, unreached, tariff)
        _explain_unreached(router, unreached & (outcome != FOUND), tariff, reason)


def search_exactly(router: Router, failed: Array, tariff: Tariff) -> None:
    """Place those of the services that the fast search left open, and for which the exact one finds routes."""
    open_cases = np.flatnonzero(failed & ~np.isin(router.outcome, (FOUND, NO_PATH, NO_PAIR))).tolist()
    if open_cases:
        from wdm_algos.routing.fallback import ExactRouter

        exact = ExactRouter(router)
        found = {path: arcs for each in open_cases for path, arcs in enumerate(exact.find(each) or (), 2 * each)}
        router.adopt(found)
        router.place(np.unique(np.array(list(found), np.int64) >> 1), tariff)


def _explain_unreached(router: Router, failed: Array, tariff: Tariff, reason: Array) -> None:
    """Reach is to blame only for the services that would have routes without it."""
    reach_km, services = router.state.reach.km, np.flatnonzero(failed)
    held, reach_km[services] = reach_km[services], np.inf
    tariff = tariff._replace(refusal=np.inf)
    router.place(services, tariff)
    _explain(router, failed, tariff, reason)
    reason[failed & (router.outcome == FOUND)] = Reason.OUT_OF_REACH
    router.forget(services)
    reach_km[services] = held


def _explain(router: Router, chosen: Array, tariff: Tariff, reason: Array) -> None:
    """Give a reason to each of the services that the fast search could not route, or else routes."""
    outcome = router.outcome
    reason[chosen & (outcome == NO_PATH)] = Reason.NO_PATH
    reason[chosen & (outcome == NO_PAIR)] = Reason.NO_DISJOINT_PATH
    open_cases = np.flatnonzero(chosen & ~np.isin(outcome, (FOUND, NO_PATH, NO_PAIR)))
    if len(open_cases):
        router.place(_decide_exactly(router, open_cases, reason), tariff)


def _decide_exactly(router: Router, services: Array, reason: Array) -> Array:
    """Give the router routes for those of the services that have some, and return them."""
    from wdm_algos.routing.fallback import ExactRouter

    frame = router.frame
    exact = ExactRouter(router)
    found: dict[int, list[int]] = {}
    for service in services.tolist():
        answer = exact.decide(service, router.outcome[service] == TOO_LONG)
        if not isinstance(answer, Reason):
            found.update(enumerate(answer, 2 * service))
            continue
        reason[service] = answer
        both_given = frame.services.given.sizes[2 * service : 2 * service + 2].all() and not frame.options.reroute
        if answer == Reason.NO_DISJOINT_PATH and both_given:
            own = np.arange(2 * len(reason)) >> 1 == service
            refuse_common_risk(frame.network, frame.services, frame.services.given.only(own))
    if found:
        router.adopt(found)
    return np.unique(np.array(list(found), np.int64) >> 1)


def _off_admissible_routes(router: Router) -> Array:
    """Services whose given working route is none of those that their demand admits."""
    services, requests = router.frame.services, router.requests
    off = np.zeros(len(services), bool)
    pairs = node_pairs(router.frame.network)
    for service, routes in services.admissible.items():
        first = requests.first_choice[2 * service]
        if first == requests.first_choice[2 * service + 1]:
            off[service] = True
            continue
        chosen = requests.choices.row(first)
        if requests.by_nodes[2 * service]:
            # An admissible route says which of the parallel links it takes.
            alike = (route for route in routes if np.array_equal(pairs[list(route)], pairs[chosen]))
            chosen[:] = next(alike, chosen)
            requests.by_nodes[2 * service] = False
        off[service] = tuple(chosen.tolist()) not in routes
    return off
