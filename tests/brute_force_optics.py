"""The true optimum of a tiny input with reach, limits at nodes or blocks of slots, over all routes.

It lists every way to carry each service, and tries every choice of one way or none for each. It shares nothing with
the product but the model. Links must state their fibers and wavelengths.
"""

import math
from collections import Counter
from itertools import count, pairwise, product
from typing import NamedTuple

from tests.brute_force import risks_of, route_choices
from wdm_algos.model import Protection


class Figures(NamedTuple):
    blocked: int
    sites: int  # 0 unless they are minimized
    converters: int


class Way(NamedTuple):
    """`own` and `shared` have a bit for each channel."""

    nodes: tuple  # one for each converter
    own: int
    shared: int
    risks: frozenset

    def clashes(self, other):
        if self.own & (other.own | other.shared) or self.shared & other.own:
            return True
        return self.shared & other.shared and self.risks & other.risks


def best_figures(network, services, options):
    """Fewest blocked, then fewest sites if `options` minimize them, then fewest converters."""
    ways = [ways_of(network, services, options, service) for service in range(len(services))]
    return _choose(ways, limits_of(network, options), options.minimize == "sites", Figures(len(ways) + 1, 0, 0))


def lowest_top_slot(network, services, options, most=30, thrifty=False):
    """With every service carried, and no converter that reach does not force. None if no band is wide enough.

    With `thrifty`, no service takes a route that needs more regenerators than another of its routes.
    """
    widely = [ways_of(network, services, options, service, 10) if thrifty else () for service in range(len(services))]
    allowed = [len(ways[0].nodes) if ways else math.inf for ways in widely]
    for top in count(1):
        ways = [ways_of(network, services, options, service, top) for service in range(len(services))]
        ways = [[way for way in each if len(way.nodes) <= due] for each, due in zip(ways, allowed, strict=True)]
        if not _choose(ways, limits_of(network, options), False, Figures(1, 0, 0), any_will_do=True).blocked:
            return top
        if top == most:
            return None
    raise AssertionError


def limits_of(network, options):
    default = math.inf if options.max_converters is None else options.max_converters
    return [default if node.max_converters is None else node.max_converters for node in network.nodes]


def routes_of(network, services, options, service):
    """Every working path that the service may take, each with every protection path."""
    given = [services.given.row(2 * service + role).tolist() for role in (0, 1)]
    if given[0] and (given[1] or not services.protection[service]) and not options.reroute:
        return [given]
    ends = services.source[service], services.target[service]
    pairs = route_choices(network, *ends, services.protection[service], services.disjoint[service])
    return [pair for pair in pairs if options.reroute or not given[0] or pair[0] == given[0]]


def _choose(ways, limits, counts_sites, to_beat, any_will_do=False):
    best = to_beat

    def go_on(rest, blocked, held):
        nonlocal best
        rest = [
            [way for way in left if all(held[n] + way.nodes.count(n) <= limits[n] for n in way.nodes)] for left in rest
        ]
        blocked, rest = blocked + rest.count([]), sorted(filter(None, rest), key=len)
        least = Figures(blocked, len(held) * counts_sites, held.total() + sum(len(left[0].nodes) for left in rest))
        if least >= best or (any_will_do and not best.blocked):
            return
        if not rest:
            best = least
            return
        for way in rest[0]:
            if least >= best or (any_will_do and not best.blocked):
                return
            others = [[other for other in left if not way.clashes(other)] for left in rest[1:]]
            go_on(others, blocked, held + Counter(way.nodes))
        go_on(rest[1:], blocked + 1, held)

    go_on(ways, 0, Counter())
    return best


def ways_of(network, services, options, service, top=None):
    """Those with the fewest converters first. With `top`, every fiber ends there and only reach may force one."""
    ends, found = (int(services.source[service]), int(services.target[service])), set()
    shares = services.protection[service] == Protection.SHARED
    for working, backup in routes_of(network, services, options, service):
        risks = frozenset(risks_of(network, working, services.disjoint[service]) if shares else ())
        first, second = (
            list(_lightpaths(network, services, options, service, arcs, top)) for arcs in (working, backup)
        )
        if not backup:
            found |= {Way(nodes, bits, 0, risks) for nodes, bits, _ in first}
        for (nodes, bits, tips), (more_nodes, more_bits, other_tips) in product(first, second):
            differing = [node for node, mine, its in zip(ends, tips, other_tips, strict=True) if mine != its]
            terminal = () if services.tunable[service] else tuple(differing)
            if not (top and terminal):
                own, shared = (bits, more_bits) if shares else (bits | more_bits, 0)
                found.add(Way(tuple(sorted(nodes + more_nodes + terminal)), own, shared, risks))
    return sorted(found, key=lambda way: (len(way.nodes), way[:3]))


def _lightpaths(network, services, options, service, arcs, top):
    """The converters' nodes, the channels, and the first and last wavelength of each way along these arcs."""
    reach, width = services.reach[service], int(services.widths[service])
    for cuts in product((False, True), repeat=len(arcs) - 1) if arcs else ():
        starts = [0, *(hop for hop, cut in enumerate(cuts, 1) if cut)]
        segments = [arcs[start:end] for start, end in pairwise([*starts, len(arcs)])]
        km = [sum(network.links[arc >> 1].length_km for arc in segment) for segment in segments]
        if max(km) > reach or (top and any(one + other <= reach for one, other in pairwise(km))):
            continue
        nodes = tuple(int(network.arc_tail[arcs[hop]]) for hop in starts[1:])
        for blocks in product(*(list(_blocks(network, options, segment, width, top)) for segment in segments)):
            yield nodes, sum(bits for _, bits in blocks), (blocks[0][0], blocks[-1][0])


def _blocks(network, options, segment, width, top):
    """Each first slot that all links of the segment offer, with the channels of each choice of fibers."""
    band, most_fibers = 32, 3
    for first in range(1, (top or band) - width + 2):
        slots, offers = range(first, first + width), []
        for arc in segment:
            link, lane = network.links[arc >> 1], arc if options.directed else arc >> 1
            offers.append(
                [
                    sum(1 << (lane * most_fibers + fiber) * band + slot for slot in slots)
                    for fiber, size in enumerate(link.wavelengths)
                    if slots[-1] <= (top or size) and not set(slots) & set(link.reserved)
                ]
            )
        yield from ((first, sum(chosen)) for chosen in product(*offers))
