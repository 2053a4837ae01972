"""Whether further clients fit beside those in service. The planner takes spare room before it buys anything."""

from dataclasses import replace

import numpy as np

from wdm_algos.feasibility.further_demand import Refusal, place_further
from wdm_algos.feasibility.obstacles import Obstacle, Planner, fitting_modes
from wdm_algos.model import Network, Options, Plan, Reason, Services, Status
from wdm_algos.model.kept import held_as_kept, part_of


def place_clients(network: Network, services: Services, options: Options, planner: Planner) -> Plan | Refusal:
    """They are the clients that are not kept."""
    new = np.flatnonzero(services.is_client & ~services.is_kept_client)
    if not fitting_modes(services, new[np.asarray(services.demand_gbps)[new].argmax()]):
        cause = f"A client is never split, and the fastest mode has {max(mode.gbps for mode in services.modes):g} Gb/s."
        return Refusal(Reason.NO_MODE_FAST_ENOUGH, [Obstacle(cause, [])], is_proven=True)
    plan = planner(network, services, options)
    assert plan.clients is not None
    if not len(lacking := np.flatnonzero(~plan.clients.is_kept_client & (plan.client_status != Status.PLANNED))):
        return plan
    # What keeps the next one from a service of its own, beside all that was placed?
    lit = part_of(plan, np.flatnonzero(plan.status != Status.BLOCKED))
    client = plan.clients.take(lacking[:1])
    client = replace(client, clients={0: client.clients[0]._replace(reason=0)})
    alone = closed_to_clients(held_as_kept(lit.services, lit)).plus(client)
    found = place_further(network, alone, replace(options, grooming="ends"), planner)
    if isinstance(found, Plan):
        if len(new) == 1:
            return found
        found = Refusal(Reason(plan.client_reason[lacking[0]]), [], is_proven=False)
    cause = "No lit service has room for it, with the protection and the route that it asks for."
    if placed := len(new) - len(lacking):
        cause = f"Only {placed:,} of the {len(new):,} clients were placed."
    is_proven = found.is_proven and not placed and options.grooming != "hubs"
    return Refusal(found.reason, [Obstacle(cause, []), *found.obstacles], is_proven)


def closed_to_clients(services: Services) -> Services:
    """Without their clients. The carriers have taken on those clients' rules."""
    return replace(services.take(np.flatnonzero(~services.is_client)), client_count=None)
