"""When a `Forecast` applies, and how a pursuit makes one within its budget."""

from collections.abc import Generator

from wdm_algos.jit.primitives import WIDTH
from wdm_algos.model import Array, Routes
from wdm_algos.negotiate.auction import may_block
from wdm_algos.negotiate.balancing import Balancing
from wdm_algos.negotiate.effort import (
    BALANCING_ROUNDS,
    BALANCING_SHARE,
    CANDIDATES,
    FEWEST_HOPS_TO_FORECAST,
    FREE_SWEEP,
    MOST_CLAIMS,
    QUOTE_WORK,
    STRIDE_WORK,
    VECTOR_WORK,
)
from wdm_algos.negotiate.forecast import Forecast, columns_on_offer
from wdm_algos.negotiate.negotiation import Negotiation
from wdm_algos.negotiate.schedule import Outlook
from wdm_algos.negotiate.team import Pursuit


def suits_forecast(routes: Routes) -> bool:
    """Beliefs know single wavelengths that nobody shares, and no regenerator."""
    return not (may_block(routes) or routes.hop_shared.any() or routes.services.has_reach.any())


def can_forecast(negotiation: Negotiation) -> bool:
    auction, routes = negotiation.auction, negotiation.auction.routes
    if auction.holds_fibers or not suits_forecast(routes):
        return False
    hops = routes.paths.sizes.reshape(-1, 2)[auction.bidders].sum()
    return hops >= FEWEST_HOPS_TO_FORECAST and _most_routes(negotiation) > 0


def start_anew(pursuit: Pursuit, outlook: Outlook, length: float, until: float | None) -> Generator[bool, None, Array]:
    """Strides that end with a forecast's outcome on the board, and return who is left over.

    The board is untouched until then. The budget is as for `Pursuit.clock`.
    """
    negotiation, start = pursuit.negotiation, pursuit.sweeps
    hop_work = QUOTE_WORK + VECTOR_WORK * negotiation.board.use.shape[1] // WIDTH
    sweep_work = pursuit.hops * hop_work * (FREE_SWEEP if negotiation.auction.movable.any() else 1)
    balancing = Balancing(negotiation, max(_most_routes(negotiation), 1))
    rounds = min(int(BALANCING_SHARE * length * sweep_work / (balancing.round_work + 1)), BALANCING_ROUNDS)
    for number in range(rounds if len(balancing.candidates.size) > 1 else 0):
        if pursuit.stop.spent(pursuit.sweeps) < (until or 1):
            balancing.advance(number / rounds)
            pursuit.sweeps += balancing.round_work / sweep_work
            yield True
    forecast, stride = Forecast(negotiation, balancing, outlook), 0
    for time in pursuit.clock(length - (pursuit.sweeps - start), until):
        work = forecast.advance(time)
        pursuit.sweeps += work / sweep_work
        if (stride := stride + work) > STRIDE_WORK:
            stride = 0
            yield True
    forecast.advance(1.0)
    placement, left_over = forecast.outcome()
    negotiation.load(placement)
    negotiation.forget_prices()
    negotiation.set_costs(1, 0)
    return left_over


def _most_routes(negotiation: Negotiation) -> int:
    """How many routes each may choose from, so that the claims fit in memory. At 0 not even one does."""
    return min(MOST_CLAIMS // (int(negotiation.state.paths.size.sum()) * columns_on_offer(negotiation)), CANDIDATES)
