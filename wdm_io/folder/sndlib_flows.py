"""A plan's lightpaths as SNDlib sees them: demands, and flows along paths."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from wdm_algos.model import Plan
from wdm_io.raw.document import Edge
from wdm_io.services.demand_merging import lightpaths, pair_keys
from wdm_io.services.orders import Orders

Arcs: TypeAlias = tuple[int, ...]
Flows: TypeAlias = list[tuple[Arcs, float]]  # each path, and what it carries


class Routed(NamedTuple):
    demand: Edge  # between the ids of two nodes
    by_role: tuple[Flows, ...]  # working, and protection


def service_flows(plan: Plan) -> Iterator[Routed]:
    """The services of one demand and direction are a demand, and each carries one channel's worth."""
    services, nodes, rate = plan.services, plan.network.nodes, plan.options.channel_rate or 1.0
    keys = list(zip(services.demand_ids, services.source.tolist(), services.target.tolist(), strict=True))
    paths = _paths_by_key(plan, keys)
    for key, count in Counter(keys).items():
        name, source, target = key
        demand = Edge(name, nodes[source].id, nodes[target].id, {"value": count * rate})
        yield Routed(demand, tuple([(arcs, many * rate) for arcs, many in role.items()] for role in paths[key]))


def demand_flows(plan: Plan, orders: Orders) -> Iterator[Routed]:
    """Each of SNDlib's demands spreads its value evenly over the lightpaths that serve its two nodes."""
    services, network, directed = plan.services, plan.network, plan.options.directed
    paths = _paths_by_key(plan, pair_keys(services.source, services.target, directed).tolist())
    _, direction = np.unique(pair_keys(orders.source, orders.target, True), return_inverse=True)
    keys = pair_keys(orders.source, orders.target, directed).tolist()
    needs = lightpaths(np.bincount(direction, orders.volume)[direction], plan.options.channel_rate or 1.0)
    needed: dict[int, float] = defaultdict(float)
    for key, need in zip(keys, needs.tolist(), strict=True):
        needed[key] = max(needed[key], need)

    def leaving(source: int, arcs: Arcs) -> Arcs:
        return arcs if network.arc_tail[arcs[0]] == source else tuple(arc ^ 1 for arc in reversed(arcs))

    for demand, key, source, target in zip(orders.demands, keys, orders.source, orders.target, strict=True):
        value = demand.data["value"]
        flows = tuple(
            [(leaving(source, arcs), value * min(many / needed[key], 1)) for arcs, many in role.items() if value]
            for role in paths[key]
        )
        yield Routed(Edge(demand.id, network.nodes[source].id, network.nodes[target].id, demand.data), flows)


def _paths_by_key(plan: Plan, keys: Sequence[object]) -> dict[object, tuple[Counter[Arcs], Counter[Arcs]]]:
    """For the services of each key, how many take each working path, and how many each protection path."""
    paths: dict[object, tuple[Counter[Arcs], Counter[Arcs]]] = defaultdict(lambda: (Counter(), Counter()))
    start, arcs = plan.paths.start.tolist(), plan.paths.items.tolist()
    for path in np.flatnonzero(plan.paths.sizes).tolist():
        service, role = divmod(path, 2)
        paths[keys[service]][role][tuple(arcs[start[path] : start[path + 1]])] += 1
    return paths
