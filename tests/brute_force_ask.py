"""Whether one more service fits a tiny plan, by trying every route, every channel and every place for a converter."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import networkx
import numpy as np

from tests.random_cases import random_network
from wdm_algos.model import Options, Plan, Ragged, Services


def nearly_full(seed, most_nodes=6):
    """A plan of a few services with shared backups and many of one link, and the keywords of a question."""
    rng = random.Random(seed)
    size, most, count = rng.choice([3, 4]), rng.choice([0, 0, 1, None]), rng.randint(4, most_nodes)
    network = random_network(rng, count, rng.randint(1, count - 1), sizes=((size,), (size,), (size, 2)))
    nodes = tuple(replace(node, max_converters=rng.choice([most, most, 0])) for node in network.nodes)
    options = Options(directed=rng.random() < 0.2, reach_km=rng.choice([None, None, 10]), tunable=rng.randrange(2))
    lanes = range(0, 2 * len(network.links), 1 if options.directed else 2)
    free, lit = {(arc, *channel) for arc in lanes for channel in _offered(network.links[arc >> 1])}, []
    for _ in range(rng.choice([0, 4, 8])):
        routes, wavelength = _routes(network, *rng.sample(range(count), 2)), rng.randint(1, size)
        pair = min(rng.choices(routes, k=3), key=len), rng.choice(routes)
        channels = {(arc if options.directed else arc & ~1, 1, wavelength) for route in pair for arc in route}
        if channels <= free and not {arc >> 1 for arc in pair[0]} & {arc >> 1 for arc in pair[1]}:
            free -= channels
            lit.append((*pair, 1, wavelength))
    fullness = rng.choice([0.3, 0.5, 0.6])
    lit += [([arc], [], *channel) for arc, *channel in sorted(free) if rng.random() < fullness]
    hops = np.array([channel for working, backup, *channel in lit for _ in working + backup], np.int32).reshape(-1, 2)
    ends = [network.arc_tail[each[0][0]] for each in lit], [network.arc_head[each[0][-1]] for each in lit]
    plan = Plan(
        network=replace(network, nodes=nodes),
        services=Services.between(*ends, protection=[2 * bool(each[1]) for each in lit]),
        options=options,
        paths=Ragged.from_lists(route for each in lit for route in each[:2]),
        reason=np.zeros(len(lit), np.int8),
        fiber=hops[:, 0],
        wavelength=hops[:, 1],
    )
    source, target = rng.sample([node.id for node in nodes], 2)
    protection = rng.choice(["none", "dedicated", "shared"])
    return plan, {"source": source, "target": target, "slots": rng.choice([1, 1, 1, 2]), "protection": protection}


def _routes(network, source, target):
    graph = networkx.MultiDiGraph()
    graph.add_edges_from(zip(network.arc_tail, network.arc_head, range(len(network.arc_tail)), strict=True))
    return [[arc for *_, arc in path] for path in networkx.all_simple_edge_paths(graph, source, target)]


def _offered(link):
    return [(f, w) for f, size in enumerate(link.wavelengths, 1) for w in range(1, size + 1) if w not in link.reserved]


def fits(plan, source, target, slots, protection, emptied=()):
    """The links named in `emptied` count as having neither services nor reserved wavelengths."""
    network, ids = plan.network, [node.id for node in plan.network.nodes]
    holder = dict(zip(zip(plan.hop_lane, plan.fiber, plan.wavelength, strict=True), plan.hop_path, strict=True))

    @cache
    def starts(arc, working):
        """`working` are the links of a shared backup's working path."""

        def may_join(path):
            return working and slots == 1 and path & 1 and working.isdisjoint(plan.paths.row(path - 1) >> 1)

        link, lane = network.links[arc >> 1], arc if plan.options.directed else arc >> 1
        free = {each for each in _offered(link) if (lane, *each) not in holder or may_join(holder[lane, *each])}
        free = set(_offered(replace(link, reserved=()))) if link.id in emptied else free
        return {low for fiber, low in free if all((fiber, low + at) in free for at in range(slots))}

    def ways(route, working=None):
        """The nodes of its converters, and its first and last wavelength."""
        for cuts in product((False, True), repeat=len(route) - 1):
            firsts = [0, *(hop for hop, cut in enumerate(cuts, 1) if cut)]
            segments = [route[start:end] for start, end in pairwise([*firsts, len(route)])]
            km = max(sum(network.links[arc >> 1].length_km for arc in each) for each in segments)
            lows = [set.intersection(*(starts(arc, working) for arc in each)) for each in segments]
            if all(lows) and km <= (plan.options.reach_km or km):
                ends = product(lows[0], lows[-1]) if any(cuts) else ((low, low) for low in lows[0])
                yield from (([network.arc_tail[route[hop]] for hop in firsts[1:]], *each) for each in ends)

    def is_allowed(nodes):
        return all(count <= network.converter_limits[node] for node, count in Counter(nodes).items())

    ends, is_tied = (ids.index(source), ids.index(target)), not plan.options.tunable
    routes = {frozenset(arc >> 1 for arc in route): route for route in _routes(network, *ends)}
    return any(
        protection == "none"
        or any(
            is_allowed(a[0] + b[0] + [end for at, end in enumerate(ends, 1) if a[at] != b[at] and is_tied])
            for others, backup in routes.items()
            if not links & others
            for b in ways(backup, links if protection == "shared" else None)
        )
        for links, route in routes.items()
        for a in ways(route)
        if is_allowed(a[0])
    )
