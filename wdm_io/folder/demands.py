"""What became of each demand, summed up from its services or its clients."""

from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.model import Array, Plan, Protection, Status, bill
from wdm_algos.model.client_usage import stand_ins

_OUTCOMES = (*Status.texts(), "partial")


def demand_columns(plan: Plan) -> dict[str, Any]:
    """A service for clients belongs to no one demand, so those of clients are counted from the clients themselves."""
    services, clients = plan.services, plan.clients
    own = np.flatnonzero(~services.is_for_clients & ~stand_ins(plan))
    ids = pa.array(services.demands.ids, pa.string()).take(services.demand[own])
    # An entry is one of those services or a client.
    entries = {name: getattr(services, name)[own] for name in ("source", "target", "protection")}
    status = plan.status[own]
    if clients is not None:
        asking = pa.array([clients.clients[row].demand_id for row in range(len(clients))], pa.string())
        ids, status = pa.concat_arrays([ids, asking]), np.append(status, plan.client_status)
        entries = {name: np.append(values, getattr(clients, name)) for name, values in entries.items()}
    encoded = ids.dictionary_encode()
    demand, count = encoded.indices.to_numpy(), len(encoded.dictionary)
    of_service, of_client = demand[: len(own)], demand[len(own) :]

    def summed(by_service: Array) -> Array:
        return np.bincount(of_service, by_service[own], count)

    nodes, carried = [node.id for node in plan.network.nodes], plan.status != Status.BLOCKED
    names = {"source": nodes, "target": nodes, "protection": Protection.texts()}
    columns = {
        "demand_id": encoded.dictionary,
        **{name: _if_alike(names[name], values, demand, count) for name, values in entries.items()},
        "status": pa.array(_OUTCOMES).take(_outcomes(status, demand, count)),
        "services": np.bincount(of_service, minlength=count),
        **{each.text: summed(plan.status == each) for each in Status},
        "converters": summed(np.bincount(plan.converters.service, minlength=len(services))),
        "slots": summed(services.widths * carried),
    }
    if not services.modes:
        return columns
    # Each service has the figures of its whole demand.
    asked, missing = np.zeros((2, count))
    asked[of_service] = bill.demand_sizes(services)[services.demand[own]]
    missing[of_service] = bill.uncovered_gbps(services, carried)[services.demand[own]]
    if clients is not None:
        gbps, blocked = np.asarray(clients.demand_gbps), plan.client_status == Status.BLOCKED
        asked += np.bincount(of_client, gbps, count)
        missing += np.bincount(of_client, gbps * blocked, count)
        columns["clients"] = np.bincount(of_client, minlength=count)
        columns["clients_blocked"] = np.bincount(of_client[blocked], minlength=count)
    return columns | {
        "gbps_asked": asked.round(9),
        "gbps_carried": (asked - missing).round(9),
        "transceivers": summed(bill.service_transceivers(plan)),
        "cost": bill.tidy_costs(summed(bill.service_cost(plan))),
    }


def _if_alike(names: list[str], codes: Array, demand: Array, count: int) -> pa.Array:
    """The name that all entries of each demand have, or null."""
    one = np.zeros(count, np.int64)
    one[demand] = codes
    differs = np.bincount(demand[codes != one[demand]], minlength=count) > 0
    return pa.array(names, pa.string()).take(pa.array(one, mask=differs))


def _outcomes(status: Array, demand: Array, count: int) -> Array:
    planned, unprotected, blocked = (np.bincount(demand[status == each], minlength=count) > 0 for each in Status)
    conditions = [blocked & (planned | unprotected), blocked, unprotected]
    return np.select(conditions, [_OUTCOMES.index("partial"), Status.BLOCKED, Status.UNPROTECTED], Status.PLANNED)
