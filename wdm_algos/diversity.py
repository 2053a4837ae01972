"""Diversity groups, settled once for all services, so that a search may then plan any part of them."""

from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from wdm_algos.model import Services
from wdm_algos.model.rules import NO_RULE

PAIR_MARK = "~"  # between the ids of two demands, it names their group


def with_settled_groups(services: Services) -> Services:
    """Each `diverse_from` has become a group, and each group has its `disjoint`. Settling twice changes nothing."""
    if any(rule.diverse_from for rule in services.rules.values()):
        services = _with_pair_groups(services)
    if not services.rules:
        return services
    return replace(services, group_disjoint={name: own.disjoint for name, own in services.diversity_groups.items()})


def _with_pair_groups(services: Services) -> Services:
    members, named = _demands_by_name(services)
    rules, taken = dict(services.rules), set(services.diversity_groups)
    pairs: dict[tuple[str, str], None] = {}
    for service, rule in services.rules.items():
        own = services.demand_ids[service]
        for name in rule.diverse_from:
            if name not in named:
                close = get_close_matches(name[:200], list(named)[:20_000], 1, 0.7)
                cure = f'Did you mean "{close[0]}"?' if close else "Give the id of another row, or of a lit service."
                raise services.error(service, f'diverse_from names "{name[:80]}", but no demand has that id', cure)
            if own in named[name]:
                cure = "Give the id of another demand, or give each of them the same diversity_group."
                raise services.error(service, f'diverse_from names "{name}", which is its own demand', cure)
            pairs |= dict.fromkeys((min(own, other), max(own, other)) for other in named[name])
        rules[service] = replace(rule, diverse_from=())
    joined: dict[int, list[str]] = defaultdict(list)
    for pair in pairs:
        group = PAIR_MARK.join(pair)
        # A kept plan may have made this very group.
        while group in taken and not _holds_only(services, group, pair):
            group += PAIR_MARK
        taken.add(group)
        for service in (*members[pair[0]], *members[pair[1]]):
            joined[service].append(group)
    for service, groups in joined.items():
        rule = rules.get(service, NO_RULE)
        rules[service] = replace(rule, groups=tuple(dict.fromkeys((*rule.groups, *groups))))
    return replace(services, rules=rules)


def _holds_only(services: Services, group: str, pair: tuple[str, str]) -> bool:
    known = services.diversity_groups.get(group)
    return known is not None and all(services.demand_ids[service] in pair for service in known.services)


def _demands_by_name(services: Services) -> tuple[dict[str, list[int]], dict[str, list[str]]]:
    """The services of each demand, and the demands that a name means: by their id, a service's, or their row's."""
    members: dict[str, list[int]] = defaultdict(list)
    for service, demand in enumerate(services.demand_ids):
        members[demand].append(service)
    named: dict[str, list[str]] = defaultdict(list)
    for demand in members:
        if (row := demand.rpartition("#"))[0] and row[2].isdigit():
            named[row[0]].append(demand)
    for service, client in services.clients.items():
        if (demand := services.demand_ids[service]).rpartition("#")[0] != client.demand_id:
            named[client.demand_id].append(demand)
    named |= {name: [demand] for name, demand in zip(services.ids, services.demand_ids, strict=True)}
    # A kept client may have the very id of its row, whose count has grown since.
    rows: dict[str, list[str]] = defaultdict(list)
    for service, client in services.clients.items():
        rows[client.demand_id].append(services.demand_ids[service])
    return members, dict(named) | {demand: [demand] for demand in members} | rows


def lone_groups(services: Services) -> list[str]:
    """Those that keep nothing apart, because they have one demand only. Kept services may have lost their rivals."""
    kept = services.kept | services.is_kept_client
    return [
        name
        for name, group in services.diversity_groups.items()
        if len(np.unique(services.demand[group.services])) == 1 and not kept[group.services].any()
    ]
