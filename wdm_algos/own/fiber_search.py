"""Fibers for the hops of a lane on which the quick choice found none, though it may have room.

That happens where blocks must fit between kept ones, or shared backups fit only in certain groups. Both are a colouring
of the hops' conflicts, with the fibers as colours.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Plan
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.risks import working_risks

MOST_STEPS = 20_000  # for one run of overlapping blocks


class Block(NamedTuple):
    first: int
    last: int
    risks: frozenset[int] | None  # of a backup that may share
    fibers: list[int]  # those that it may take, from 0

    def excludes(self, other: "Block") -> bool:
        """For two that overlap."""
        return self.risks is None or other.risks is None or self[:2] != other[:2] or bool(self.risks & other.risks)


def with_all_fibers(plan: Plan) -> tuple[Plan, Array]:
    """The plan with a fiber for each hop, or else the hops of a run of overlapping blocks for which none were found."""
    lacking = (plan.fiber < 1) | (plan.fiber > fiber_counts(plan.network)[plan.paths.items >> 1])
    if not lacking.any():
        return plan, np.flatnonzero(lacking)
    risks = working_risks(plan.network, plan.paths, plan.services.disjoint)
    kept, fiber = plan.services.with_routes(plan.paths).installed.fiber, plan.fiber.copy()

    def block(hop: int) -> Block:
        first, last = int(plan.wavelength[hop]), int(plan.wavelength[hop] + plan.hop_slots[hop] - 1)
        offering = [
            at for at, top in enumerate(plan.network.links[plan.paths.items[hop] >> 1].wavelengths) if last <= top
        ]
        own = frozenset(risks.row(plan.hop_path[hop] >> 1).tolist()) if plan.hop_shared[hop] else None
        return Block(first, last, own, [int(kept[hop]) - 1] if kept[hop] else offering)

    for lane in np.unique(plan.hop_lane[lacking]).tolist():
        for hops in (hops for hops in _overlapping(plan, lane) if lacking[hops].any()):
            if (found := fibers_for(list(map(block, hops.tolist())))) is None:
                return plan, hops
            fiber[hops] = found + 1
    return replace(plan, fiber=fiber), np.zeros(0, np.int64)


def _overlapping(plan: Plan, lane: int) -> Iterator[Array]:
    hops = np.flatnonzero(plan.hop_lane == lane)
    hops = hops[np.argsort(plan.wavelength[hops], kind="stable")]
    ends = np.maximum.accumulate(plan.wavelength[hops] + plan.hop_slots[hops])
    return map(np.sort, np.split(hops, np.flatnonzero(plan.wavelength[hops[1:]] >= ends[:-1]) + 1))


def fibers_for(blocks: list[Block]) -> Array | None:
    """First fit in their order, which is how most functions will have placed them, and otherwise backtracking."""
    rivals = _rivals(blocks)
    closed = np.ones((len(blocks), 1 + max(fiber for each in blocks for fiber in each.fibers)), np.int32)
    for at, each in enumerate(blocks):
        closed[at, each.fibers] = 0
    found = _first_fit(rivals, closed.copy())
    return _backtrack(rivals, closed) if found is None else found


def _rivals(blocks: list[Block]) -> list[list[int]]:
    rivals: list[list[int]] = [[] for _ in blocks]
    reaching: list[int] = []
    for at in sorted(range(len(blocks)), key=lambda at: blocks[at].first):
        reaching = [other for other in reaching if blocks[other].last >= blocks[at].first]
        for other in (other for other in reaching if blocks[at].excludes(blocks[other])):
            rivals[at].append(other)
            rivals[other].append(at)
        reaching.append(at)
    return rivals


def _first_fit(rivals: list[list[int]], closed: Array) -> Array | None:
    """`closed[block, fiber]` counts the reasons against that choice. Blocks that never had a choice come first."""
    fiber = np.zeros(len(rivals), np.int32)
    for block in np.argsort((closed == 0).sum(axis=1) > 1, kind="stable"):
        fiber[block] = closed[block].argmin()
        if closed[block, fiber[block]]:
            return None
        closed[rivals[block], fiber[block]] += 1
    return fiber


def _backtrack(rivals: list[list[int]], closed: Array) -> Array | None:
    """Next is the block with the fewest fibers left, as in Brélaz's DSATUR."""
    fiber = np.full(len(rivals), -1, np.int32)
    trail: list[tuple[int, list[int]]] = []  # each block in turn, with the fibers that it has yet to try
    for _ in range(MOST_STEPS):
        if not len(waiting := np.flatnonzero(fiber < 0)):
            return fiber
        block = int(waiting[(closed[waiting] == 0).sum(axis=1).argmin()])
        # Fibers that are open to the same blocks are alike, so one of them is tried.
        choices = {(closed[waiting, each] == 0).tobytes(): int(each) for each in np.flatnonzero(closed[block] == 0)}
        untried = list(choices.values())
        while not untried:
            if not trail:
                return None
            block, untried = trail.pop()
            closed[rivals[block], fiber[block]] -= 1
            fiber[block] = -1
        fiber[block] = untried.pop(0)
        closed[rivals[block], fiber[block]] += 1
        trail.append((block, untried))
    return None
