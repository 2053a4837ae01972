"""Every route keeps its service's route rules. Kept services are not exempt: their rows state only rules that hold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wdm_algos.lengths import latency_limits, path_ms
from wdm_algos.model import Array, Disjoint, Plan, Routes
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.paths import KM_TOLERANCE

Risk = tuple[str, str]  # its kind, in words, and its id


class Breach(NamedTuple):
    """Two working paths of one diversity group that fail together."""

    group: str
    first: int
    second: int
    risk: Risk


def check_rules(plan: Plan, faults: Faults) -> None:
    ms, limit = path_ms(plan), latency_limits(plan.services, plan.options)
    faults.add(
        too_slow(plan),
        lambda path: f"{faults.path(path)} takes {ms[path]:g} ms, above its max_latency_ms of {limit[path >> 1]:g}",
    )
    missed = missed_via(plan)
    faults.add(
        list(missed), lambda at: f'{faults.path(2 * at)} does not pass node "{missed[at]}" in the order of its via'
    )
    used = used_avoid(plan)
    faults.add(list(used), lambda path: f'{faults.path(path)} uses "{used[path][0]}", which it is to avoid')
    found = list(breaches(plan))

    def together(number: int) -> str:
        group, first, second, (kind, name) = found[number]
        both = f"{faults.path(2 * first)} and {faults.path(2 * second)}"
        return f'{both} are in the diversity group "{group}", and both use {kind} "{name}"'

    faults.add(np.arange(len(found)), together)


def too_slow(plan: Routes) -> Array:
    """By lightpath. One of unknown length cannot be shown to keep a limit."""
    limit = np.repeat(latency_limits(plan.services, plan.options), 2)
    return (plan.paths.sizes > 0) & ~np.isnan(limit) & ~(path_ms(plan) <= limit * (1 + KM_TOLERANCE))


def missed_via(plan: Routes) -> dict[int, str]:
    """By service: the first node of its via that its working path does not pass in turn."""
    missed = {}
    for service, rule in plan.services.rules.items():
        if rule.via and (nodes := _nodes(plan, 2 * service)):
            ahead = iter(nodes)
            if (node := next((node for node in rule.via if node not in ahead), None)) is not None:
                missed[service] = node
    return missed


def used_avoid(plan: Routes) -> dict[int, list[str]]:
    """By lightpath: what it uses of the names that it is to avoid."""
    used = {}
    for service, rule in plan.services.rules.items():
        for path in (2 * service, 2 * service + 1) if rule.avoid else ():
            names = {name for _, name in _risks(plan, path, Disjoint.NODE_SRLG)}
            if wrong := [name for name in rule.avoid if name in names]:
                used[path] = wrong
    return used


def breaches(plan: Routes) -> Iterator[Breach]:
    """At most one for each member of a group, with a member before it."""
    demand = plan.services.demand.tolist()
    for name, group in plan.services.diversity_groups.items():
        # By risk and demand: a service that has it on the way, and one that ends there.
        passing: dict[Risk, dict[int, int]] = {}
        ending: dict[Risk, dict[int, int]] = {}
        for service in group.services:
            nodes, risks = _nodes(plan, 2 * service), _risks(plan, 2 * service, group.disjoint)
            ends = {("node", node) for node in nodes[:1] + nodes[-1:]}
            rivals = (
                Breach(name, other, service, risk)
                for risk in risks
                for users in ((passing,) if risk in ends else (passing, ending))
                for own, other in users.get(risk, {}).items()
                if own != demand[service]
            )
            if breach := next(rivals, None):
                yield breach
            for risk in risks:
                (ending if risk in ends else passing).setdefault(risk, {}).setdefault(demand[service], service)


def _nodes(plan: Routes, path: int) -> list[str]:
    network, arcs = plan.network, plan.paths.row(path)
    return [network.nodes[node].id for node in (*network.arc_tail[arcs[:1]], *network.arc_head[arcs])]


def _risks(plan: Routes, path: int, disjoint: int) -> list[Risk]:
    """Here the end nodes count too."""
    links = [plan.network.links[arc >> 1] for arc in plan.paths.row(path).tolist()]
    risks = [("link", link.id) for link in links]
    if disjoint & Disjoint.NODE:
        risks += [("node", node) for node in _nodes(plan, path)]
    if disjoint & Disjoint.SRLG:
        risks += [("shared-risk group", group) for link in links for group in link.srlg]
    return risks
