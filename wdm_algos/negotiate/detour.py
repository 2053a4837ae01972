"""Another route for one lightpath: the cheapest way through (node, wavelength), all wavelengths at once."""

from typing import NamedTuple

from wdm_algos.kernels.compiled import inline_step, lean_kernel, step
from wdm_algos.kernels.graph import Graph, mark_conflicts, path_km
from wdm_algos.kernels.vectors import NEVER, WIDTH, at_most, filled, least, load, lower, minus, plus, save
from wdm_algos.model import Array
from wdm_algos.negotiate.board import BARRED, VECTOR_WORK, Board, Terms, first_at, quote, row_minimum
from wdm_algos.negotiate.colour import Chain
from wdm_algos.negotiate.lightpaths import Lightpaths, random_bits, route_of

FAR = 255
REMEMBERED = 256
ARC_WORK = 16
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
    quotes: Array  # an arc is priced once in a search, in row `arc % REMEMBERED`
    quoted: Array  # by row: for which search and arc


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
    graph: Graph, board: Board, terms: Terms, paths: Lightpaths, chain: Chain, way: Corridor, path: int, risks: Array
) -> int:
    """Write a route into `way.route` and return its hops, or 0 if none within the limits beats the present one."""
    present, other = route_of(paths, path), route_of(paths, path ^ 1)
    source, target = graph.head[present[0] ^ 1], graph.head[present[-1]]
    way.searches[0] += 1
    mark_conflicts(graph, other, paths.disjoint[path >> 1], way.banned, way.searches[0])
    own, others = risks[: len(risks) * (path & 1)], risks[: len(risks) * (1 - (path & 1))]
    salt = random_bits(chain.chance)
    # The other lightpath of a tied service makes some wavelengths better to start on than others.
    conversion = terms.conversion * 3 // 2 if len(other) and paths.tied[path >> 1] else terms.conversion
    for column in range(0, way.label.shape[1], WIDTH):
        save(way.label, source, column, filled(0))
    for hop in range(len(other) - 1 if paths.tied[path >> 1] else -1, -1, -1):
        quote(board, terms, other[hop] >> graph.lane_shift, others, random_bits(chain.chance), chain.rows, 0)
        _extend(way.label, source, chain.rows, 0, conversion)
    for column in range(0, way.label.shape[1], WIDTH):
        save(chain.label, 0, column, load(way.label, source, column))
    way.minimum[source] = row_minimum(way.label, source)
    bound = way.minimum[source]
    for hop in range(len(present)):
        bound += _extend(
            chain.label, 0, way.quotes, _quoted(graph, board, terms, way, present[hop], own, salt), conversion
        )
    room = paths.start[path + 1] - paths.start[path]
    longest = min(room, max(len(present), way.hops_to[way.target_row[target], source] + terms.slack + len(other) // 4))
    if not _spread(graph, board, terms, way, source, target, own, salt, conversion, min(bound, BARRED), longest):
        return 0
    size = _trace(graph, board, terms, way, source, target, own, salt, conversion, room)
    return size if path_km(graph, way.route[:size]) <= paths.max_km else 0


@inline_step
def _quoted(graph: Graph, board: Board, terms: Terms, way: Corridor, arc: int, risks: Array, salt: int) -> int:
    """The row of `way.quotes` for this arc. It has the same noise throughout one search."""
    row, tag = arc & (REMEMBERED - 1), way.searches[0] * len(graph.head) + arc
    if way.quoted[row] != tag:
        way.quoted[row] = tag
        quote(board, terms, arc >> graph.lane_shift, risks, (salt + arc * 40503) * 2654435761 >> 20, way.quotes, row)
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
    graph: Graph,
    board: Board,
    terms: Terms,
    way: Corridor,
    source: int,
    target: int,
    risks: Array,
    salt: int,
    conversion: int,
    bound: int,
    longest: int,
) -> bool:
    """Relax arcs in rounds, one hop further each, skipping what is too long or cannot get below `bound`."""
    label, search, ahead = way.label, way.searches[0], way.hops_to[way.target_row[target]]
    floor = way.hop_floor[0] // 4 if len(risks) else way.hop_floor[0]
    way.reached[source], way.queue[0, 0], count, found = search, source, 1, False
    for depth in range(longest):
        following = 0
        for place in range(count):
            node = way.queue[depth & 1, place]
            way.waiting[node] = False
            lowest = way.minimum[node]
            converted = filled(min(lowest + conversion, NEVER))
            farthest = min(longest - depth - 1, (bound - lowest) // max(floor, 1) - 1 if floor else FAR)
            for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                arc = graph.arcs_out.items[at]
                head = graph.head[arc]
                if ahead[head] > farthest or head == source or way.banned[arc >> 1] == search:
                    continue
                row = _quoted(graph, board, terms, way, arc, risks, salt)
                board.work[0] += ARC_WORK + VECTOR_WORK * (label.shape[1] // WIDTH)
                # Labels that cannot win are not worth passing on.
                useless = filled(max(bound - floor * ahead[head], 0))
                fresh, better, best = way.reached[head] != search, 0, filled(NEVER)
                for column in range(0, label.shape[1], WIDTH):
                    offer = plus(lower(load(label, node, column), converted), load(way.quotes, row, column))
                    known = filled(NEVER) if fresh else load(label, head, column)
                    better |= ALL ^ at_most(lower(known, useless), offer)
                    save(label, head, column, lower(known, offer))
                    best = lower(best, lower(known, offer))
                way.reached[head], way.minimum[head] = search, least(best)
                if better and head == target:
                    bound, found = way.minimum[head], True
                elif better and not way.waiting[head]:
                    way.waiting[head], way.queue[~depth & 1, following] = True, head
                    following += 1
        count = following
        if not count:
            break
    for place in range(count):
        way.waiting[way.queue[longest & 1, place]] = False
    return found


@inline_step
def _trace(
    graph: Graph,
    board: Board,
    terms: Terms,
    way: Corridor,
    source: int,
    target: int,
    risks: Array,
    salt: int,
    conversion: int,
    room: int,
) -> int:
    """Walk back from the target along the labels. Return 0 if that takes more than `room` hops or loops."""
    search, node, size = way.searches[0], target, 0
    wavelength = first_at(way.label, target, way.minimum[target])
    while node != source:
        way.reached[node] = 0
        best, chosen = NEVER, -1
        for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
            arc = graph.arcs_out.items[at] ^ 1
            tail = graph.head[arc ^ 1]
            if way.reached[tail] == search and way.banned[arc >> 1] != search:
                cost = min(way.label[tail, wavelength], way.minimum[tail] + conversion)
                if cost <= way.label[node, wavelength]:
                    cost += way.quotes[_quoted(graph, board, terms, way, arc, risks, salt), wavelength]
                    if cost < best:
                        best, chosen = cost, arc
        if chosen < 0 or size == room:
            return 0
        way.route[size], node = chosen, graph.head[chosen ^ 1]
        size += 1
        if way.label[node, wavelength] > way.minimum[node] + conversion:
            wavelength = first_at(way.label, node, way.minimum[node])
    for hop in range(size // 2):
        way.route[hop], way.route[size - 1 - hop] = way.route[size - 1 - hop], way.route[hop]
    return size
