"""The last pass: shorten every route, and share every backup, where that takes no further converter."""

from collections.abc import Iterator
from itertools import islice, takewhile

import numpy as np

from wdm_algos.kernels.roles import shorter_path_works
from wdm_algos.lengths import has_lengths
from wdm_algos.model import Array, Plan, Routes
from wdm_algos.negotiate.moves.board import STRICT
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement, Score
from wdm_algos.negotiate.search.effort import (
    LEAST_POLISH_GAIN,
    MANY_POLISH_HOPS,
    MOST_POLISH_ROUNDS,
    POLISH_DETOURS,
    POLISH_HOPS,
)
from wdm_algos.negotiate.search.schedule import DEAREST_POLISH_HOP, NO_CONVERSION, POLISH_CONVERSION
from wdm_algos.negotiate.search.wavelength_search import has_unforced_converter
from wdm_algos.stop import Stop


def polished_plan(
    negotiation: Negotiation, best: Placement, stop: Stop, conversion: int = POLISH_CONVERSION, **results: object
) -> Plan:
    """Ctrl-C and the time limit cut the pass short, as they do the search."""
    rounds = 1 if stop.interrupted else min(POLISH_HOPS // max(int(best.size.sum()), 1) + 1, MOST_POLISH_ROUNDS)
    with stop.catching():
        for better in islice(_improvements(negotiation, best, stop, conversion), rounds):
            best = better
        best = _with_shorter_paths_working(negotiation, best, stop, conversion)
        best = _with_c_band_filled(negotiation, best, stop, conversion)
    if stop.interrupted:  # the board may be half booked
        negotiation = Negotiation(negotiation.auction, np.random.SeedSequence(0))
    return shorter_path_works(negotiation.plan(best, **results), by_hops_too=True)


def _improvements(negotiation: Negotiation, best: Placement, stop: Stop, conversion: int) -> Iterator[Placement]:
    auction = negotiation.auction
    if not (auction.movable.any() or negotiation.state.paths.shared.any() or auction.may_block or auction.due.any()):
        return
    negotiation.load(best)
    negotiation.forget_prices()
    negotiation.set_costs(_hop_costs(negotiation), 0)
    terms = negotiation.with_detours(negotiation.strict(conversion), 1.0, POLISH_DETOURS)
    score = negotiation.score()
    while stop.may_finish(int(best.size.sum())):
        # A sweep tries to reroute only one of a service's two paths.
        faults = negotiation.sweep(terms)[1] + negotiation.sweep(terms)[1]
        if faults or not (shorter := negotiation.score()) < score or _converts_needlessly(negotiation, conversion):
            return
        if not negotiation.has_fibers():
            return
        before, score = score, shorter
        yield negotiation.placement()
        if _has_levelled_off(auction.routes, before, score):
            return


def _has_levelled_off(routes: Routes, before: Score, after: Score) -> bool:
    """With equipment a round takes long, and channels come after the cost and the fibers."""
    is_slow = bool(routes.services.modes) and len(routes.hop_path) > MANY_POLISH_HOPS
    gains_little = before[:2] == after[:2] and after.second > (1 - LEAST_POLISH_GAIN) * before.second
    return is_slow and gains_little and routes.options.routing != "shortest"


def _converts_needlessly(negotiation: Negotiation, conversion: int) -> bool:
    return conversion == NO_CONVERSION and has_unforced_converter(negotiation.sketch())


def _with_shorter_paths_working(negotiation: Negotiation, best: Placement, stop: Stop, conversion: int) -> Placement:
    """Shared services swap their paths where the backup is shorter, and that takes no channel or converter."""
    auction, board = negotiation.auction, negotiation.board
    if not (negotiation.state.paths.shared.any() and auction.movable.any() and has_lengths(auction.routes.network)):
        return best
    negotiation.load(best)
    negotiation.set_costs(_hop_costs(negotiation).min(), 0)
    # Under `--sharing max` each lane was held to its tightest packing, but only the sum matters here.
    offered = board.capacity.sum(axis=1) - auction.left_out_load
    board.limit[:] = np.maximum(board.limit, np.minimum(offered, board.groups.size.shape[1] - 1))
    for _ in _rounds(best, stop):
        negotiation.sweep(STRICT._replace(conversion=conversion, swaps=True))
        if _converts_needlessly(negotiation, conversion) or not negotiation.has_fibers():
            break
        before, best = best, negotiation.placement()
        if np.array_equal(before.arc, best.arc):
            break
    return best


def _with_c_band_filled(negotiation: Negotiation, best: Placement, stop: Stop, conversion: int) -> Placement:
    """Whatever can leave the L band on its own routes, and takes no further channel or converter for that, does so."""
    if not negotiation.auction.routes.network.offers_l_band:
        return best
    negotiation.load(best)
    negotiation.forget_prices()
    negotiation.set_costs(_hop_costs(negotiation).min(), 0)
    score = negotiation.score()
    for _ in _rounds(best, stop):
        if not negotiation.settle(negotiation.strict(conversion), 1) or not (lower := negotiation.score()) < score:
            break
        best, score = negotiation.placement(), lower
    return best


def _rounds(best: Placement, stop: Stop) -> Iterator[int]:
    """For a step that keeps a promise of the plan, and so has one round whatever the time."""
    return takewhile(lambda done: not done or stop.may_finish(int(best.size.sum())), range(MOST_POLISH_ROUNDS))


def _hop_costs(negotiation: Negotiation) -> Array:
    """No whole route costs as much as a converter, and under `balanced` its length not as much as a hop."""
    paths, options, km = negotiation.state.paths, negotiation.auction.routes.options, negotiation.state.graph.km
    longest = int(paths.size.max(initial=1)) + 1
    widest = negotiation.auction.routes.services.widest / negotiation.auction.mean_width
    hop = max(min(POLISH_CONVERSION // (2 * longest * widest), DEAREST_POLISH_HOP), 1)
    length = np.repeat(km / max(km.max(initial=0), 1e-9), 2 if options.directed else 1)
    return np.maximum(2 * hop * length, 1) if options.routing == "shortest" else hop * (1 + length / longest)
