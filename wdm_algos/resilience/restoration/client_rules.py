"""What a new route of each service must keep to, for the service itself and for the clients that ride it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.lengths import latency_limits, path_km
from wdm_algos.model import PROTECTION, WORKING, Array, Plan, RouteRule, Services
from wdm_algos.model.rules import MS_PER_KM, NO_RULE
from wdm_algos.optics.line import KM_TOLERANCE
from wdm_algos.routing.route_limits import RouteLimits, route_limits


class Obligations(NamedTuple):
    services: Services  # with the clients' rules and reach among their own
    limits: RouteLimits  # by service


def obligations(plan: Plan) -> Obligations:
    """The limit on stretch is left out, as it is for a backup: a way around a failure is a detour by its nature."""
    services, clients, legs = plan.services, plan.clients, plan.legs
    both = route_limits(plan.network, replace(services, modes=()), replace(plan.options, max_stretch=None))
    hops, km = both.hops[WORKING::2].astype(float), both.km[PROTECTION::2].copy()
    if clients is not None:
        most_km = latency_limits(clients, plan.options) / MS_PER_KM * KM_TOLERANCE
        most_hops = np.where(clients.max_hops > 0, clients.max_hops, np.nan)
        np.fmin.at(km, legs.service, _leg_shares(plan, most_km, path_km(plan)))
        np.fmin.at(hops, legs.service, _leg_shares(plan, most_hops, plan.paths.sizes))
        services = replace(
            services,
            rules={**services.rules, **_with_riders_rules(plan, clients)},
            reach_km=_least_reach(plan, clients),
            group_disjoint=_strictest_groups(services, clients),
        )
    return Obligations(services, RouteLimits(hops.astype(np.int64), km))


def _leg_shares(plan: Plan, limit: Array, by_path: Array) -> Array:
    """Each leg gets its longer lightpath and an equal part of what its client has left, so the sum always holds."""
    legs = plan.legs
    longer = np.fmax(by_path[WORKING::2], by_path[PROTECTION::2])[legs.service]
    left = (limit - np.bincount(legs.client, longer, len(limit)))[legs.client]
    return longer + np.minimum(left, left / np.bincount(legs.client)[legs.client])


def _least_reach(plan: Plan, clients: Services) -> Array | None:
    own = plan.services.reach_km
    if clients.reach_km is None:
        return own
    reach = np.full(len(plan.services), np.nan) if own is None else own.copy()
    np.fmin.at(reach, plan.legs.service, clients.reach_km[plan.legs.client])
    return reach


def _strictest_groups(services: Services, clients: Services) -> dict[str, int]:
    codes = dict(services.group_disjoint)
    for name, group in clients.diversity_groups.items():
        codes[name] = codes.get(name, 0) | group.disjoint
    return codes


def _with_riders_rules(plan: Plan, clients: Services) -> dict[int, RouteRule]:
    """A service goes on passing those of its clients' via nodes that lie on its working path, in that order."""
    network, rules = plan.network, dict[int, RouteRule]()
    for client, service in zip(plan.legs.client.tolist(), plan.legs.service.tolist(), strict=True):
        if (theirs := clients.rules.get(client, NO_RULE)).steers:
            own = rules.get(service) or plan.services.rules.get(service, NO_RULE)
            passed = (network.nodes[node].id for node in network.arc_head[plan.paths.row(2 * service)[:-1]])
            rules[service] = replace(
                own,
                via=tuple(node for node in passed if node in own.via or node in theirs.via),
                avoid=tuple(dict.fromkeys((*own.avoid, *theirs.avoid))),
                groups=tuple(dict.fromkeys((*own.groups, *theirs.groups))),
            )
    return rules
