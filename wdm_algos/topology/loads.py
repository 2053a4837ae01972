"""A quick routing that evens out the loads and knows no wavelengths. It also chooses where lightpaths start and end.

A *bundle* is lightpaths that are routed as one. Its *ends* are `2 * source's side + target's side`.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.kernels.graph import Graph, mark_conflicts
from wdm_algos.model import PROTECTION, WORKING, Array, Protection

NONE, SHARED = int(Protection.NONE), int(Protection.SHARED)
ANY_ENDS = 4
# A lane at the typical peak costs this much more than an empty one.
CROWDING = 4.0
# The part of a lane's price that a backup pays for nearing its reserve. The rest is for raising it.
NEARING = 0.4
# Where no backup is left, the working path is booked twice, and any other choice is better.
TRAPPED = 1e30


class Bundles(NamedTuple):
    source: Array  # router
    target: Array
    size: Array
    protection: Array
    disjoint: Array


class Books(NamedTuple):
    homes: Array  # [router, side]
    access_room: Array  # [router, end, side]
    load: Array  # by arc: the hops that do not share
    reserve: Array  # by arc: the most shared hops that one failure calls on
    called: Array  # [arc, failed link], with the links folded into however many columns there are
    price: Array
    scale: Array  # one number: the typical peak
    arcs: Array  # [bundle, role, hop], and one more bundle for trials
    hops: Array  # [bundle, role]
    ends: Array


class Labels(NamedTuple):
    cost: Array  # by node, like the next two
    waiting: Array  # its cost until it is settled
    via: Array
    banned: Array  # by link: the number of the last search that had to avoid it
    searches: Array  # one number


@lean_kernel
def balance(graph: Graph, bundles: Bundles, books: Books, labels: Labels, turn: int) -> None:
    """Give each bundle a chance at better routes. Odd turns leave the ends open, and even ones try them in turn."""
    trial = len(bundles.size)
    for arc in range(len(books.price)):
        _reprice(books, arc)
    for bundle in range(trial):
        present = np.inf
        if books.hops[bundle, WORKING]:
            _book(bundles, books, bundle, -1)
            present = _cost(bundles, books, bundle, bundle)
        protected = bundles.protection[bundle] != NONE
        ends = (bundle + turn // 2) % 4 if turn and turn % 2 == 0 and protected else ANY_ENDS
        if _propose(graph, bundles, books, labels, bundle, ends) and _cost(bundles, books, bundle, trial) < present:
            books.ends[bundle] = books.ends[trial]
            for role in range(2):
                books.hops[bundle, role] = books.hops[trial, role]
                for hop in range(books.hops[trial, role]):
                    books.arcs[bundle, role, hop] = books.arcs[trial, role, hop]
        _book(bundles, books, bundle, 1)


@step
def _propose(graph: Graph, bundles: Bundles, books: Books, labels: Labels, bundle: int, ends: int) -> bool:
    """Write the cheapest working path, and then the cheapest backup, into the trial's place."""
    trial = len(bundles.size)
    labels.searches[0] += 1
    books.hops[trial, PROTECTION] = 0
    if not _cheapest(graph, bundles, books, labels, bundle, ends, WORKING):
        return False
    if bundles.protection[bundle] != NONE:
        working = books.arcs[trial, WORKING][: books.hops[trial, WORKING]]
        mark_conflicts(graph, working, bundles.disjoint[bundle], labels.banned, labels.searches[0])
        if not _cheapest(graph, bundles, books, labels, bundle, books.ends[trial], PROTECTION):
            books.hops[trial, PROTECTION] = len(working)
            for hop in range(len(working)):
                books.arcs[trial, PROTECTION, hop] = working[hop]
    return True


@step
def _cheapest(graph: Graph, bundles: Bundles, books: Books, labels: Labels, bundle: int, ends: int, role: int) -> bool:
    """Dijkstra's search from the source's open sides to the target's. The graph is too small and dense for a heap."""
    trial, cost, waiting = len(bundles.size), labels.cost, labels.waiting
    source, target, size = bundles.source[bundle], bundles.target[bundle], bundles.size[bundle]
    for node in range(len(cost)):
        cost[node] = waiting[node] = np.inf
    first = second = -1  # the cross-connects at which it may end
    for side in range(2):
        if books.access_room[source, 0, side] >= size and (ends == ANY_ENDS or ends >> 1 == side):
            node = books.homes[source, side]
            cost[node], waiting[node], labels.via[node] = 0.0, 0.0, -1
        if books.access_room[target, 1, side] >= size and (ends == ANY_ENDS or ends & 1 == side):
            first, second = books.homes[target, side], first
    sharing = role == PROTECTION and bundles.protection[bundle] == SHARED
    best, goal = np.inf, -1
    while True:
        node, lowest = -1, best
        for other in range(len(cost)):
            if waiting[other] < lowest:
                node, lowest = other, waiting[other]
        if node < 0:
            break
        waiting[node] = np.inf
        for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
            arc = graph.arcs_out.items[at]
            head = graph.head[arc]
            if cost[head] > lowest and labels.banned[arc >> 1] != labels.searches[0]:
                offer = lowest + (_backup_price(books, trial, size, arc) if sharing else books.price[arc])
                if offer < min(cost[head], best):
                    cost[head], waiting[head], labels.via[head] = offer, offer, arc
                    if head == first or head == second:  # noqa: SIM109 (a tuple would take longer to compile)
                        best, goal = offer, head
    if goal < 0:
        return False
    start, books.hops[trial, role] = _trace(graph, labels.via, goal, books.arcs[trial, role])
    books.ends[trial] = 2 * (start == books.homes[source, 1]) + (goal == books.homes[target, 1])
    return True


@inline_step
def _trace(graph: Graph, via: Array, goal: int, route: Array) -> tuple[int, int]:
    """Write the way to `goal` into `route`, and return the node at which it starts and its hops."""
    node, hops = goal, 0
    while via[node] >= 0:
        route[hops] = via[node]
        node, hops = graph.head[via[node] ^ 1], hops + 1
    for hop in range(hops // 2):
        route[hop], route[hops - 1 - hop] = route[hops - 1 - hop], route[hop]
    return node, hops


@inline_step
def _backup_price(books: Books, place: int, size: int, arc: int) -> float:
    """For a shared backup whose working path stands in `place`."""
    called, folded = 0, books.called.shape[1] - 1
    for hop in range(books.hops[place, WORKING]):
        called = max(called, books.called[arc, books.arcs[place, WORKING, hop] >> 1 & folded])
    reserve = max(books.reserve[arc], called + size)
    nearness = (called + size) / reserve
    share = NEARING * (0.2 + 0.8 * nearness * nearness) + (1 - NEARING) * (reserve - books.reserve[arc]) / size
    return books.price[arc] * share


@step
def _cost(bundles: Bundles, books: Books, bundle: int, place: int) -> float:
    """What the bundle, which is not booked, would pay on the routes in `place`."""
    if books.hops[place, PROTECTION] and books.arcs[place, WORKING, 0] == books.arcs[place, PROTECTION, 0]:
        return TRAPPED
    total = 0.0
    for role in range(2):
        sharing = role == PROTECTION and bundles.protection[bundle] == SHARED
        for hop in range(books.hops[place, role]):
            arc = books.arcs[place, role, hop]
            total += _backup_price(books, place, bundles.size[bundle], arc) if sharing else books.price[arc]
    return total


@step
def _book(bundles: Bundles, books: Books, bundle: int, sign: int) -> None:
    change, folded = sign * bundles.size[bundle], books.called.shape[1] - 1
    books.access_room[bundles.source[bundle], 0, books.ends[bundle] >> 1] -= change
    books.access_room[bundles.target[bundle], 1, books.ends[bundle] & 1] -= change
    for role in range(2):
        for hop in range(books.hops[bundle, role]):
            arc = books.arcs[bundle, role, hop]
            if role == PROTECTION and bundles.protection[bundle] == SHARED:
                for failed in range(books.hops[bundle, WORKING]):
                    books.called[arc, books.arcs[bundle, WORKING, failed] >> 1 & folded] += change
                most = np.int32(0)
                for column in range(folded + 1):
                    most = max(most, books.called[arc, column])
                books.reserve[arc] = most
            else:
                books.load[arc] += change
            _reprice(books, arc)


@inline_step
def _reprice(books: Books, arc: int) -> None:
    fullness = (books.load[arc] + books.reserve[arc] + 1) / books.scale[0]
    cube = fullness * fullness * fullness
    books.price[arc] = 1 + CROWDING * cube * cube
