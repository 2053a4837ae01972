"""From services and options to what the router is asked for, with the checks on given routes and limits."""

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Array, Network, Options, Protection, Ragged, Services
from wdm_algos.model.risks import describe_risk, path_risks, risk_count
from wdm_algos.routing.propose import Requests
from wdm_algos.routing.route_limits import RouteLimits


def make_requests(network: Network, services: Services, options: Options, limits: RouteLimits) -> Requests:
    paired = services.protection != Protection.NONE
    wanted = np.stack([np.ones_like(paired), paired], axis=1).reshape(-1)
    binding = np.repeat(services.kept, 2) | (not options.reroute)
    given = services.given.only(wanted & binding)
    by_nodes = services.given_by_nodes & _meets_parallel_links(network, given)
    _refuse_common_risks(network, services, given, by_nodes)
    owners = np.flatnonzero(given.sizes)
    choices = given.take(owners)
    if services.admissible:
        owners, choices = _with_admissible_routes(services, given, owners)
    first_choice = np.searchsorted(owners, np.arange(2 * len(services) + 1))
    shared = services.protection == Protection.SHARED
    return Requests(
        services.source,
        services.target,
        paired,
        shared,
        services.disjoint,
        *limits,
        first_choice,
        choices,
        by_nodes,
        services.widths.astype(np.int64),
    )


def is_settled(requests: Requests) -> Array:
    """Whether each service leaves the router nothing to choose."""
    one_way = (np.diff(requests.first_choice) == 1) & ~requests.by_nodes
    return one_way[WORKING::2] & (one_way[PROTECTION::2] | ~requests.paired)


def node_pairs(network: Network) -> Array:
    """A number for each arc that parallel arcs have in common."""
    return network.arc_tail.astype(np.int64) * len(network.nodes) + network.arc_head


def _meets_parallel_links(network: Network, paths: Ragged) -> Array:
    _, pair, count = np.unique(node_pairs(network), return_inverse=True, return_counts=True)
    return np.bincount(paths.item_rows[count[pair][paths.items] > 1], minlength=len(paths.sizes)) > 0


def _refuse_common_risks(network: Network, services: Services, given: Ragged, by_nodes: Array) -> None:
    """Routes that leave a choice of parallel links are judged later, when no choice has been found."""
    exact = ((given.sizes > 0) & ~by_nodes).reshape(-1, 2).all(axis=1)
    if exact.any():
        refuse_common_risk(network, services, given.only(np.repeat(exact, 2)))


def refuse_common_risk(network: Network, services: Services, paths: Ragged) -> None:
    risks = path_risks(network, paths, np.repeat(services.disjoint, 2))
    keys = np.sort((risks.item_rows >> 1).astype(np.int64) * risk_count(network) + risks.items)
    twice = keys[1:][np.diff(keys) == 0]
    if len(twice):
        service, risk = divmod(int(twice[0]), risk_count(network))
        raise services.error(
            service,
            f'the working and protection routes of "{services.ids[service]}" both use {describe_risk(network, risk)}',
            "Change one of them, leave the protection route empty, or pass --reroute.",
        )


def _with_admissible_routes(services: Services, given: Ragged, owners: Array) -> tuple[Array, Ragged]:
    rows = {int(path): [tuple(given.row(path).tolist())] for path in owners}
    for service, routes in services.admissible.items():
        if 2 * service not in rows:
            rows[2 * service] = list(routes)
    paths = sorted(rows)
    owners = np.repeat(paths, [len(rows[path]) for path in paths])
    return owners, Ragged.from_lists(route for path in paths for route in rows[path])
