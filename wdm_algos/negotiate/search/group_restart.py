"""When a `GroupStart` applies, and how a search makes one within its budget."""

from collections.abc import Generator

import numpy as np

from wdm_algos.model import Routes
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.negotiate.moves.auction import may_block
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement
from wdm_algos.negotiate.search.effort import FEWEST_HOPS_FOR_BELIEFS
from wdm_algos.negotiate.search.team import Search
from wdm_algos.negotiate.starts.belief_start import columns_on_offer
from wdm_algos.negotiate.starts.group_start import GroupStart, chain_sizes

GROUP_START_SHARE = 0.85  # of an annealing run
# With fewer rounds, beliefs harden before the groups have formed.
FEWEST_ROUNDS = 70
MOST_MESSAGES = 80_000_000  # hops times wavelengths; each takes six bytes
LONGEST_CHAIN = 100  # the weight of a longer one can be too small for a float
# Measured nanoseconds. A sweep takes these for each hop, and one more for each wavelength.
SWEEP_HOP_WORK = 150
ROUND_HOP_WORK, ROUND_SEGMENT_WORK = 2.2, 0.35  # for each wavelength


def suits_group_start(routes: Routes) -> bool:
    """It knows single wavelengths on one fiber and fixed routes, and neither regenerators nor what is lit already."""
    services = routes.services
    if len(routes.hop_path) < FEWEST_HOPS_FOR_BELIEFS or not routes.hop_shared.any() or routes.movable.any():
        return False
    if may_block(routes) or services.has_reach.any() or services.kept.any() or services.tied_wavelengths is not None:
        return False
    return bool(fiber_counts(routes.network).max() == 1)


def sweeps_per_round(negotiation: Negotiation) -> float:
    """What a round counts for in the budget. It is infinite where there can be no such start."""
    auction = negotiation.auction
    if not suits_group_start(auction.routes) or auction.earlier or auction.is_tuned:
        return np.inf
    sizes, columns = chain_sizes(negotiation), columns_on_offer(negotiation)
    if sizes.max() > LONGEST_CHAIN or sizes.sum() * columns > MOST_MESSAGES:
        return np.inf
    work = columns * (ROUND_HOP_WORK * sizes + ROUND_SEGMENT_WORK * sizes**2) + sizes**3 / 2
    return float(work.sum() / (sizes.sum() * (SWEEP_HOP_WORK + columns)))


def group_anew(
    search: Search, round_sweeps: float, length: float, until: float | None
) -> Generator[bool, None, Placement]:
    """Strides that return such a start, and leave the board untouched. The budget is as for `Search.clock`."""
    start, paused = GroupStart(search.negotiation), search.sweeps
    for time in search.clock(length, until):
        start.advance(time)
        search.sweeps += round_sweeps
        # The other search waits for this one after each of its strides, so these should take about as long.
        while search.sweeps - paused >= search.stride:
            paused += search.stride
            yield True
    start.advance(1.0)
    return start.outcome()
