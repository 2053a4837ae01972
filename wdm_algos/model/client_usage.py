"""What a plan's clients take of its services and nodes, and the room that they leave."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model.plan import Plan, Status
from wdm_algos.model.ragged import Array


class NodeClients(NamedTuple):
    """For each node, the carried clients."""

    ending: Array  # that start or end there
    changing: Array  # that change services there


def has_clients(plan: Plan) -> bool:
    """Whether it has any, or a service that is there for them."""
    return plan.clients is not None or bool(plan.services.is_for_clients.any())


def open_carriers(plan: Plan) -> Array:
    """Whether each service is for clients, and is carried."""
    return plan.services.is_for_clients & plan.services.has_mode & (plan.status != Status.BLOCKED)


def stand_ins(plan: Plan) -> Array:
    """Whether each service only stands for a blocked client."""
    found = np.zeros(len(plan.services), bool)
    if plan.clients is not None:
        blocked = {plan.clients.ids[at] for at in np.flatnonzero(plan.client_status == Status.BLOCKED).tolist()}
        found[[at for at, name in enumerate(plan.services.ids) if name in blocked]] = True
    return found


def spare_gbps(plan: Plan) -> Array:
    """For each service, or NaN where it takes no clients."""
    left = plan.services.by_mode("gbps") - np.asarray(plan.services.demand_gbps, float)
    return np.where(open_carriers(plan), left.round(9), np.nan)


def spare_ports(plan: Plan) -> Array:
    """For each service, or NaN where it takes no clients or any number."""
    return np.where(open_carriers(plan), plan.services.by_mode("max_clients") - plan.services.client_counts, np.nan)


def leg_counts(plan: Plan) -> Array:
    return np.bincount(plan.legs.client, minlength=len(plan.client_status))


def leg_numbers(plan: Plan) -> Array:
    """From 1 for each client."""
    client = plan.legs.client
    return np.arange(1, len(client) + 1) - np.searchsorted(client, client)


def over_legs(plan: Plan, by_service: Array) -> Array:
    """For each client, the sum over the services that it rides, or NaN where it is blocked."""
    counts = leg_counts(plan)
    return np.where(counts, np.bincount(plan.legs.client, by_service[plan.legs.service], len(counts)), np.nan)


def node_ports(plan: Plan, counted: Array | None = None) -> Array:
    """The client ports of the `counted` clients, or else of all: one at each end of a leg."""
    legs = plan.legs
    own = slice(None) if counted is None else counted[legs.client]
    return np.bincount(np.append(legs.from_node[own], legs.to_node[own]), minlength=len(plan.network.nodes))


def node_clients(plan: Plan) -> NodeClients:
    changing = np.bincount(plan.legs.from_node[leg_numbers(plan) > 1], minlength=len(plan.network.nodes))
    return NodeClients(node_ports(plan) - 2 * changing, changing)


def client_figures(plan: Plan) -> dict[str, int | float]:
    """For a summary. Empty without clients."""
    if not has_clients(plan):
        return {}
    return {
        "clients": len(plan.client_status),
        **{f"clients_{status.text}": int(np.count_nonzero(plan.client_status == status)) for status in Status},
        "clients_kept": 0 if plan.clients is None else int(plan.clients.is_kept_client.sum()),
        "legs": len(plan.legs.client),
        "hubs": int(np.count_nonzero(node_clients(plan).changing)),
        "client_services": int(open_carriers(plan).sum()),
        "spare_gbps": round(float(np.nansum(spare_gbps(plan))), 6),
    }
