"""The last pass: shorten every route, and share every backup, where that takes no further converter."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Array, Plan, Protection
from wdm_algos.negotiate.effort import MOST_POLISH_ROUNDS, POLISH_DETOURS, POLISH_HOPS
from wdm_algos.negotiate.negotiation import Negotiation, Placement
from wdm_algos.negotiate.schedule import DEAREST_POLISH_HOP, POLISH_CONVERSION, STRICT


def polished_plan(
    negotiation: Negotiation, best: Placement, interrupted: bool, conversion: int = POLISH_CONVERSION, **results: object
) -> Plan:
    """Ctrl-C cuts the pass short, as it does the search."""
    rounds = 1 if interrupted else min(POLISH_HOPS // max(int(best.size.sum()), 1) + 1, MOST_POLISH_ROUNDS)
    try:
        for better in islice(_improvements(negotiation, best, conversion), rounds):
            best = better
    except KeyboardInterrupt:
        # The board may be half booked.
        negotiation, interrupted = Negotiation(negotiation.auction, np.random.SeedSequence(0)), True
    return _shorter_path_works(negotiation.plan(best, interrupted=interrupted, **results))


def _improvements(negotiation: Negotiation, best: Placement, conversion: int) -> Iterator[Placement]:
    auction = negotiation.auction
    if not auction.movable.any() and not negotiation.state.paths.shared.any():
        return
    negotiation.load(best)
    negotiation.forget_prices()
    negotiation.set_costs(_hop_costs(negotiation), 0)
    terms = negotiation.with_detours(STRICT._replace(conversion=conversion), 1.0, POLISH_DETOURS)
    score = negotiation.score()
    while True:
        # A sweep tries to reroute only one of a service's two paths.
        faults = negotiation.sweep(terms)[1] + negotiation.sweep(terms)[1]
        if faults or not (shorter := negotiation.score()) < score:
            return
        score = shorter
        yield negotiation.placement()


def _hop_costs(negotiation: Negotiation) -> Array:
    """No whole route costs as much as a converter, and under `balanced` its length not as much as a hop."""
    paths, options, km = negotiation.state.paths, negotiation.auction.routes.options, negotiation.state.graph.km
    longest = int(paths.size.max(initial=1)) + 1
    hop = max(min(POLISH_CONVERSION // (2 * longest), DEAREST_POLISH_HOP), 1)
    length = np.repeat(km / max(km.max(initial=0), 1e-9), 2 if options.directed else 1)
    return np.maximum(2 * hop * length, 1) if options.routing == "shortest" else hop * (1 + length / longest)


def _shorter_path_works(plan: Plan) -> Plan:
    """Swap the two lightpaths of a dedicated service where both were free and the protection came out shorter."""
    hops = plan.paths.sizes
    km = np.bincount(plan.hop_path, np.nan_to_num(plan.network.link_km)[plan.paths.items >> 1], minlength=len(hops))
    first, second = (km, hops) if plan.options.routing == "shortest" else (hops, km)
    gain, tie_gain = (length[WORKING::2] - length[PROTECTION::2] for length in (first, second))
    swap = (gain > 0) | ((gain == 0) & (tie_gain > 0))
    swap &= plan.movable.reshape(-1, 2).all(axis=1) & (plan.services.protection == Protection.DEDICATED)
    swap &= (plan.services.max_hops == 0) | (hops[PROTECTION::2] <= plan.services.max_hops)
    if not swap.any():
        return plan
    order = np.arange(len(hops)) ^ np.repeat(swap, 2)
    moved = plan.paths.positions(order)
    group = None if plan.backup_group is None else plan.backup_group[moved]
    paths = plan.paths.take(order)
    return replace(plan, paths=paths, fiber=plan.fiber[moved], wavelength=plan.wavelength[moved], backup_group=group)
