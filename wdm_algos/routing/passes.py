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
from wdm_algos.routing.propose import FOUND, Desk, propose

# One proposal stores at most this many paths, and eight more for each prescribed route.
STORES = 64


class Estimates(NamedTuple):
    """Rows from `estimate_to`. A target uses row `target % rows`."""

    ahead: Array
    target: Array  # of each row, or -1
    enough: int


@step
def _book(desk: Desk, service: int, change: int) -> bool:
    """False, with nothing booked, if a lane has run out of numbers for groups."""
    risks, width = desk.risks[:0], desk.requests.width[service]
    if desk.requests.shared[service]:
        backup = hops_of(desk.tracks, backup_of(service))
        for hop in range(len(backup) if change > 0 else 0):
            if first_vacant(desk.lanes.groups, lane_of(desk.graph, backup[hop])) < 0:
                return False
        working = hops_of(desk.tracks, working_of(service))
        risks = desk.risks[
            : list_callers(desk.graph, desk.lanes.groups, working, desk.requests.disjoint[service], width, desk.risks)
        ]
    book(desk.graph, desk.lanes, desk.tracks, service, risks, width, change)
    return True


@step
def _overbooks(desk: Desk, service: int) -> bool:
    for path in paths_of(service):
        arcs = hops_of(desk.tracks, path)
        for hop in range(len(arcs)):
            lane = lane_of(desk.graph, arcs[hop])
            if desk.lanes.load[lane] > desk.lanes.room[lane]:
                return True
    return False


@lean_kernel
def place_services(
    whole: Desk, tariff: Tariff, estimates: Estimates, order: Array, outcome: Array, only_overbooking: bool
) -> int:
    """Lift each service and put it on its best routes. Return how many were done before the space ran out."""
    desk = by_reference(whole)
    requests, tracks = desk.requests, desk.tracks
    for done in range(len(order)):
        service = order[done]
        if only_overbooking and tracks.carried[service] and not _overbooks(desk, service):
            continue
        choices = requests.first_choice[working_of(service + 1)] - requests.first_choice[working_of(service)]
        if tracks.used[0] + (STORES + 8 * choices) * desk.space.shape[1] > len(tracks.arc):
            return done
        target = requests.target[service]
        row = target % len(estimates.target)
        if tracks.carried[service]:
            _book(desk, service, -1)
        if estimates.target[row] != target:
            estimates.target[row] = target
            estimate_to(desk.graph, desk.lanes, tariff, desk.search, target, estimates.enough, estimates.ahead[row])
        outcome[service] = propose(desk, tariff, service, estimates.ahead[row])
        # A block pays for each of its slots, so a wide one is the first to be outbid.
        bid = tariff.refusal * tariff.mean_width / requests.width[service] if tariff.mean_width else tariff.refusal
        if outcome[service] == FOUND and desk.best[0] < bid and not _book(desk, service, 1):
            return done
    return len(order)


@lean_kernel
def book_services(whole: Desk, order: Array, change: int, only_overbooking: bool) -> int:
    """Add (+1) or remove (-1) services on the routes that they have. Return how many were done, as above."""
    desk = by_reference(whole)
    for done in range(len(order)):
        if (not only_overbooking or _overbooks(desk, order[done])) and not _book(desk, order[done], change):
            return done
    return len(order)
