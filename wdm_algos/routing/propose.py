"""The best route, or pair of routes, for one service under the present costs."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.graph import BY_NODE, Graph, lane_of, mark_conflicts, mark_node, path_km, tail_of
from wdm_algos.kernels.numbering import (
    backup_of,
    is_backup,
    link_of,
    partner,
    paths_of,
    service_of,
    working_of,
)
from wdm_algos.kernels.reach import BEYOND_REACH, Reach, prospect_row, regenerators_on
from wdm_algos.kernels.reach_search import RouteRequest, WayLabels, reach_search
from wdm_algos.kernels.rules import FIXED_ROLES, STEERED, HeldRoutes, Rules, bar_links, follows_rules, has_rule, via_of
from wdm_algos.kernels.sharing import list_callers
from wdm_algos.model import Array, Ragged
from wdm_algos.routing.ledger import LaneBooks, Tariff, Tracks, hop_cost, hops_of, is_in_reach, store
from wdm_algos.routing.path_search import BAN, PathSearch, cheapest_path, clear_flow, complete_pair, take_path

# What is known of a service after `propose`. TOO_LONG: disjoint routes exist, but none was seen within the limits.
UNDECIDED, NO_PATH, NO_PAIR, TOO_LONG, FOUND = range(5)
# Weights of km and hops, tried in turn until a route keeps the limits. The last outweighs any lack of room.
STEERING = (0.0, 8.0, 1e4, 1e15)


class Requests(NamedTuple):
    source: Array
    target: Array
    paired: Array  # whether it needs two paths
    shared: Array
    disjoint: Array
    max_hops: Array  # by lightpath, like the next
    max_km: Array
    # If lightpath p has rows `first_choice[p]` to `first_choice[p + 1] - 1` in `choices`, it must take one of them.
    first_choice: Array
    choices: Ragged
    by_nodes: Array  # by lightpath: whether parallel links may stand in for those of a choice
    width: Array


class RouterState(NamedTuple):
    """All that a proposal reads and writes."""

    graph: Graph
    lanes: LaneBooks
    requests: Requests
    tracks: Tracks
    search: PathSearch
    space: Array  # rows for paths under construction
    risks: Array
    best: Array  # one number: the cost of the routes in `tracks`
    reach: Reach
    labels: WayLabels
    rules: Rules


class Fares(NamedTuple):
    """What the search within reach pays."""

    graph: Graph
    lanes: LaneBooks
    tariff: Tariff
    risks: Array
    ahead: Array


@inline_step
def _arc_fare(fares: Fares, arc: int) -> float:
    return hop_cost(fares.graph, fares.lanes, fares.tariff, arc, fares.risks)


@inline_step
def _regenerator_fare(fares: Fares, node: int) -> float:
    return fares.tariff.regenerator


@inline_step
def _fare_ahead(fares: Fares, node: int) -> float:
    return fares.ahead[node] * (fares.tariff.sharing if len(fares.risks) else 1.0)


_search_within_reach = reach_search(_arc_fare, _regenerator_fare, _fare_ahead)


@step
def propose(state: RouterState, tariff: Tariff, service: int, ahead: Array) -> int:
    """Store the cheapest routes found, the present ones included, and leave their cost in `state.best`."""
    requests, tracks = state.requests, state.tracks
    state.best[0] = np.inf
    tariff = _tariff_for(state, tariff, service, 0.0, 0.0)
    if tracks.size[working_of(service)]:
        _consider(state, tariff, service, hops_of(tracks, working_of(service)), hops_of(tracks, backup_of(service)))
    outcome = UNDECIDED
    per_km = 1 / max(requests.max_km[working_of(service)], 1e-6)
    per_hop = 1 / requests.max_hops[working_of(service)] if requests.max_hops[working_of(service)] < len(ahead) else 0.0
    for weight in STEERING:
        steered = _tariff_for(state, tariff, service, weight * per_km, weight * per_hop)
        attempt = _attempt(state, tariff, steered, service, ahead)
        outcome = max(outcome, attempt)
        if attempt != TOO_LONG or (tracks.size[working_of(service)] and weight > STEERING[1]):
            break
    return FOUND if state.best[0] < np.inf else outcome


@inline_step
def _tariff_for(state: RouterState, tariff: Tariff, service: int, per_km: float, per_hop: float) -> Tariff:
    reach, width = state.reach.km[service], state.requests.width[service]
    return Tariff(
        tariff.linear,
        tariff.crowding,
        tariff.penalty,
        tariff.sharing,
        tariff.refusal,
        per_km,
        per_hop,
        tariff.depth,
        tariff.regenerator,
        reach,
        state.reach.mode[service],
        width,
        tariff.widest,
        tariff.mean_width,
        tariff.steepness,
    )


@step
def _attempt(state: RouterState, tariff: Tariff, steered: Tariff, service: int, ahead: Array) -> int:
    graph, lanes, requests, search, space = state.graph, state.lanes, state.requests, state.search, state.space
    source, target, none = requests.source[service], requests.target[service], state.risks[:0]
    for path in paths_of(service):
        wanted = requests.paired[service] or not is_backup(path)
        if wanted and requests.first_choice[path] < requests.first_choice[path + 1]:
            outcome = UNDECIDED
            for choice in range(requests.first_choice[path], requests.first_choice[path + 1]):
                _ban(state, path, none)
                lead = space[0, : _follow(state, steered, path, choice, none, space[0])]
                outcome = max(outcome, _pair_with(state, tariff, steered, path, lead, ahead))
            return outcome
    fewest = _fewest_regenerators(state, service)
    if ahead[source] == np.inf or fewest == BEYOND_REACH:
        return NO_PATH
    has_rules = has_rule(state.rules, service, STEERED)
    if (steered.reach < np.inf or has_rules) and not requests.paired[service]:
        alone = space[0, : _cheapest(state, steered, working_of(service), none, ahead, none, space[0])]
        return _consider(state, tariff, service, alone, none) if len(alone) else UNDECIDED
    _ban(state, backup_of(service), none)  # what is closed to the backup is closed to both
    shortest = space[0, : cheapest_path(graph, lanes, steered, search, source, target, ahead, none, space[0])]
    if not len(shortest):
        return UNDECIDED if has_rules else NO_PATH
    if not requests.paired[service]:
        return _consider(state, tariff, service, shortest, none)
    if not complete_pair(graph, lanes, steered, search, shortest, ahead, requests.disjoint[service] & BY_NODE > 0):
        return UNDECIDED if has_rules else NO_PAIR
    one = space[1, : take_path(graph, search, source, target, space[1])]
    other = space[2, : take_path(graph, search, source, target, space[2])]
    clear_flow(search)
    if _base_cost(state, other) < _base_cost(state, one):
        one, other = other, one
    outcome = _consider(state, tariff, service, one, other)
    misfits = outcome != FOUND and has_rule(state.rules, service, FIXED_ROLES)
    if misfits or (steered.reach < np.inf and not _has_regenerators(state, service, 2 * fewest)):
        shortest = space[0, : _cheapest(state, steered, working_of(service), none, ahead, none, space[0])]
    # The pair knows nothing of groups, limits, reach, sharing or roles, so try each known path with its best partner.
    for turn in range(7 if misfits else 5):
        if (
            outcome == FOUND
            and not misfits
            and (turn or not requests.shared[service])
            and _has_regenerators(state, service, 2 * fewest)
        ):
            break
        path = backup_of(service) if turn >= 4 else working_of(service)
        lead = hops_of(state.tracks, path) if 3 <= turn <= 4 else (one, other, shortest)[turn % 5]
        if len(lead):
            outcome = max(outcome, _pair_with(state, tariff, steered, path, lead, ahead))
    return outcome


@step
def _ban(state: RouterState, path: int, lead: Array) -> None:
    """Close to the next search what this lightpath's rules do, and what its partner does on the route `lead`."""
    search, tracks, service = state.search, state.tracks, service_of(path)
    search.counters[BAN] += 1
    mark_conflicts(state.graph, lead, state.requests.disjoint[service], search.banned, search.counters[BAN])
    if has_rule(state.rules, service, STEERED):
        held = HeldRoutes(tracks.start, tracks.size, tracks.arc)
        bar_links(state.graph, state.rules, held, path, search.banned, search.counters[BAN])


@step
def _cheapest(
    state: RouterState, steered: Tariff, path: int, lead: Array, ahead: Array, risks: Array, space: Array
) -> int:
    """One route for this lightpath that is disjoint from `lead`, keeps its rules and is within its reach."""
    graph, search, service, via = state.graph, state.search, service_of(path), via_of(state.rules, path)
    source, target, size = state.requests.source[service], state.requests.target[service], 0
    _ban(state, path, lead)
    if steered.reach < np.inf:
        ban = search.counters[BAN]
        request = RouteRequest(service, int(source), int(target), search.banned, ban, steered.regenerator, via)
        fares = Fares(graph, state.lanes, steered, risks, ahead)
        size = _search_within_reach(graph, state.reach, state.labels, request, fares, space)
    elif not len(via):
        size = cheapest_path(graph, state.lanes, steered, search, source, target, ahead, risks, space)
    if len(via) and not size:
        size = _through_via(state, steered, path, lead, space)
    return size


@step
def _through_via(state: RouterState, steered: Tariff, path: int, lead: Array, space: Array) -> int:
    """An early leg may force a later one far round, or cut it off. So each leg in turn goes first."""
    legs, trial, size, least = len(via_of(state.rules, path)) + 1, state.space[4], 0, np.inf
    for first in range(legs):
        hops, cost = _leg_by_leg(state, steered, path, lead, first, trial), 0.0
        for hop in range(hops):
            cost += hop_cost(state.graph, state.lanes, steered, trial[hop], lead[:0])
        if hops and cost < least:
            size, least = hops, cost
            for hop in range(hops):
                space[hop] = trial[hop]
    return size


@step
def _leg_by_leg(state: RouterState, steered: Tariff, path: int, lead: Array, first: int, space: Array) -> int:
    """The legs from the `first` on, and then those before it. Each goes round the nodes of all the others."""
    graph, search, via, none = state.graph, state.search, via_of(state.rules, path), lead[:0]
    source, target = state.requests.source[service_of(path)], state.requests.target[service_of(path)]
    size = later = 0
    for turn in range(len(via) + 1):
        leg = (first + turn) % (len(via) + 1)
        start, end = via[leg - 1] if leg else source, via[leg] if leg < len(via) else target
        later = later if leg else size
        _ban(state, path, lead)
        for at in range(size + len(via) + 2):
            stop = at - size
            node = (
                graph.head[space[at]]
                if stop < 0
                else via[stop]
                if stop < len(via)
                else (source, target)[stop - len(via)]
            )
            if node != start and node != end:
                mark_node(graph, node, search.banned, search.counters[BAN])
        hops = cheapest_path(graph, state.lanes, steered, search, start, end, search.no_estimate, none, space[size:])
        if not hops:
            return 0
        size += hops
    # Three reversals put the later legs behind the others.
    for begin, end in ((0, later), (later, size), (0, size)):
        for hop in range((end - begin) // 2):
            space[begin + hop], space[end - 1 - hop] = space[end - 1 - hop], space[begin + hop]
    return size


@step
def _fewest_regenerators(state: RouterState, service: int) -> int:
    """On any way between the service's ends."""
    if state.reach.km[service] == np.inf:
        return 0
    row = prospect_row(state.graph, state.reach, service, state.requests.target[service])
    return state.reach.prospects.regenerators[row, state.requests.source[service]]


@step
def _has_regenerators(state: RouterState, service: int, most: int) -> bool:
    """Whether the service has routes with no more than so many. Without a reach there is nothing to ask."""
    if state.reach.km[service] == np.inf:
        return True
    for path in paths_of(service):
        most -= regenerators_on(state.graph, state.reach, service, hops_of(state.tracks, path))
    return most >= 0 and state.best[0] < np.inf


@step
def _base_cost(state: RouterState, arcs: Array) -> float:
    total = 0.0
    for hop in range(len(arcs)):
        total += state.lanes.base[lane_of(state.graph, arcs[hop])]
    return total


@step
def _pair_with(state: RouterState, tariff: Tariff, steered: Tariff, path: int, lead: Array, ahead: Array) -> int:
    """Consider `lead` as this lightpath, with the cheapest other one that is disjoint from it."""
    graph, requests = state.graph, state.requests
    service, other, risks = service_of(path), partner(path), state.risks[:0]
    size = 0
    if requests.paired[service]:
        if is_backup(other) and requests.shared[service]:
            risks = state.risks[
                : list_callers(graph, state.lanes.groups, lead, requests.disjoint[service], tariff.width, state.risks)
            ]
        if requests.first_choice[other] < requests.first_choice[other + 1]:
            _ban(state, other, lead)
            size = _follow(state, steered, other, requests.first_choice[other], risks, state.space[3])
        else:
            size = _cheapest(state, steered, other, lead, ahead, risks, state.space[3])
        if not size:
            return UNDECIDED
    found = state.space[3, :size]
    working, protection = (lead, found) if is_backup(other) else (found, lead)
    return _consider(state, tariff, service, working, protection)


@step
def _follow(state: RouterState, tariff: Tariff, path: int, choice: int, risks: Array, space: Array) -> int:
    """A prescribed route, on the cheapest of any parallel links where it leaves them open."""
    graph, choices, search = state.graph, state.requests.choices, state.search
    size = choices.start[choice + 1] - choices.start[choice]
    for hop in range(size):
        given = space[hop] = choices.items[choices.start[choice] + hop]
        if state.requests.by_nodes[path]:
            tail, least = tail_of(graph, given), np.inf
            for at in range(graph.arcs_out.start[tail], graph.arcs_out.start[tail + 1]):
                arc = graph.arcs_out.items[at]
                is_parallel = graph.head[arc] == graph.head[given] and is_in_reach(graph, state.lanes, tariff, arc)
                if is_parallel and search.banned[link_of(arc)] != search.counters[BAN]:
                    cost = hop_cost(graph, state.lanes, tariff, arc, risks)
                    if cost < least:
                        space[hop], least = arc, cost
    return size


@step
def _consider(state: RouterState, tariff: Tariff, service: int, working: Array, protection: Array) -> int:
    """Store these routes if they keep every promise and are the cheapest so far."""
    graph, requests, search = state.graph, state.requests, state.search
    for path in paths_of(service):
        arcs, lead = (protection, working) if is_backup(path) else (working, working[:0])
        if len(arcs) and (is_backup(path) or has_rule(state.rules, service, STEERED)):
            _ban(state, path, lead)
            if not follows_rules(graph, arcs, via_of(state.rules, path), search.banned, search.counters[BAN]):
                return UNDECIDED
    cost, risks = 0.0, state.risks[:0]
    for path in paths_of(service):
        arcs = protection if is_backup(path) else working
        if len(arcs) > requests.max_hops[path] or path_km(graph, arcs) > requests.max_km[path]:
            return TOO_LONG
        if state.reach.km[service] < np.inf:
            regenerators = regenerators_on(graph, state.reach, service, arcs)
            if regenerators == BEYOND_REACH:
                return UNDECIDED
            cost += tariff.regenerator * regenerators
        if is_backup(path) and requests.shared[service]:
            risks = state.risks[
                : list_callers(
                    graph, state.lanes.groups, working, requests.disjoint[service], tariff.width, state.risks
                )
            ]
        for hop in range(len(arcs)):
            cost += hop_cost(graph, state.lanes, tariff, arcs[hop], risks)
    if cost < state.best[0]:
        state.best[0] = cost
        store(state.tracks, working_of(service), working)
        store(state.tracks, backup_of(service), protection)
    return FOUND
