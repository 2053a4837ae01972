"""When a `BeliefStart` applies, and how a search makes one within its budget."""

from collections.abc import Generator

from wdm_algos.jit.primitives import WIDTH
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.moves.work import PRICING_WORK, VECTOR_WORK
from wdm_algos.negotiate.search.effort import (
    BALANCING_ROUNDS,
    BALANCING_SHARE,
    CANDIDATES,
    FEWEST_HOPS_FOR_BELIEFS,
    FREE_SWEEP,
    MOST_CLAIMS,
    STRIDE_WORK,
    suits_beliefs,
)
from wdm_algos.negotiate.search.team import Search
from wdm_algos.negotiate.starts.balancing import Balancing
from wdm_algos.negotiate.starts.belief_start import BeliefSettings, BeliefStart, columns_on_offer


def can_use_beliefs(negotiation: Negotiation) -> bool:
    auction, routes = negotiation.auction, negotiation.auction.routes
    if auction.holds_fibers or not suits_beliefs(routes):
        return False
    hops = routes.paths.sizes.reshape(-1, 2)[auction.bidders].sum()
    return hops >= FEWEST_HOPS_FOR_BELIEFS and _most_routes(negotiation) > 0


def sweep_work_of(search: Search) -> int:
    """The work of a start that its budget counts as one sweep."""
    hop_work = PRICING_WORK + VECTOR_WORK * search.negotiation.board.use.shape[1] // WIDTH
    return search.hops * hop_work * (FREE_SWEEP if search.negotiation.auction.movable.any() else 1)


def start_anew(
    search: Search, settings: BeliefSettings, length: float, until: float | None
) -> Generator[bool, None, Array]:
    """Strides that end with such a start on the board, and return who is left over.

    The board is untouched until then. The budget is as for `Search.clock`.
    """
    negotiation, start, sweep_work = search.negotiation, search.sweeps, sweep_work_of(search)
    balancing = Balancing(negotiation, max(_most_routes(negotiation), 1))
    rounds = min(int(BALANCING_SHARE * length * sweep_work / (balancing.round_work + 1)), BALANCING_ROUNDS)
    if len(balancing.candidates.size) > 1:
        for number in range(rounds):
            if search.stop.spent(search.sweeps) < (until or 1):
                balancing.advance(number / rounds)
                search.sweeps += balancing.round_work / sweep_work
                yield True
    belief_start, stride = BeliefStart(negotiation, balancing, settings), 0
    for time in search.clock(length - (search.sweeps - start), until):
        work = belief_start.advance(time)
        search.sweeps += work / sweep_work
        if (stride := stride + work) > STRIDE_WORK:
            stride = 0
            yield True
    belief_start.advance(1.0)
    placement, left_over = belief_start.outcome()
    negotiation.load(placement)
    negotiation.forget_prices()
    negotiation.set_costs(1, 0)
    return left_over


def _most_routes(negotiation: Negotiation) -> int:
    """How many routes each may choose from, so that the claims fit in memory. At 0 not even one does."""
    return min(MOST_CLAIMS // (int(negotiation.state.paths.size.sum()) * columns_on_offer(negotiation)), CANDIDATES)
