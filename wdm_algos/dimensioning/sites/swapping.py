"""A local search for few sites: drop the one that is missed least, and add one for whatever has waited longest.

Nodes that are kept from partners, and cuts without a site, grow heavier with every step. Sets of nodes are bits.

The weights follow NuMVC, a local search for vertex cover (Cai, Su, Luo and Sattar, 2013).
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.dimensioning.sites.zones import Zones
from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import count_bits, trailing_zeros
from wdm_algos.kernels.chance import random_bits
from wdm_algos.model import Array

WORD = 64
# The entries of `Swaps.counters`.
STEPS, MOST, WORK, LAST_ADDED, SIZE = range(5)
# A dropped site stays out for at least one step, and for up to this many more.
TENURE = 3


class Demands(NamedTuple):
    """What the sites must do."""

    near: Array  # [reach, node, word], like the next: see `Zones`
    needed: Array
    share: Array  # [reach, node]: 1 over its number of partners
    cuts: Array  # [cut, word]
    candidates: Array  # by node
    forced: Array


class Swaps(NamedTuple):
    """The state of the search, and its working space."""

    sites: Array  # bits, like the next
    best: Array
    node_weight: Array
    cut_weight: Array
    changed: Array  # by node: the step at which it was last added or dropped
    counters: Array
    chance: Array
    groups: Array  # [group, word]: the nodes that each group of connected sites serves
    apart: Array  # [row, word]: the partners that a node is kept from
    apart_node: Array
    spare: Array  # three sets
    change: Array  # by node: what adding it gains, or dropping it loses


def as_bits(sets: Array) -> Array:
    padded = np.pad(sets, [*[(0, 0)] * (sets.ndim - 1), (0, -sets.shape[-1] % WORD)])
    return np.ascontiguousarray(np.packbits(padded, axis=-1, bitorder="little")).view("<i8").astype(np.int64)


class SiteSwapper:
    def __init__(self, zones: list[Zones], candidates: Array, forced: Array, seed: int) -> None:
        self.nodes = nodes = len(candidates)
        near, needed = (np.array([each[part] for each in zones], bool).reshape(-1, nodes, nodes) for part in (0, 1))
        sites, share = as_bits(forced), 1 / np.maximum(needed.sum(axis=2), 1)
        rows = np.zeros((nodes + 1, len(sites)), np.int64)
        self.demands = Demands(as_bits(near), as_bits(needed), share, rows[:0], candidates, forced)
        self.swaps = Swaps(
            sites=sites,
            best=sites.copy(),
            node_weight=np.ones(nodes),
            cut_weight=np.ones(0),
            changed=np.full(nodes, -TENURE - 2),
            counters=np.array([0, 0, 0, -1, forced.sum()], np.int64),
            chance=np.array([seed], np.int64),
            groups=rows,
            apart=rows.copy(),
            apart_node=np.zeros(nodes, np.int64),
            spare=np.zeros((3, len(sites)), np.int64),
            change=np.zeros(nodes),
        )

    def search(self, cuts: list[Array], most: int, work: int) -> Array | None:
        """Go on for about so many nanoseconds. Return the fewest sites seen to do, if they were `most` or fewer."""
        if most < self.demands.forced.sum():
            return None
        weights = np.append(self.swaps.cut_weight, np.ones(len(cuts)))[: len(cuts)]
        self.swaps = self.swaps._replace(cut_weight=weights)
        self.swaps.counters[[MOST, WORK]] = most, work
        _search(self.demands._replace(cuts=as_bits(np.array(cuts, bool).reshape(-1, self.nodes))), self.swaps)
        if self.swaps.counters[MOST] == most:
            return None
        return np.unpackbits(self.swaps.best.astype("<i8").view(np.uint8), count=self.nodes, bitorder="little") > 0


@inline_step
def _has(sets: Array, row: int, node: int) -> bool:
    return sets[row, node // WORD] >> node % WORD & 1 == 1


@inline_step
def _is_site(swaps: Swaps, node: int) -> bool:
    return swaps.sites[node // WORD] >> node % WORD & 1 == 1


@inline_step
def _flip(swaps: Swaps, node: int) -> None:
    swaps.counters[SIZE] += -1 if _is_site(swaps, node) else 1
    swaps.sites[node // WORD] ^= 1 << node % WORD


@lean_kernel
def _search(demands: Demands, swaps: Swaps) -> None:
    counters = swaps.counters
    while counters[WORK] > 0:
        counters[STEPS] += 1
        if counters[SIZE] <= counters[MOST] and not _weigh_faults(demands, swaps):
            for word in range(len(swaps.sites)):
                swaps.best[word] = swaps.sites[word]
            counters[MOST] = counters[SIZE] - 1
        while counters[SIZE] >= counters[MOST] and _drop(demands, swaps):
            pass
        if counters[SIZE] > counters[MOST]:
            return
        if counters[SIZE] < counters[MOST]:
            _add(demands, swaps)
        counters[WORK] -= 100 + 3 * len(swaps.change) + 3 * demands.cuts.size


@step
def _find_groups(demands: Demands, swaps: Swaps, reach: int) -> int:
    """Fill `swaps.groups`, the largest first, and return their number."""
    groups, spare, words, count, largest = swaps.groups, swaps.spare, len(swaps.sites), 0, 0
    for word in range(words):
        spare[0, word] = swaps.sites[word]
    for first in range(words):
        while spare[0, first]:
            for word in range(words):
                groups[count, word] = 0
            groups[count, first], word = spare[0, first] & -spare[0, first], 0
            while word < words:
                fresh = groups[count, word] & spare[0, word]
                if fresh:
                    site = word * WORD + trailing_zeros(fresh)
                    spare[0, word] ^= fresh & -fresh
                    for other in range(words):
                        groups[count, other] |= demands.near[reach, site, other]
                    word = 0
                else:
                    word += 1
            size = 0
            for word in range(words):
                size += count_bits(groups[count, word])
            if size > largest:
                largest = size
                for word in range(words):
                    groups[0, word], groups[count, word] = groups[count, word], groups[0, word]
            count += 1
    swaps.counters[WORK] -= swaps.counters[SIZE] * (8 + 2 * words)
    return count


@step
def _list_apart(demands: Demands, swaps: Swaps, reach: int, groups: int, enough: float) -> tuple[int, float]:
    """Fill `swaps.apart` until its weight passes `enough`. Two nodes of the largest group are never apart."""
    words, nodes, rows, weight = len(swaps.sites), len(swaps.change), 0, 0.0
    for outer in range(words):
        outside = ~swaps.groups[0, outer] if groups else -1
        while outside and weight <= enough:
            node = outer * WORD + trailing_zeros(outside)
            if node >= nodes:
                break
            outside &= outside - 1
            for word in range(words):
                swaps.apart[rows, word] = demands.needed[reach, node, word]
            for group in range(1, groups):
                if _has(swaps.groups, group, node):
                    for word in range(words):
                        swaps.apart[rows, word] &= ~swaps.groups[group, word]
            partners = 0
            for word in range(words):
                partners += count_bits(swaps.apart[rows, word])
            weight += partners * demands.share[reach, node] * swaps.node_weight[node]
            swaps.apart_node[rows] = node
            rows += partners > 0
            swaps.counters[WORK] -= 8 + groups + 2 * words
    return rows, weight


@inline_step
def _hits(demands: Demands, swaps: Swaps, cut: int) -> int:
    hits = 0
    for word in range(len(swaps.sites)):
        hits += count_bits(demands.cuts[cut, word] & swaps.sites[word])
    return hits


@step
def _weigh_faults(demands: Demands, swaps: Swaps) -> int:
    """Add to the weight of all that the sites fail, and return how much that is."""
    faults = 0
    for reach in range(len(demands.near)):
        rows = _list_apart(demands, swaps, reach, _find_groups(demands, swaps, reach), np.inf)[0]
        for row in range(rows):
            swaps.node_weight[swaps.apart_node[row]] += 1
        faults += rows
    for cut in range(len(demands.cuts)):
        if not _hits(demands, swaps, cut):
            swaps.cut_weight[cut] += 1
            faults += 1
    return faults


@step
def _credit(demands: Demands, swaps: Swaps, hits: int) -> None:
    """Start `swaps.change` from the cuts with that many sites: 0 for adding one, and 1 for dropping one."""
    for node in range(len(swaps.change)):
        swaps.change[node] = 0.0
    for cut in range(len(demands.cuts)):
        if _hits(demands, swaps, cut) == hits:
            for word in range(len(swaps.sites)):
                members = demands.cuts[cut, word] & (swaps.sites[word] if hits else -1)
                while members:
                    swaps.change[word * WORD + trailing_zeros(members)] += swaps.cut_weight[cut]
                    members &= members - 1


@step
def _drop(demands: Demands, swaps: Swaps) -> bool:
    """False if every site is forced."""
    _credit(demands, swaps, 1)
    chosen, least = -1, np.inf
    for node in range(len(swaps.change)):
        if not _is_site(swaps, node) or demands.forced[node]:
            continue
        loss = swaps.change[node] + 1e18 * (node == swaps.counters[LAST_ADDED])
        _flip(swaps, node)
        if loss <= least:
            for reach in range(len(demands.near)):
                loss += _list_apart(demands, swaps, reach, _find_groups(demands, swaps, reach), least - loss)[1]
        _flip(swaps, node)
        if loss < least or (loss == least and swaps.changed[node] < swaps.changed[chosen]):
            chosen, least = node, loss
    if chosen >= 0:
        _flip(swaps, chosen)
        swaps.changed[chosen] = swaps.counters[STEPS]
    return chosen >= 0


@step
def _add(demands: Demands, swaps: Swaps) -> None:
    """Choose among the nodes that could mend one fault, drawn at random. They are held in `swaps.spare[2]`."""
    _credit(demands, swaps, 0)
    words, spare, faults = len(swaps.sites), swaps.spare, 0
    for cut in range(len(demands.cuts)):
        if not _hits(demands, swaps, cut):
            faults += 1
            if random_bits(swaps.chance) % faults == 0:
                for word in range(words):
                    spare[2, word] = demands.cuts[cut, word]
    for reach in range(len(demands.near)):
        groups = _find_groups(demands, swaps, reach)
        rows = _list_apart(demands, swaps, reach, groups, np.inf)[0]
        faults += rows
        row = random_bits(swaps.chance) % max(faults, 1)
        if row < rows:
            _serve_with(demands, swaps, reach, groups, swaps.apart_node[row])
            for word in range(words):
                spare[2, word] = spare[1, word]
        is_last = reach == len(demands.near) - 1
        if rows:
            for node in range(len(swaps.change)):
                if demands.candidates[node] and (_has(spare, 2, node) or not is_last):
                    swaps.change[node] += _gain(demands, swaps, reach, groups, rows, node)
    chosen, most, free_since = -1, -np.inf, swaps.counters[STEPS] - random_bits(swaps.chance) % (TENURE + 1)
    if faults:
        for node in range(len(swaps.change)):
            if _has(spare, 2, node) and demands.candidates[node] and not _is_site(swaps, node):
                gain = swaps.change[node] - 1e18 * (swaps.changed[node] >= free_since)
                if gain > most or (gain == most and swaps.changed[node] < swaps.changed[chosen]):
                    chosen, most = node, gain
    if chosen >= 0:
        _flip(swaps, chosen)
        swaps.changed[chosen], swaps.counters[LAST_ADDED] = swaps.counters[STEPS], chosen


@inline_step
def _serve_with(demands: Demands, swaps: Swaps, reach: int, groups: int, node: int) -> None:
    """Write into `swaps.spare[1]` what the node's group would serve, were it a site."""
    words = len(swaps.sites)
    for word in range(words):
        swaps.spare[1, word] = demands.near[reach, node, word]
    for group in range(groups):
        if _has(swaps.groups, group, node):
            for word in range(words):
                swaps.spare[1, word] |= swaps.groups[group, word]


@inline_step
def _gain(demands: Demands, swaps: Swaps, reach: int, groups: int, rows: int, node: int) -> float:
    _serve_with(demands, swaps, reach, groups, node)
    gain, words = 0.0, len(swaps.sites)
    for row in range(rows):
        waiting = swaps.apart_node[row]
        if _has(swaps.spare, 1, waiting):
            partners = 0
            for word in range(words):
                partners += count_bits(swaps.apart[row, word] & swaps.spare[1, word])
            gain += partners * demands.share[reach, waiting] * swaps.node_weight[waiting]
    swaps.counters[WORK] -= 10 + 2 * groups + 2 * words + rows * (2 + words // 4)
    return gain
