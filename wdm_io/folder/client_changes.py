"""What becomes of the clients from one plan to another."""

from collections.abc import Hashable
from typing import NamedTuple

from wdm_algos.model import Plan
from wdm_io.raw.signals import Signal


class Placed(NamedTuple):
    """A client in one plan."""

    name: str
    signal: Signal
    services: tuple[str, ...]  # none if it is blocked
    nodes: tuple[int, ...]  # where those begin and end
    promise: tuple[int, int]  # its protection and disjointness


class Pair(NamedTuple):
    old: Placed | None
    new: Placed | None

    @property
    def either(self) -> Placed:
        placed = self.new or self.old
        assert placed
        return placed

    @property
    def services(self) -> list[tuple[str, ...]]:
        return [placed.services if placed else () for placed in self]

    @property
    def change(self) -> str | None:
        """A blocked client counts as absent."""
        before, after = map(set, self.services)
        if before and after:
            return "unchanged" if before == after else "moved"
        return "added" if after else "removed" if before else None


def client_pairs(old: Plan, new: Plan) -> list[Pair]:
    """Under one id, a client with another rate or other ends is another client."""
    was, now = placed_clients(old), placed_clients(new)
    return [Pair(was.get(key), now.get(key)) for key in was | now]


def placed_clients(plan: Plan) -> dict[Hashable, Placed]:
    if (clients := plan.clients) is None or clients.demand_gbps is None:
        return {}
    nodes, found = plan.network.nodes, dict[Hashable, Placed]()
    stops = [[source] for source in clients.source.tolist()]
    for client, node in zip(plan.legs.client.tolist(), plan.legs.to_node.tolist(), strict=True):
        stops[client].append(node)
    columns = (clients.demand_gbps, clients.source, clients.target, clients.protection, clients.disjoint)
    for at, (gbps, source, target, *promise) in enumerate(zip(*(each.tolist() for each in columns), strict=True)):
        name, own, ends = clients.ids[at], clients.clients[at], (nodes[source].id, nodes[target].id)
        placed = Placed(name, Signal(own.signal, gbps), own.legs, tuple(stops[at]), (promise[0], promise[1]))
        found[name, gbps, ends if plan.options.directed else frozenset(ends)] = placed
    return found
