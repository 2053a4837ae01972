"""The last pass: shorten every route, and share every backup, where that takes no further converter."""

from dataclasses import replace

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Plan, Protection
from wdm_algos.negotiate.search import STRICT, Placement, Search

CONVERSION = 4096
DEAREST_HOP = 256
MOST_ROUNDS = 8


def polish(search: Search, best: Placement, conversion: int = CONVERSION, rounds: int = MOST_ROUNDS) -> Placement:
    problem = search.problem
    search.load(best)
    search.forget_prices()
    search.set_costs(_hop_costs(search), 0)
    terms = STRICT._replace(conversion=conversion, reroutes=1.0, slack=problem.slack)
    score = search.score()
    for _ in range(rounds if problem.movable.any() or search.state.paths.shared.any() else 0):
        # A sweep tries to reroute only one of a service's two paths.
        faults = search.sweep(terms)[1] + search.sweep(terms)[1]
        if faults or not (shorter := search.score()) < score:
            break
        best, score = search.placement(), shorter
    return best


def _hop_costs(search: Search) -> np.ndarray:
    """No whole route costs as much as a converter, and under `balanced` its length not as much as a hop."""
    paths, options, km = search.state.paths, search.problem.routes.options, search.state.graph.km
    longest = int(paths.size.max(initial=1)) + 1
    hop = max(min(CONVERSION // (2 * longest), DEAREST_HOP), 1)
    length = np.repeat(km / max(km.max(initial=0), 1e-9), 2 if options.directed else 1)
    return np.maximum(2 * hop * length, 1) if options.routing == "shortest" else hop * (1 + length / longest)


def shorter_path_works(plan: Plan) -> Plan:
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
