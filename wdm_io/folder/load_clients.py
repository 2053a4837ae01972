"""The clients of a plan folder, and the services that they ride."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_algos.model import NO_MODE, Array, Disjoint, Network, Plan, Protection, Ragged, Reason, RouteRule, Services
from wdm_algos.model.clients import NOT_FOR_CLIENTS, Client
from wdm_algos.model.services import ROLES
from wdm_io.raw.text import quoted, split_names
from wdm_io.services.given_routes import RouteReader
from wdm_io.services.reaches import unless_empty
from wdm_io.services.service_terms import holding_terms

if TYPE_CHECKING:
    from wdm_io.folder.load import Stored

_MOST = 2**31 - 1


def with_client_counts(services: Services, table: "Stored") -> Services:
    if not table.has("client_count"):
        return services
    counts = table.limits("client_count", pa.int64(), 0, _MOST)
    return replace(services, client_count=np.array([NOT_FOR_CLIENTS if n is None else n for n in counts], np.int32))


def stored_clients(plan: Plan, table: "Stored", legs: "Stored", rules: Mapping[int, RouteRule]) -> Services:
    """`plan` has all but its clients."""
    if not plan.services.modes:
        raise table.fault("clients need equipment, and this plan has no modes")
    ids, nodes = table.ids("client_id").to_pylist(), [node.id for node in plan.network.nodes]
    source, target = (table.codes(name, nodes) for name in ("source", "target"))
    table.column("gbps", pa.float64())
    given, by_nodes = _given_routes(table, plan.network, source, target)
    rows = zip(
        table.optional("client", pa.string()),
        table.column("demand_id", pa.string()).to_pylist(),
        _ridden(legs, ids, list(plan.services.ids)),
        table.codes("reason", ["", *Reason.texts()[1:]], empty="").tolist(),
        table.column("kept", pa.bool_()).to_pylist(),
        strict=True,
    )
    modes = ["", *(mode.name for mode in plan.services.modes)]
    clients = Services.between(
        source,
        target,
        protection=table.codes("protection", Protection.texts()),
        disjoint=table.codes("disjoint", Disjoint.texts()),
        tunable=True,
        ids=ids,
        demand_gbps=np.array(table.limits("gbps", pa.float64(), math.ulp(0)), np.float64),
        given=given,
        given_by_nodes=by_nodes,
        max_hops=np.array([most or 0 for most in table.limits("max_hops", pa.int64(), 1, _MOST)], np.int32),
        reach_km=unless_empty(np.array(table.limits("reach_km", pa.float64(), math.ulp(0)), np.float64)),
        rules=rules,
        modes=plan.services.modes,
        mode=(table.codes("mode", modes, empty="") + NO_MODE).astype(np.int32),
        clients={
            row: Client(signal or "", demand, ridden, 0 if ridden else reason, kept)
            for row, (signal, demand, ridden, reason, kept) in enumerate(rows)
        },
        file=table.file,
        rows=np.arange(1, len(ids) + 1),
    )
    return holding_terms(clients, table.terms())


def _ridden(legs: "Stored", clients: list[str], services: list[str]) -> list[tuple[str, ...]]:
    client, service = legs.codes("client_id", clients).tolist(), legs.codes("service_id", services).tolist()
    found: list[list[str]] = [[] for _ in clients]
    for row in legs.numbers("leg").argsort(kind="stable").tolist():
        found[client[row]].append(services[service[row]])
    return list(map(tuple, found))


def _given_routes(table: "Stored", network: Network, source: Array, target: Array) -> tuple[Ragged, Array]:
    def error(row: int, cause: str, cure: str) -> InputError:
        return table.fault(cause, row)

    def lists(column: str, ids: list[str]) -> Ragged | None:
        number, texts = {name: at for at, name in enumerate(ids)}, table.optional(column, pa.string())
        rows = [split_names(text, ">") if text else [] for text in texts]
        for row, name in ((row, name) for row, own in enumerate(rows) for name in own if name not in number):
            raise table.fault(f"{quoted(name)} in {column} is unknown", row)
        return Ragged.from_lists([number[name] for name in own] for own in rows) if any(rows) else None

    reader = RouteReader(network, source, target, error)
    nodes, links = ([each.id for each in elements] for elements in (network.nodes, network.links))
    (working, working_by_nodes), (backup, backup_by_nodes) = (
        reader.from_both(lists(f"{role}_path", nodes), lists(f"{role}_links", links), role) for role in ROLES
    )
    alternating = np.arange(2 * len(source)).reshape(2, -1).T.reshape(-1)
    return working.plus(backup).take(alternating), np.append(working_by_nodes, backup_by_nodes)[alternating]
