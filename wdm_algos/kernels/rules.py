"""Route rules as flat arrays, and the links that they close to a lightpath.

A search closes those links before it looks for a route. Every route that it holds counts, whether or not its service is
carried at that moment. So the routes of a diversity group are apart at all times, and any of them can be carried.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, lean_kernel, step, view_step
from wdm_algos.kernels.graph import BY_NODE, Graph, flat_graph, mark_conflicts, mark_node, tail_of
from wdm_algos.kernels.numbering import is_backup, link_of, service_of, working_of
from wdm_algos.model import Array, Network, Ragged, RouteRule, Services

# The bits of `Rules.kind`.
STEERED, FIXED_ROLES, IN_GROUPS = 1, 2, 4


class Rules(NamedTuple):
    """Where no service has a rule, every array is empty."""

    kind: Array  # by service. Clearing `IN_GROUPS` frees it and its rivals of each other
    barred: Ragged  # by lightpath: the links that it may never use
    via: Ragged  # by service, without its own ends
    groups: Ragged  # by service
    members: Ragged  # by group
    group_disjoint: Array
    service: Array  # [service, column]: its demand, source and target


class HeldRoutes(NamedTuple):
    """Lightpath p has the arcs `arc[start[p] : start[p] + size[p]]`."""

    start: Array
    size: Array
    arc: Array


def flat_rules(network: Network, services: Services) -> Rules:
    steered = np.flatnonzero(services.is_steered).tolist()
    count, groups = len(services) * bool(steered), services.diversity_groups
    barred: dict[int, Iterable[int]] = {}
    via: dict[int, Iterable[int]] = {}
    if steered:
        nodes, named = {node.id: number for number, node in enumerate(network.nodes)}, _links_by_name(network)
    for service in steered:
        rule, source, target = services.rules[service], services.source[service], services.target[service]
        avoided = {link for name in rule.avoid for link in named.get(name, ())}
        stops = [nodes.get(name, -1) for name in rule.via]
        stops = stops[stops[:1] == [source] : len(stops) - (stops[-1:] == [target])]
        if {source, target, -1}.intersection(stops) or len(set(stops)) < len(stops):  # no route can pass these
            stops, avoided = [], set((network.arcs_out.row(source) >> 1).tolist())
        via[service] = stops
        barred[2 * service] = avoided.union(rule.barred_links)
        barred[2 * service + 1] = avoided.union(rule.barred_backup_links)
    members = Ragged.from_lists(group.services for group in groups.values())
    kind = services.is_steered * STEERED + services.has_fixed_roles * FIXED_ROLES + services.is_grouped * IN_GROUPS
    columns = (services.demand, services.source, services.target) if steered else (np.zeros(0),) * 3
    return Rules(
        kind[:count].astype(np.int8),
        _sparse(barred, 2 * count),
        _sparse(via, count),
        Ragged.from_pairs(members.items, members.item_rows, count),
        members,
        np.array([group.disjoint for group in groups.values()], np.int8),
        np.stack(columns, axis=1).astype(np.int32),
    )


def apart_from_rivals(network: Network, services: Services, paths: Ragged, chosen: Array) -> Services:
    """The chosen services, out of their groups. They are barred instead from what their rivals' `paths` close."""
    graph, rules = flat_graph(network, False), flat_rules(network, services)
    held, part = HeldRoutes(paths.start[:-1], paths.sizes.astype(np.int32), paths.items), services.take(chosen)
    alone: dict[int, RouteRule] = {}
    for new in np.flatnonzero(part.is_grouped).tolist():
        links = np.flatnonzero(barred_links(graph, rules, held, 2 * int(chosen[new])))
        alone[new] = replace(part.rules[new], groups=(), barred_links=tuple(links.tolist()))
    return replace(part, rules={**part.rules, **alone})


def barred_links(graph: Graph, rules: Rules, held: HeldRoutes, path: int) -> Array:
    """For Python: whether `bar_links` closes each link."""
    marks = np.zeros(len(graph.km), np.int64)
    if len(rules.kind) and rules.kind[path >> 1]:
        _mark_barred(graph, rules, held, path, marks)
    return marks > 0


def _links_by_name(network: Network) -> dict[str, list[int]]:
    named: dict[str, list[int]] = {}
    for number, link in enumerate(network.links):
        for name in (link.id, network.nodes[link.source].id, network.nodes[link.target].id, *link.srlg):
            named.setdefault(name, []).append(number)
    return named


def _sparse(rows: dict[int, Iterable[int]], count: int) -> Ragged:
    filled = Ragged.from_lists(list(row) for row in rows.values())
    return Ragged.from_pairs(np.array(list(rows), np.int64)[filled.item_rows], filled.items, count)


@lean_kernel
def _mark_barred(graph: Graph, rules: Rules, held: HeldRoutes, path: int, marks: Array) -> None:
    bar_links(graph, rules, held, path, marks, 1)


@inline_step
def has_rule(rules: Rules, service: int, kind: int) -> bool:
    return len(rules.kind) > 0 and rules.kind[service] & kind > 0


@view_step
def via_of(rules: Rules, path: int) -> Array:
    first = last = 0
    if len(rules.via.items) and not is_backup(path):
        first, last = rules.via.start[service_of(path)], rules.via.start[service_of(path) + 1]
    return rules.via.items[first:last]


@step
def bar_links(graph: Graph, rules: Rules, held: HeldRoutes, path: int, marks: Array, mark: int) -> None:
    """Give `mark` to every link that this lightpath of a steered service may not use."""
    service = service_of(path)
    for at in range(rules.barred.start[path], rules.barred.start[path + 1]):
        marks[rules.barred.items[at]] = mark
    if is_backup(path) or not rules.kind[service] & IN_GROUPS:
        return
    for at in range(rules.groups.start[service], rules.groups.start[service + 1]):
        group = rules.groups.items[at]
        disjoint = rules.group_disjoint[group]
        for place in range(rules.members.start[group], rules.members.start[group + 1]):
            rival = rules.members.items[place]
            first, size = held.start[working_of(rival)], held.size[working_of(rival)]
            if size and rules.kind[rival] & IN_GROUPS and rules.service[rival, 0] != rules.service[service, 0]:
                mark_conflicts(graph, held.arc[first : first + size], disjoint, marks, mark)
                for side in range(1, 3):
                    end = rules.service[rival, side]
                    if disjoint & BY_NODE and end != rules.service[service, 1] and end != rules.service[service, 2]:
                        mark_node(graph, end, marks, mark)


@step
def follows_rules(graph: Graph, arcs: Array, via: Array, marks: Array, mark: int) -> bool:
    """Whether the route passes these nodes in turn, and uses no marked link."""
    passed = 0
    for hop in range(len(arcs)):
        if marks[link_of(arcs[hop])] == mark:
            return False
        if passed < len(via) and tail_of(graph, arcs[hop]) == via[passed]:
            passed += 1
    return passed == len(via)
