"""Seeded instances of middle size for the tests named `test_guard*`, each of which fails without one heuristic.

They use only the public API. A threshold comes from what is planted here, a bound or a plain baseline.
"""

import math
import random
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx

import wdm


def mesh(nodes, degree, seed=0):
    """Every node has as many links, so that all links are about equally wanted."""
    chance = random.Random(seed)
    graph = nx.cycle_graph(nodes)
    for _ in range(degree - 2):
        pairs = _matching(nodes, chance)
        while any(graph.has_edge(*pair) for pair in pairs):
            pairs = _matching(nodes, chance)
        graph.add_edges_from(pairs)
    return graph


def _matching(nodes, chance):
    order = chance.sample(range(nodes), nodes)
    return list(zip(order[::2], order[1::2], strict=True))


def country(rows, columns, seed=0):
    """A grid of towns, some 100 km apart."""
    graph, chance = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns)), random.Random(seed)
    for ends in graph.edges:
        graph.edges[ends]["length_km"] = chance.randint(60, 140)
    return graph


def random_routes(graph, count, seed=0):
    """Between random nodes, each on a random one of the routes with the fewest hops."""
    chance = random.Random(seed)
    pairs = chance.choices(list(combinations(graph, 2)), k=count)
    return [chance.choice(sorted(nx.all_shortest_paths(graph, *pair))) for pair in pairs]


def planted_routes(graph, wavelengths, seed=0, fewest_hops=1):
    """Routes of the fewest hops that fit so many wavelengths with no converter: each is filled until none fits."""
    chance = random.Random(seed)
    every = [route for pair in combinations(graph, 2) for route in sorted(nx.all_shortest_paths(graph, *pair))]
    every = [(route, set(links_of(route))) for route in every if len(route) > fewest_hops]
    routes = []
    for _ in range(wavelengths):
        taken = set()
        for route, links in chance.sample(every, len(every)):
            if taken.isdisjoint(links):
                taken |= links
                routes.append(route)
    return chance.sample(routes, len(routes))


def planted_walks(graph, wavelengths, hops, seed=0):
    """Winding routes of up to so many hops. They fill every channel of so many wavelengths, with no converter."""
    chance, routes = random.Random(seed), []
    for _ in range(wavelengths):
        free = {node: sorted(graph[node]) for node in graph}
        while starts := [node for node in free if free[node]]:
            route = [chance.choice(starts)]
            while len(route) <= hops and (onward := [node for node in free[route[-1]] if node not in route]):
                route.append(chance.choice(onward))
                free[route[-1]].remove(route[-2])
                free[route[-2]].remove(route[-1])
            routes.append(route)
    return chance.sample(routes, len(routes))


def links_of(route):
    return [frozenset(ends) for ends in pairwise(route)]


def peak_load(routes, slots=None):
    load = Counter()
    for route, width in zip(routes, slots or [1] * len(routes), strict=True):
        load.update(dict.fromkeys(links_of(route), width))
    return max(load.values())


def mean_load(graph, routes, slots=None):
    """No routing has a lower peak, provided that these routes have the fewest hops."""
    widths = slots or [1] * len(routes)
    return math.ceil(sum((len(route) - 1) * width for route, width in zip(routes, widths, strict=True)) / graph.size())


def problem(graph, routes, given=False, **columns):
    """A service between the ends of each route, which stays on that route if it is `given`."""
    services = {"source": [route[0] for route in routes], "target": [route[-1] for route in routes]}
    if given:
        services["working_path"] = [">".join(map(str, route)) for route in routes]
    return wdm.read(graph, services | columns)


def first_routes(problem, graph, **options):
    """The same services, held to the routes that the router gives them before any search."""
    services = wdm.plan(problem, iterations=0, **options).tables["services"]
    return wdm.read(graph, services.select(["source", "target", "working_path", "protection_path"]))


def hop_count(routes):
    return sum(len(route) - 1 for route in routes)


def figures(problem, **options):
    return wdm.plan(problem, **options).summary
