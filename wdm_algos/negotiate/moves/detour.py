"""Another route for one lightpath: the cheapest way through (node, wavelength), all wavelengths at once.

It is a label-correcting search (Bellman and Ford) on the wavelength graph (Chlamtac, Faragó and Zhang, 1996).
"""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import NEVER, WIDTH, at_most, filled, least, load, lower, minus, plus, save
from wdm_algos.kernels.chance import random_bits
from wdm_algos.kernels.graph import Graph, lane_of, mark_conflicts, mark_node, path_km, tail_of
from wdm_algos.kernels.numbering import (
    is_backup,
    link_of,
    partner,
    reverse,
    service_of,
)
from wdm_algos.kernels.rules import STEERED, HeldRoutes, Rules, bar_links, has_rule, via_of
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import BARRED, Block, Board, Terms, first_at, price_hop, row_minimum
from wdm_algos.negotiate.moves.colour import Chain
from wdm_algos.negotiate.moves.lightpaths import Lightpaths, block_of, room_of, route_of
from wdm_algos.negotiate.moves.sites import SiteBoard, converter_cost, is_closed
from wdm_algos.negotiate.moves.work import ARC_WORK, VECTOR_WORK

FAR = 255
REMEMBERED = 256
ALL = 2**WIDTH - 1


class Corridor(NamedTuple):
    hops_to: Array  # [row, node]: the fewest hops to a target, up to FAR
    target_row: Array
    label: Array  # [node, wavelength]
    minimum: Array
    reached: Array  # by node: the number of the last search that came by
    waiting: Array
    queue: Array  # two rows: the nodes of this round and of the next
    banned: Array  # by link: the number of the last search that had to avoid it
    searches: Array  # one number
    hop_floor: Array  # one number: the least that an unshared hop costs
    route: Array
    hop_costs: Array  # an arc is priced once in a search, in row `arc % REMEMBERED`
    priced_for: Array  # by row: for which search and arc
    rules: Rules


class DetourRequest(NamedTuple):
    """What belongs to one search for a detour."""

    source: int
    target: int
    block: Block
    risks: Array  # those that call on the lightpath, if it may share
    salt: int  # for the jitter
    sites: SiteBoard
    tied: bool


@lean_kernel
def count_hops(graph: Graph, targets: Array, hops_to: Array, queue: Array) -> None:
    """Breadth first from each target, into rows that are filled with FAR."""
    for row in range(len(targets)):
        hops_to[row, targets[row]], queue[0], done, known = 0, targets[row], 0, 1
        while done < known and hops_to[row, queue[done]] < FAR - 1:
            node = queue[done]
            done += 1
            for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                head = graph.head[graph.arcs_out.items[at]]
                if hops_to[row, head] == FAR:
                    hops_to[row, head], queue[known] = hops_to[row, node] + 1, head
                    known += 1


@step
def find_detour(
    graph: Graph,
    board: Board,
    sites: SiteBoard,
    terms: Terms,
    paths: Lightpaths,
    chain: Chain,
    corridor: Corridor,
    path: int,
    risks: Array,
) -> int:
    """Write a route into `corridor.route` and return its hops, or 0 if none within the limits beats the present one.

    Where nodes are prescribed, only the leg between two of them changes.
    """
    whole, other = route_of(paths, path), route_of(paths, partner(path))
    begin_search(graph, paths, corridor, path)
    first, last = _choose_leg(graph, corridor, whole, via_of(corridor.rules, path), chain.chance)
    present = whole[first:last]
    source, target = tail_of(graph, present[0]), graph.head[present[-1]]
    own, others = (risks, risks[:0]) if is_backup(path) else (risks[:0], risks)
    # The other lightpath of a tied service makes some wavelengths better to start on than others.
    tied_hops = len(other) if paths.tied[service_of(path)] else 0
    request = DetourRequest(
        source, target, block_of(paths, service_of(path)), own, random_bits(chain.chance), sites, tied_hops > 0
    )
    for column in range(0, corridor.label.shape[1], WIDTH):
        save(corridor.label, source, column, filled(0))
    for hop in range(tied_hops - 1, -1, -1):
        price_hop(
            board, terms, lane_of(graph, other[hop]), request.block, others, random_bits(chain.chance), chain.rows, 0
        )
        _extend(corridor.label, source, chain.rows, 0, _conversion(terms, request, graph.head[other[hop]]))
    # So do the other legs of its own route.
    for hop in range(len(whole)):
        if not first <= hop < last:
            row = _priced_row(graph, board, terms, corridor, whole[hop], request)
            _extend(
                corridor.label, source, corridor.hop_costs, row, _conversion(terms, request, graph.head[whole[hop]])
            )
    for column in range(0, corridor.label.shape[1], WIDTH):
        save(chain.label, 0, column, load(corridor.label, source, column))
    corridor.minimum[source] = row_minimum(corridor.label, source)
    bound = corridor.minimum[source]
    for hop in range(len(present)):
        row = _priced_row(graph, board, terms, corridor, present[hop], request)
        bound += _extend(
            chain.label, 0, corridor.hop_costs, row, _conversion(terms, request, tail_of(graph, present[hop]))
        )
    room = room_of(paths, path) - len(whole) + len(present)
    fewest = corridor.hops_to[corridor.target_row[target], source]
    # Hops are not counted beyond FAR. There the present route stands in for the shortest.
    shortest = fewest if fewest < FAR else len(present)
    longest = min(room, max(len(present), shortest + terms.slack + len(other) // 4))
    if not _spread(graph, board, terms, corridor, request, min(bound, BARRED), longest):
        return 0
    size = _trace(graph, board, terms, corridor, request, room)
    if size and len(present) < len(whole):
        size = _splice(corridor.route, size, whole, first, last)
    return size if path_km(graph, corridor.route[:size]) <= paths.max_km[path] else 0


@step
def begin_search(graph: Graph, paths: Lightpaths, corridor: Corridor, path: int) -> None:
    """Ban the links that the lightpath's partner and its rules close to it."""
    corridor.searches[0] += 1
    service, search = service_of(path), corridor.searches[0]
    mark_conflicts(graph, route_of(paths, partner(path)), paths.disjoint[service], corridor.banned, search)
    if has_rule(corridor.rules, service, STEERED):
        bar_links(graph, corridor.rules, HeldRoutes(paths.start, paths.size, paths.arc), path, corridor.banned, search)


@step
def _choose_leg(graph: Graph, corridor: Corridor, route: Array, via: Array, chance: Array) -> tuple[int, int]:
    """The hops from and before which the route may change. The nodes of its other legs are banned."""
    first, last = 0, len(route)
    if len(via):
        leg = random_bits(chance) % (len(via) + 1)
        for hop in range(len(route)):
            if leg > 0 and tail_of(graph, route[hop]) == via[leg - 1]:
                first = hop
            if leg < len(via) and tail_of(graph, route[hop]) == via[leg]:
                last = hop
        for hop in range(len(route)):
            if not first <= hop < last:
                node = tail_of(graph, route[hop]) if hop < first else graph.head[route[hop]]
                mark_node(graph, node, corridor.banned, corridor.searches[0])
    return first, last


@step
def _splice(route: Array, size: int, whole: Array, first: int, last: int) -> int:
    """Put the hops of `whole` before `first` and from `last` on round the leg in `route`, and return the new size."""
    for hop in range(size - 1, -1, -1):
        route[first + hop] = route[hop]
    for hop in range(len(whole)):
        if not first <= hop < last:
            route[hop if hop < first else hop + first + size - last] = whole[hop]
    return len(whole) + first + size - last


@inline_step
def least_hop_cost(corridor: Corridor, width: int, risks: Array) -> int:
    return corridor.hop_floor[0] * width // (4 if len(risks) else 1)


@inline_step
def _conversion(terms: Terms, request: DetourRequest, node: int) -> int:
    if is_closed(request.sites, node):
        return NEVER
    cost = converter_cost(request.sites, terms, node, 1)
    return cost * 3 // 2 if request.tied else cost


@inline_step
def _priced_row(graph: Graph, board: Board, terms: Terms, corridor: Corridor, arc: int, request: DetourRequest) -> int:
    """The row of `corridor.hop_costs` for this arc. It has the same jitter throughout one search."""
    row, tag = arc & (REMEMBERED - 1), corridor.searches[0] * len(graph.head) + arc
    if corridor.priced_for[row] != tag:
        corridor.priced_for[row] = tag
        salt = (request.salt + arc * 40503) * 2654435761 >> 20
        price_hop(board, terms, lane_of(graph, arc), request.block, request.risks, salt, corridor.hop_costs, row)
    return row


@step
def _extend(label: Array, end: int, rows: Array, row: int, conversion: int) -> int:
    """Add the hop in `rows[row]` to the chain that ends in `label[end]`. Return by how much its minimum grew."""
    floor = filled(row_minimum(label, end))
    for column in range(0, label.shape[1], WIDTH):
        entry = lower(minus(load(label, end, column), floor), filled(conversion))
        save(label, end, column, plus(entry, load(rows, row, column)))
    return row_minimum(label, end)


@inline_step
def _spread(
    graph: Graph, board: Board, terms: Terms, corridor: Corridor, request: DetourRequest, bound: int, longest: int
) -> bool:
    """Relax arcs in rounds, one hop further each, skipping what is too long or cannot get below `bound`."""
    source, target, risks = request.source, request.target, request.risks
    label, search, ahead = corridor.label, corridor.searches[0], corridor.hops_to[corridor.target_row[target]]
    floor = least_hop_cost(corridor, request.block.width, risks)
    corridor.reached[source], corridor.queue[0, 0], count, found = search, source, 1, False
    this_round, next_round = 0, 1
    for depth in range(longest):
        following = 0
        for place in range(count):
            node = corridor.queue[this_round, place]
            corridor.waiting[node] = False
            lowest = corridor.minimum[node]
            converted = filled(min(lowest + _conversion(terms, request, node), NEVER))
            farthest = min(longest - depth - 1, (bound - lowest) // max(floor, 1) - 1 if floor else FAR)
            for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                arc = graph.arcs_out.items[at]
                head = graph.head[arc]
                if ahead[head] > farthest or head == source or corridor.banned[link_of(arc)] == search:
                    continue
                row = _priced_row(graph, board, terms, corridor, arc, request)
                board.work[0] += ARC_WORK + VECTOR_WORK * (label.shape[1] // WIDTH)
                # Labels that cannot win are not worth passing on.
                useless = filled(max(bound - floor * ahead[head], 0))
                fresh, better, best = corridor.reached[head] != search, 0, filled(NEVER)
                for column in range(0, label.shape[1], WIDTH):
                    onward = plus(lower(load(label, node, column), converted), load(corridor.hop_costs, row, column))
                    known = filled(NEVER) if fresh else load(label, head, column)
                    better |= ALL ^ at_most(lower(known, useless), onward)
                    save(label, head, column, lower(known, onward))
                    best = lower(best, lower(known, onward))
                corridor.reached[head], corridor.minimum[head] = search, least(best)
                if better and head == target:
                    bound, found = corridor.minimum[head], True
                elif better and not corridor.waiting[head]:
                    corridor.waiting[head], corridor.queue[next_round, following] = True, head
                    following += 1
        count, this_round, next_round = following, next_round, this_round
        if not count:
            break
    for place in range(count):
        corridor.waiting[corridor.queue[this_round, place]] = False
    return found


@inline_step
def _trace(graph: Graph, board: Board, terms: Terms, corridor: Corridor, request: DetourRequest, room: int) -> int:
    """Walk back from the target along the labels. Return 0 if that takes more than `room` hops or loops."""
    source, target = request.source, request.target
    search, node, size = corridor.searches[0], target, 0
    wavelength = first_at(corridor.label, target, corridor.minimum[target])
    while node != source:
        corridor.reached[node] = 0
        best, chosen = NEVER, -1
        for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
            arc = reverse(graph.arcs_out.items[at])
            tail = tail_of(graph, arc)
            if corridor.reached[tail] == search and corridor.banned[link_of(arc)] != search:
                cost = min(corridor.label[tail, wavelength], corridor.minimum[tail] + _conversion(terms, request, tail))
                if cost <= corridor.label[node, wavelength]:
                    cost += corridor.hop_costs[_priced_row(graph, board, terms, corridor, arc, request), wavelength]
                    if cost < best:
                        best, chosen = cost, arc
        if chosen < 0 or size == room:
            return 0
        corridor.route[size], node = chosen, tail_of(graph, chosen)
        size += 1
        if corridor.label[node, wavelength] > corridor.minimum[node] + _conversion(terms, request, node):
            wavelength = first_at(corridor.label, node, corridor.minimum[node])
    for hop in range(size // 2):
        corridor.route[hop], corridor.route[size - 1 - hop] = corridor.route[size - 1 - hop], corridor.route[hop]
    return size
