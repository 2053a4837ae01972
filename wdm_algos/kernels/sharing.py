"""Groups of backup hops that share a channel, which they may if no risk calls on two of them."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, kernel, step
from wdm_algos.jit.primitives import trailing_zeros
from wdm_algos.kernels.graph import Graph, list_risks
from wdm_algos.kernels.risk_classes import RiskClasses, risk_classes
from wdm_algos.model import Array, Ragged, Routes
from wdm_algos.model.risks import working_risks

WORD = 64
PACKING_ROUNDS = 60


class Groups(NamedTuple):
    """Each lane numbers its groups from 0. Sets of them are words of 64 bits.

    The members of a group have one width. A backup's *risks* here begin with the row of `called` for its width, which
    holds the groups of that width, and go on with the classes of risk that call on it.
    """

    called: Array  # [risk, lane, word]: the groups with a member that this risk calls on
    occupied: Array  # [lane, word]
    size: Array  # [lane, group]
    risk_class: Array  # see `RiskClasses`
    width_row: Array  # by width
    listed: Array  # by class: false between uses


def empty_groups(classes: RiskClasses, lanes: int, groups: int) -> Groups:
    """Room for `groups` on each lane."""
    words = -(-groups // WORD)
    return Groups(
        np.zeros((classes.rows, lanes, words), np.int64),
        np.zeros((lanes, words), np.int64),
        np.zeros((lanes, words * WORD), np.int32),
        classes.of_risk,
        classes.width_row,
        np.zeros(classes.size, bool),
    )


@step
def list_callers(graph: Graph, groups: Groups, working: Array, disjoint: int, width: int, space: Array) -> int:
    """List in `space` the risks of a shared backup of this working path, and return how many."""
    space[0], count = groups.width_row[width], 1
    end = 1 + list_risks(graph, working, disjoint, space[1:])
    if not len(groups.risk_class):
        return end
    for at in range(1, end):
        caller = groups.risk_class[space[at]]
        if not groups.listed[caller]:
            groups.listed[caller], space[count] = True, caller
            count += 1
    for at in range(1, count):
        groups.listed[space[at]] = False
    return count


@inline_step
def joinable(groups: Groups, lane: int, word: int, risks: Array) -> int:
    """The groups of this word that a backup with these risks may join."""
    allowed = groups.called[risks[0], lane, word]
    if allowed:
        for at in range(1, len(risks)):
            allowed &= ~groups.called[risks[at], lane, word]
    return allowed


@inline_step
def first_joinable(groups: Groups, lane: int, risks: Array) -> int:
    for word in range(groups.occupied.shape[1]):
        allowed = joinable(groups, lane, word, risks)
        if allowed:
            return word * WORD + trailing_zeros(allowed)
    return -1


@inline_step
def first_vacant(groups: Groups, lane: int) -> int:
    for word in range(groups.occupied.shape[1]):
        if ~groups.occupied[lane, word]:
            return word * WORD + trailing_zeros(~groups.occupied[lane, word])
    return -1


@inline_step
def change_group(groups: Groups, lane: int, group: int, risks: Array, change: int) -> bool:
    """A hop joins (+1) or leaves (-1) the group. True if that takes or frees a channel."""
    word, bit = group >> 6, 1 << (group & 63)
    value = bit if change > 0 else 0
    for at in range(1, len(risks)):
        groups.called[risks[at], lane, word] = groups.called[risks[at], lane, word] & ~bit | value
    groups.size[lane, group] += change
    if groups.size[lane, group] != (1 if change > 0 else 0):
        return False
    groups.occupied[lane, word] ^= bit
    groups.called[risks[0], lane, word] ^= bit
    return True


def pack_backups(routes: Routes) -> Array:
    """The group of each hop (-1 if it is not shared) in the tightest packing found, and never looser than the router's.

    Kept backups stay in the groups of their channels, which come first on their lanes.
    """
    group = np.full(len(routes.hop_path), -1, np.int32)
    hops = np.flatnonzero(routes.hop_shared)
    if not len(hops):
        return group
    services = routes.services
    service, lane = routes.hop_path[hops] >> 1, routes.hop_lane[hops].astype(np.int64)
    kept = services.kept[service]
    packed = np.full(len(hops), -1, np.int32) if routes.backup_group is None else routes.backup_group[hops]
    packed[kept] = kept_groups(routes)[hops[kept]]
    classes = risk_classes(routes)
    risks = classes.of_rows(working_risks(routes.network, routes.paths, services.disjoint), services.widths)
    on_lane = Ragged.from_pairs(lane, np.arange(len(hops)), int(lane.max()) + 1)
    groups = empty_groups(classes, 1, int(max(on_lane.sizes.max(), packed.max() + 1)))
    _pack_lanes(on_lane, risks.start[service], risks.start[service + 1], risks.items, kept, packed, groups)
    group[hops] = packed
    return group


def kept_groups(routes: Routes) -> Array:
    """For each kept backup hop the rank of its channel among those of such hops on its lane, and -1 for other hops."""
    services = routes.services
    kept = np.flatnonzero(services.kept[routes.hop_path >> 1])
    lit = services.installed.lit
    channels = np.stack([routes.hop_lane[kept], lit.fiber, lit.wavelength], axis=1)
    shared = routes.hop_shared[kept]
    group = np.full(len(routes.hop_path), -1, np.int32)
    if shared.any():
        distinct, number = np.unique(channels[shared], axis=0, return_inverse=True)
        group[kept[shared]] = number.reshape(-1) - np.searchsorted(distinct[:, 0], channels[shared, 0])
    return group


def lane_loads(routes: Routes, group: Array) -> Array:
    """How many channels each lane needs when its backups are grouped like this."""
    lanes = len(routes.network.links) * (2 if routes.options.directed else 1)
    shared, stride = group >= 0, int(group.max(initial=0)) + 1
    first = np.unique(routes.hop_lane[shared].astype(np.int64) * stride + group[shared], return_index=True)[1]
    hops = np.append(np.flatnonzero(~shared), np.flatnonzero(shared)[first])
    return np.bincount(routes.hop_lane[hops], routes.hop_slots[hops], lanes).astype(np.int64)


@kernel
def _pack_lanes(
    on_lane: Ragged, begin: Array, end: Array, risks: Array, kept: Array, best: Array, groups: Groups
) -> None:
    """Iterated greedy colouring (Culberson): first fit, group after group in a new order, never needs more groups.

    A hop is called on by `risks[begin[hop]:end[hop]]`.
    """
    most = groups.size.shape[1]
    group, order = np.empty(len(best), np.int32), np.empty(most, np.int32)
    first, following = np.empty(most, np.int32), np.empty(len(best), np.int32)
    calls, counted = np.zeros(len(groups.called), np.int32), np.full(len(groups.called), -1, np.int32)
    chance = 1
    for lane in range(len(on_lane.start) - 1):
        hops = on_lane.items[on_lane.start[lane] : on_lane.start[lane + 1]]
        floor, fewest, count = 0, 0, 0
        for hop in hops:
            group[hop] = best[hop]
            count = max(count, best[hop] + 1)
            fewest = max(fewest, best[hop] + 1 if best[hop] >= 0 else most + 1)
            for risk in risks[begin[hop] + 1 : end[hop]]:
                if counted[risk] != hop:
                    counted[risk] = hop
                    calls[risk] += 1
                    floor = max(floor, calls[risk])
        for hop in hops:
            for risk in risks[begin[hop] + 1 : end[hop]]:
                calls[risk] = 0
        if fewest > most:
            count = 0
        for _ in range(PACKING_ROUNDS):
            if fewest <= floor:
                break
            # Chain the hops of each group, and take the groups in a shuffled order.
            for at in range(max(count, 1)):
                chance = chance * 48271 % 2147483647
                first[at], order[at] = -1, order[chance % (at + 1)]
                order[chance % (at + 1)] = at
            for at in range(len(hops) - 1, -1, -1):
                hop = hops[at]
                if kept[hop]:
                    change_group(groups, 0, group[hop], risks[begin[hop] : end[hop]], 1)
                else:
                    chain = group[hop] if count else 0
                    following[hop], first[chain] = first[chain], hop
            for at in range(max(count, 1)):
                hop = first[order[at]]
                while hop >= 0:
                    own = risks[begin[hop] : end[hop]]
                    choice = first_joinable(groups, 0, own)
                    group[hop] = choice if choice >= 0 else first_vacant(groups, 0)
                    change_group(groups, 0, group[hop], own, 1)
                    hop = following[hop]
            count = 0
            for hop in hops:
                count = max(count, group[hop] + 1)
                change_group(groups, 0, group[hop], risks[begin[hop] : end[hop]], -1)
            if count < fewest:
                fewest = count
                for hop in hops:
                    best[hop] = group[hop]
