"""Clients that are in service, in terms that outlast a change of the network or the catalogue."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from wdm_algos.lengths import latency_limits
from wdm_algos.model import Network, Options, Plan, RouteRule, Services
from wdm_algos.model.clients import Client
from wdm_algos.model.rules import NO_RULE
from wdm_io.services.reaches import reach_column
from wdm_io.services.service_terms import terms_of


class Rider(NamedTuple):
    client: Client  # its legs run from the first of its `ends`
    ends: tuple[str, str]
    gbps: float
    protection: int
    disjoint: int
    rule: RouteRule = NO_RULE
    reach_km: float = math.nan
    states_mode: bool = False
    # An inventory says what protects a client, but not what it asked for, which may be less.
    from_inventory: bool = False
    terms: tuple[float, ...] = (math.nan, math.nan)  # see `terms_of`

    def turned(self) -> "Rider":
        client, rule = self.client._replace(legs=self.client.legs[::-1]), replace(self.rule, via=self.rule.via[::-1])
        return self._replace(client=client, ends=(self.ends[1], self.ends[0]), rule=rule)


def riders_of(plan: Plan) -> dict[str, Rider]:
    """Its carried clients, by id."""
    if (clients := plan.clients) is None:
        return {}
    found = zip(clients.ids, as_riders(clients, plan.network, plan.options), clients.has_mode.tolist(), strict=True)
    return {
        name: rider._replace(client=client._replace(kept=True), states_mode=states_mode)
        for row, (name, rider, states_mode) in enumerate(found)
        if (client := clients.clients[row]).legs
    }


def as_riders(rows: Services, network: Network, options: Options) -> Iterator[Rider]:
    """What each row asks for, as if it were a client that rides the service of its id."""
    nodes = [node.id for node in network.nodes]
    gbps = rows.by_mode("gbps") if rows.demand_gbps is None else rows.demand_gbps
    columns = rows.source, rows.target, latency_limits(rows, options), reach_column(rows), gbps
    values = zip(rows.ids, *(each.tolist() for each in (*columns, rows.protection, rows.disjoint)), strict=True)
    terms = list(map(tuple, terms_of(rows).tolist()))
    for row, (name, source, target, ms, reach_km, *asked) in enumerate(values):
        rule = rows.rules.get(row, NO_RULE)
        rule = rule if math.isnan(ms) else replace(rule, max_latency_ms=ms)
        client, ends = Client("", name, (name,), kept=True), (nodes[source], nodes[target])
        yield Rider(client, ends, *asked, rule, reach_km)._replace(terms=terms[row])  # type: ignore[call-arg]
