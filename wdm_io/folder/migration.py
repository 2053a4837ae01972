"""Two plans in common terms, for ordering the steps between them. Their grids, links and services may all differ."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from wdm_algos.migration.step_order import Lightpath, Migration
from wdm_algos.model import PROTECTION, Array, Plan, Protection, Ragged, Status
from wdm_algos.model.bands import frequency_thz
from wdm_algos.model.ragged import spans
from wdm_algos.model.risks import working_risks
from wdm_algos.model.services import lightpaths_of
from wdm_io.folder.diff import common_numbers, mode_names, moved_paths


def migration_between(old: Plan, new: Plan) -> tuple[Migration, Array, Array]:
    """With it, the number that each of its lightpaths has in the old and in the new plan, or -1."""
    numbers = common_numbers(old.services.ids, new.services.ids)
    before, after = np.full((2, max(each.max(initial=-1) for each in numbers) + 1), -1)
    for plan, common, own in zip((old, new), numbers, (before, after), strict=True):
        carried = np.flatnonzero(plan.status != Status.BLOCKED)
        own[common[carried]] = carried
    was, now = _paths(old, before), _paths(new, after)
    changed = (was >= 0) != (now >= 0)
    both = np.flatnonzero((before >= 0) & (after >= 0))
    changed[lightpaths_of(both)] = _differs(old, new, before[both], after[both])
    changed &= (was >= 0) | (now >= 0)
    shared = [_is_shared(old, was), _is_shared(new, now)]
    # The channels of the other lightpaths are the same before and after, so nobody else takes them.
    channels = _channels((old, new), [np.where(changed | shared[0], paths, -1) for paths in (was, now)])
    old_paths, new_paths = [
        [Lightpath(frozenset(own), shares) if path >= 0 else None for own, shares, path in zip(*side, strict=True)]
        for side in zip(channels, (each.tolist() for each in shared), (was.tolist(), now.tolist()), strict=True)
    ]
    sharing = (shared[0] | shared[1])[PROTECTION::2]
    old_risks, new_risks = _risks((old, new), [np.where(sharing, own, -1) for own in (before, after)])
    changes, successors = set(np.flatnonzero(changed).tolist()), _successors(old, new, before, after)
    return Migration(old_paths, new_paths, changes, old_risks, new_risks, successors), was, now


def _paths(plan: Plan, services: Array) -> Array:
    paths = lightpaths_of(services).clip(-1)
    return np.where(np.append(plan.paths.sizes, 0)[paths] > 0, paths, -1)


def _is_shared(plan: Plan, paths: Array) -> Array:
    return np.append(plan.services.protection == Protection.SHARED, False)[paths >> 1] & (paths & 1 == PROTECTION)


def _differs(old: Plan, new: Plan, before: Array, after: Array) -> Array:
    """For each lightpath of these services."""
    rerouted, retuned = moved_paths(old, new, before, after)
    was, now = (np.array(mode_names(plan), object)[own] for plan, own in ((old, before), (new, after)))
    # Nothing is done to a kept service whose mode has only become known.
    other_mode = (was != now) & ~(new.services.kept[after] & ~old.services.has_mode[before])
    other_sharing = _is_shared(old, lightpaths_of(before)) != _is_shared(new, lightpaths_of(after))
    return (
        rerouted | retuned | np.repeat(other_mode, 2) | other_sharing | (old.options.directed != new.options.directed)
    )


def _channels(plans: tuple[Plan, Plan], chosen: list[Array]) -> list[list[list[int]]]:
    """By plan, numbers for each `chosen` lightpath that it has in common with just those that it overlaps.

    Of two blocks that overlap, one holds the other's lower edge. So they number the lower edges on each fiber.
    """
    links = common_numbers(*([link.id for link in plan.network.links] for plan in plans))
    nodes = common_numbers(*([node.id for node in plan.network.nodes] for plan in plans))
    count, parts = len(chosen[0]), []
    for side, (plan, paths, link, node) in enumerate(zip(plans, chosen, links, nodes, strict=True)):
        rows = np.flatnonzero(paths >= 0)
        hop, row = plan.paths.positions(paths[rows]), side * count + np.repeat(rows, plan.paths.sizes[paths[rows]])
        arc, slots = plan.paths.items[hop], plan.hop_slots[hop]
        centre, half = 1e6 * frequency_thz(plan.options, plan.wavelength[hop], slots), 500 * plan.options.spacing_ghz
        low, high = ((centre + sign * half * slots).round(3) for sign in (-1, 1))  # in MHz
        ways: list[Array | bool] = [node[plan.network.arc_tail[arc]] < node[plan.network.arc_head[arc]]]
        if not plan.options.directed:
            ways = [False, True] if plans[1 - side].options.directed else [False]
        parts += [(row, (2 * link[arc >> 1].astype(np.int64) + way) << 32 | plan.fiber[hop], low, high) for way in ways]
    row, fiber, low, high = map(np.concatenate, zip(*parts, strict=True))
    edges, ranks = np.unique([low, high], return_inverse=True)
    keys = np.unique(fiber, return_inverse=True)[1] * len(edges) + ranks.reshape(2, -1)
    first, end = np.searchsorted(np.unique(keys[0]), keys)
    held = _lists(Ragged.from_pairs(np.repeat(row, end - first), spans(first, end - first), 2 * count))
    return [held[:count], held[count:]]


def _risks(plans: tuple[Plan, Plan], chosen: list[Array]) -> list[list[int]]:
    """For each plan and each of its `chosen` services, the risks of the working path as bits."""
    names = [
        [*(("link", each.id) for each in network.links), *(("node", each.id) for each in network.nodes)]
        + [("group", name) for name in network.srlg_names]
        for network in (plan.network for plan in plans)
    ]
    bits = []
    for plan, services, common in zip(plans, chosen, common_numbers(*names), strict=True):
        risks = (
            working_risks(plan.network, plan.paths, plan.services.disjoint)
            .plus(Ragged.empty(1))
            .take(np.where(services < 0, len(plan.services), services))
        )
        bits.append([sum(1 << risk for risk in row) for row in _lists(risks._replace(items=common[risks.items]))])
    return bits


def _lists(rows: Ragged) -> list[list[int]]:
    items = rows.items.tolist()
    return [items[start:end] for start, end in pairwise(rows.start.tolist())]


def _successors(old: Plan, new: Plan, before: Array, after: Array) -> dict[int, list[int]]:
    """A service that goes is missed if its demand falls short. Otherwise that demand's new services take its place."""
    going, coming = defaultdict(list), defaultdict(list)
    for service in np.flatnonzero((before >= 0) & (after < 0)).tolist():
        going[old.services.demand_ids[before[service]]].append(service)
    for service in np.flatnonzero((before < 0) & (after >= 0)).tolist():
        coming[new.services.demand_ids[after[service]]].append(service)
    blocked = np.flatnonzero(new.status == Status.BLOCKED).tolist()
    lost, short = ({names[each] for each in blocked} for names in (new.services.ids, new.services.demand_ids))
    return {
        service: coming[demand][number % max(len(coming[demand]), 1) :: len(services)]
        for demand, services in going.items()
        for number, service in enumerate(services)
        if demand not in short and old.services.ids[before[service]] not in lost
    }
