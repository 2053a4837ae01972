"""Carrying as many services as possible on a full network: they negotiate for room on the lanes.

This is negotiated congestion (McMurchie and Ebeling, 1995), in which a service that is outbid also steps back.
"""

from functools import partial

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.model import Array, Ragged
from wdm_algos.routing.ledger import Tariff
from wdm_algos.routing.router import NO_ROOM, RouteLayout, Router
from wdm_algos.stop import Stop

# In units of one hop's cost.
PRICE_STEP = 0.15
FIRST_PENALTY = 0.5
REGENERATOR_BID = 0.2
# A service bids at most this many times the mean cost of a route.
BID = 12.0
ROUNDS_BETWEEN_CHECKS = 8


def within_room(tariff: Tariff) -> Tariff:
    """The tariff under which a service is carried only where it fits."""
    return tariff._replace(penalty=NO_ROOM, refusal=NO_ROOM * tariff.sharing)


def make_fit(router: Router, tariff: Tariff) -> None:
    """Drop the dearest services from overbooked lanes, then carry whatever fits, the cheapest first."""
    router.tighten()
    candidates = router.shuffled(router.routable)
    by_cost = candidates[np.argsort(_route_costs(router)[candidates], kind="stable")]
    router.drop(by_cost[router.carried[by_cost]][::-1], only_overbooking=True)
    router.place(by_cost[~router.carried[by_cost]], within_room(tariff))


def negotiate_room(router: Router, tariff: Tariff, stop: Stop, progress: Progress) -> None:
    """Leave the router with the most services that were seen to fit.

    Lanes may be overbooked for a while. They grow dearer meanwhile, and a service that is outbid steps back.
    """
    routable = router.routable
    # Services come before regenerators, and no bid would pay the full price of one.
    tariff = tariff._replace(regenerator=min(tariff.regenerator, REGENERATOR_BID))
    bid = BID * _route_costs(router)[routable].mean() if routable.any() else 0.0
    mean_width = float(router.requests.width.mean())
    make_fit(router, tariff)
    best, rounds = router.layout(), 0
    while not best.carried[routable].all() and (spent := stop.spent(rounds)) < 1:
        progress("Finding room", spent, f"{np.count_nonzero(~best.carried):,} blocked")
        penalty = FIRST_PENALTY + bid * spent**3 / 2
        router.place(
            router.shuffled(routable),
            tariff._replace(penalty=penalty, refusal=bid, crowding=0.0, mean_width=mean_width),
        )
        _adjust_prices(router, PRICE_STEP * (1 - 0.7 * spent))
        rounds += 1
        if rounds % ROUNDS_BETWEEN_CHECKS == 0 or not router.overbooked or stop.spent(rounds) >= 1:
            present = router.layout()
            make_fit(router, tariff)
            best = max(best, router.layout(), key=partial(_merit, router))
            router.restore(present)
    router.lanes.price[:] = 0
    router.restore(best)


def _merit(router: Router, layout: RouteLayout) -> tuple[int, int]:
    """The services carried, and then how few regenerators they need."""
    return int(layout.carried.sum()), -int(_regenerators(router, layout.paths)[layout.carried].sum())


def _regenerators(router: Router, paths: Ragged) -> Array:
    """By service."""
    if not router.frame.services.has_reach.any():
        return np.zeros(len(router.carried), np.int64)
    return router.regenerators(paths).reshape(-1, 2).sum(axis=1)


def _adjust_prices(router: Router, step: float) -> None:
    lanes = router.lanes
    excess = np.clip((lanes.load - lanes.room) / router.requests.width.mean(), -2, 4)
    lanes.price[:] = np.maximum(lanes.price + step * excess * (1 + lanes.price / 8), 0)


def _route_costs(router: Router) -> Array:
    paths, lanes = router.layout().paths, router.lanes
    cost = (lanes.base + lanes.price)[paths.items >> router.state.graph.lane_shift]
    width = router.requests.width
    of_hops = np.bincount(paths.item_rows >> 1, cost, minlength=len(router.carried)) * (width / width.mean())
    return of_hops + REGENERATOR_BID * _regenerators(router, paths)
