"""All that the kernels of one thread work on."""

from typing import NamedTuple

import numpy as np

from wdm_algos.kernels.heap import Heap, new_heap
from wdm_algos.kernels.reach import MOST_PROSPECTS
from wdm_algos.model import Array
from wdm_algos.resilience.restoration.state import Hops, Installed, State

LABELS_FOR_AN_ARC, MORE_LABELS = 32, 30_000  # how many partial routes one search may look at
MOST_ROUTES_IN_A_MOVE = 36


class Trial(NamedTuple):
    """The negotiation after one failure. A *request* is a service that is cut and cannot switch."""

    counts: Array
    cut: Array  # the services that the failure cuts, in ascending order
    outcome: Array  # in the same order
    cause: Array  # likewise
    # By request.
    service: Array
    worth: Array  # of its circuits that were up
    route: Array  # [request, version]: its first hop and its number of hops, which is 0 without a route
    cost: Array  # [request, version]
    is_hopeful: Array  # whether it has a route if the other requests take nothing
    order: Array  # those that are hopeful
    moved: Array  # by the present move
    has_moved: Array
    # By version.
    lost: Array
    total_cost: Array
    # What the present routes take, and what that costs.
    taken: Array  # of the free slots
    converters_taken: Array  # by node
    link_price: Array
    converter_price: Array
    component: Array  # by node: the same for those that links still join


PRESENT, BEFORE, BEST = range(3)  # the versions of a route. The second is that before the present move.
# Of `Trial.counts`. `ROUTED` is by the first pass, `TOP` the end of the hops, and `IDLE` the moves since the best.
CUT, REQUESTS, HOPEFUL, ROUTED, MOVED, TOP, WORK, IDLE = range(8)


class Labels(NamedTuple):
    """Partial routes from the source."""

    whole: Array  # [label, column]
    real: Array  # [label, column]
    slots: Array  # at which its last segment may begin
    heap: Heap


class Router(NamedTuple):
    """The search for one route. Most of its arrays are cleared by a new stamp."""

    counts: Array
    labels: Labels
    own: Array  # the slots of the service that is being routed
    own_converter: Array  # by node
    barred: Array  # by link
    lane_stamp: Array
    lane_starts: Array
    lane_cost: Array
    node: Array  # [node, column]
    reached: Array  # by node: the slots that a label has had which is as good as any later one
    row_request: Array
    to_target: Array  # [row, node]: the least cost from there, for the request of that row
    slots: Array  # two sets, for a moment


class Board(NamedTuple):
    installed: Installed
    state: State
    hops: Hops
    trial: Trial
    router: Router


def new_board(installed: Installed, state: State, hops: Hops) -> Board:
    """With copies of the state and the hops."""
    nodes, links, services = len(state.spare), len(state.has_failed), len(state.up_on)
    lanes, words, room = len(installed.first_row) - 1, state.free.shape[1], 2 * links * LABELS_FOR_AN_ARC + MORE_LABELS

    def whole(*shape: int) -> Array:
        return np.zeros(shape, np.int64)

    trial = Trial(
        counts=whole(8),
        cut=np.zeros(services, np.int32),
        outcome=np.zeros(services, np.int8),
        cause=np.zeros(services, np.int8),
        service=whole(services),
        worth=whole(services),
        route=whole(services, 3, 2),
        cost=np.zeros((services, 3)),
        is_hopeful=np.zeros(services, bool),
        order=whole(services),
        moved=whole(services),
        has_moved=np.zeros(services, bool),
        lost=whole(3),
        total_cost=np.zeros(3),
        taken=np.zeros_like(state.free),
        converters_taken=whole(nodes),
        link_price=np.zeros(links),
        converter_price=np.zeros(nodes),
        component=whole(nodes),
    )
    rows = max(min(services, MOST_PROSPECTS // max(nodes, 1)), 1)
    router = Router(
        counts=whole(4),
        labels=Labels(whole(room, 8), np.zeros((room, 8)), whole(room, words), new_heap(max(room, services))),
        own=np.zeros_like(state.free),
        own_converter=np.zeros(nodes, np.int8),
        barred=whole(links),
        lane_stamp=whole(lanes),
        lane_starts=whole(lanes, words),
        lane_cost=np.zeros(lanes),
        node=whole(nodes, 8),
        reached=whole(nodes, words),
        row_request=whole(rows),
        to_target=np.zeros((rows, nodes)),
        slots=whole(2, words),
    )
    return Board(installed, State(*map(np.copy, state)), Hops(*map(np.copy, hops)), trial, router)
