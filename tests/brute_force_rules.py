"""Route rules on tiny networks, by listing every route. It shares nothing with the product but the model."""

import random
from dataclasses import replace
from itertools import combinations

from tests.random_cases import random_network, random_services
from wdm_algos.model import RouteRule


def random_rules(rng, network, services, share=0.7):
    nodes = [node.id for node in network.nodes]
    rules = {}
    for service in range(len(services)):
        others = [
            name for at, name in enumerate(nodes) if at not in (services.source[service], services.target[service])
        ]
        names = [*others, *(link.id for link in network.links), *network.srlg_names]
        if rng.random() < share:
            rules[service] = RouteRule(
                rng.choice([None, None, 0.0049 * rng.randint(8, 25)]),
                tuple(rng.sample(others, min(rng.choice([0, 0, 0, 1, 1, 2]), len(others)))),
                tuple(rng.sample(names, rng.choice([0, 0, 1, 2]))),
                tuple(rng.sample(["a", "b", "c"], rng.choice([0, 1, 1, 2]))),
            )
    return replace(services, rules=rules)


def tiny_case(seed):
    """Its links have room for all."""
    rng = random.Random(seed)
    network = random_network(rng, rng.randint(4, 7), rng.randint(2, 5), sizes=((16,),), ring=rng.random() < 0.85)
    return network, random_rules(rng, network, random_services(rng, network, rng.randint(2, 5), (0, 0, 1, 2)), 0.9)


def best_outcome(network, services):
    """The reason of each service that has no routes even alone, and the most that can be carried together."""
    reasons, working = {}, {}
    for service in range(len(services)):
        rule = services.rules.get(service, RouteRule())
        routes = list(_routes(network, [int(services.source[service])], [], services.target[service]))
        allowed = [route for route in routes if _allows(network, rule, route)]
        working[service] = [
            route for route in _with_partner(network, services, service, allowed) if _passes(network, rule, route)
        ]
        if not working[service]:
            exists = _with_partner(network, services, service, routes)
            reasons[service] = "route_limit" if exists else "no_disjoint_path" if routes else "no_path"
    sets = (chosen for size in range(len(services), -1, -1) for chosen in combinations(working, size))
    return reasons, len(next(chosen for chosen in sets if _fit_together(network, services, working, chosen, {})))


def _routes(network, nodes, links, target):
    if nodes[-1] == target:
        yield nodes, links
        return
    for link in network.links:
        for tail, head in ((link.source, link.target), (link.target, link.source)):
            if tail == nodes[-1] and head not in nodes:
                yield from _routes(network, [*nodes, head], [*links, link], target)


def _allows(network, rule, route):
    nodes, links = route
    names = {network.nodes[node].id for node in nodes} | {name for link in links for name in (link.id, *link.srlg)}
    ms = 0.0049 * sum(link.length_km for link in links)
    return names.isdisjoint(rule.avoid) and ms <= (rule.max_latency_ms or ms) + 1e-12


def _passes(network, rule, route):
    return tuple(name for node in route[0] if (name := network.nodes[node].id) in rule.via) == rule.via


def _with_partner(network, services, service, routes):
    if not services.protection[service]:
        return routes
    return [one for one in routes if any(_apart(one, other, services.disjoint[service]) for other in routes)]


def _apart(one, other, disjoint):
    common_ends = {one[0][0], one[0][-1]} & {other[0][0], other[0][-1]}
    if disjoint & 1 and set(one[0]) & set(other[0]) - common_ends:
        return False
    names = [
        {name for link in links for name in (link.id, *(link.srlg if disjoint & 2 else ()))}
        for _, links in (one, other)
    ]
    return names[0].isdisjoint(names[1])


def _fit_together(network, services, working, chosen, taken):
    if len(taken) == len(chosen):
        return True
    service = chosen[len(taken)]

    def groups(each):
        return set(services.rules.get(each, RouteRule()).groups)

    def strictest(group):
        codes = [int(services.disjoint[each]) for each in range(len(services)) if group in groups(each)]
        return max(code & 1 for code in codes) | max(code & 2 for code in codes)

    return any(
        all(
            _apart(route, taken[other], strictest(group))
            for other in taken
            for group in groups(service) & groups(other)
        )
        and _fit_together(network, services, working, chosen, taken | {service: route})
        for route in working[service]
    )
