"""A plan's lightpaths as SNDlib sees them: demands, and flows along paths."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from wdm_algos.model import WORKING, Plan
from wdm_io.raw.document import Edge
from wdm_io.services.demand_merging import lightpaths, pair_keys
from wdm_io.services.orders import Orders

Arcs: TypeAlias = tuple[int, ...]
Flows: TypeAlias = list[tuple[Arcs, float]]  # each path, and what it carries
Carried: TypeAlias = dict[Arcs, float]  # in lightpaths, or with equipment in Gb/s


class Routed(NamedTuple):
    demand: Edge  # between the ids of two nodes
    by_role: tuple[Flows, ...]  # working, and protection


def service_flows(plan: Plan) -> Iterator[Routed]:
    """The services of one demand and direction are a demand, and each carries a channel's worth or its mode's rate."""
    services, nodes, rate = plan.services, plan.network.nodes, plan.options.channel_rate or 1.0
    keys = list(zip(services.demand_ids, services.source.tolist(), services.target.tolist(), strict=True))
    paths = _paths_by_key(plan, keys)
    values = {key: count * rate for key, count in Counter(keys).items()}
    if services.demand_gbps is not None:
        values, rate = dict(zip(keys, services.demand_gbps.tolist(), strict=True)), 1.0
    for key, value in values.items():
        name, source, target = key
        share = _used_share(value, paths[key][WORKING]) if services.modes else rate
        demand = Edge(name, nodes[source].id, nodes[target].id, {"value": value})
        yield Routed(demand, tuple([(arcs, many * share) for arcs, many in role.items()] for role in paths[key]))


def _used_share(gbps: float, offered: Carried) -> float:
    """Modes may add up to more than their demand."""
    return gbps / max(sum(offered.values()), gbps)


def demand_flows(plan: Plan, orders: Orders) -> Iterator[Routed]:
    """Each of SNDlib's demands spreads its value evenly over the lightpaths that serve its two nodes."""
    services, network, directed = plan.services, plan.network, plan.options.directed
    paths = _paths_by_key(plan, pair_keys(services.source, services.target, directed).tolist())
    by_direction = plan.options.link_model == "bidirected"
    _, direction = np.unique(pair_keys(orders.source, orders.target, by_direction), return_inverse=True)
    keys = pair_keys(orders.source, orders.target, directed).tolist()
    needs = np.bincount(direction, orders.volume)[direction] * plan.options.demand_scale
    if not services.modes:
        needs = lightpaths(needs, plan.options.channel_rate or 1.0)
    needed: dict[int, float] = defaultdict(float)
    for key, need in zip(keys, needs.tolist(), strict=True):
        needed[key] = max(needed[key], need, sum(paths[key][WORKING].values()) if services.modes else 0)

    def leaving(source: int, arcs: Arcs) -> Arcs:
        return arcs if network.arc_tail[arcs[0]] == source else tuple(arc ^ 1 for arc in reversed(arcs))

    for demand, key, source, target in zip(orders.demands, keys, orders.source, orders.target, strict=True):
        value = demand.data["value"]
        flows = tuple(
            [(leaving(source, arcs), value * min(many / needed[key], 1)) for arcs, many in role.items() if value]
            for role in paths[key]
        )
        yield Routed(Edge(demand.id, network.nodes[source].id, network.nodes[target].id, demand.data), flows)


def _paths_by_key(plan: Plan, keys: Sequence[object]) -> dict[object, tuple[Carried, Carried]]:
    """For the services of each key, what each working path carries, and what each protection path."""
    paths: dict[object, tuple[Carried, Carried]] = defaultdict(lambda: (defaultdict(int), defaultdict(int)))
    sizes = np.nan_to_num(plan.services.by_mode("gbps"), nan=1).tolist()
    start, arcs = plan.paths.start.tolist(), plan.paths.items.tolist()
    for path in np.flatnonzero(plan.paths.sizes).tolist():
        service, role = divmod(path, 2)
        paths[keys[service]][role][tuple(arcs[start[path] : start[path + 1]])] += sizes[service]
    return paths
