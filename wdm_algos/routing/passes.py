"""The kernels that walk over services: one places them, the other only books or unbooks them."""

from typing import NamedTuple

from wdm_algos.jit.compiled import lean_kernel, step
from wdm_algos.jit.primitives import by_reference
from wdm_algos.kernels.graph import lane_of
from wdm_algos.kernels.numbering import (
    backup_of,
    paths_of,
    working_of,
)
from wdm_algos.kernels.sharing import first_vacant, list_callers
from wdm_algos.model import Array
from wdm_algos.routing.ledger import Tariff, book, hops_of
from wdm_algos.routing.path_search import estimate_to
from wdm_algos.routing.propose import FOUND, RouterState, propose

# One proposal stores at most this many paths, and eight more for each prescribed route.
STORES = 72


class Estimates(NamedTuple):
    """Rows from `estimate_to`. A target uses row `target % rows`."""

    ahead: Array
    target: Array  # of each row, or -1
    enough: int


@step
def _book(state: RouterState, service: int, change: int) -> bool:
    """False, with nothing booked, if a lane has run out of numbers for groups."""
    risks, width = state.risks[:0], state.requests.width[service]
    if state.requests.shared[service]:
        backup = hops_of(state.tracks, backup_of(service))
        if change > 0:
            for hop in range(len(backup)):
                if first_vacant(state.lanes.groups, lane_of(state.graph, backup[hop])) < 0:
                    return False
        working = hops_of(state.tracks, working_of(service))
        risks = state.risks[
            : list_callers(
                state.graph, state.lanes.groups, working, state.requests.disjoint[service], width, state.risks
            )
        ]
    book(state.graph, state.lanes, state.tracks, service, risks, width, change)
    return True


@step
def _overbooks(state: RouterState, service: int) -> bool:
    for path in paths_of(service):
        arcs = hops_of(state.tracks, path)
        for hop in range(len(arcs)):
            lane = lane_of(state.graph, arcs[hop])
            if state.lanes.load[lane] > state.lanes.room[lane]:
                return True
    return False


@lean_kernel
def place_services(
    whole: RouterState, tariff: Tariff, estimates: Estimates, order: Array, outcome: Array, only_overbooking: bool
) -> int:
    """Lift each service and put it on its best routes. Return how many were done before the space ran out."""
    state = by_reference(whole)
    requests, tracks = state.requests, state.tracks
    for done in range(len(order)):
        service = order[done]
        if only_overbooking and tracks.carried[service] and not _overbooks(state, service):
            continue
        choices = requests.first_choice[working_of(service + 1)] - requests.first_choice[working_of(service)]
        if tracks.used[0] + (STORES + 8 * choices) * state.space.shape[1] > len(tracks.arc):
            return done
        target = requests.target[service]
        row = target % len(estimates.target)
        if tracks.carried[service]:
            _book(state, service, -1)
        if estimates.target[row] != target:
            estimates.target[row] = target
            estimate_to(state.graph, state.lanes, tariff, state.search, target, estimates.enough, estimates.ahead[row])
        outcome[service] = propose(state, tariff, service, estimates.ahead[row])
        # A block pays for each of its slots, so a wide one is the first to be outbid.
        bid = tariff.refusal * tariff.mean_width / requests.width[service] if tariff.mean_width else tariff.refusal
        if outcome[service] == FOUND and state.best[0] < bid and not _book(state, service, 1):
            return done
    return len(order)


@lean_kernel
def book_services(whole: RouterState, order: Array, change: int, only_overbooking: bool) -> int:
    """Add (+1) or remove (-1) services on the routes that they have. Return how many were done, as above."""
    state = by_reference(whole)
    for done in range(len(order)):
        if (not only_overbooking or _overbooks(state, order[done])) and not _book(state, order[done], change):
            return done
    return len(order)
