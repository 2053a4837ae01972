"""Which shared backups on one wavelength of a link also take one fiber. That is a colouring of their conflicts."""

from collections import Counter, defaultdict
from itertools import count

import numpy as np

from wdm_algos.model import Array, Routes
from wdm_algos.model.risks import working_risks

# For the backups on one wavelength of one link, where first fit needs more fibers than there are.
MOST_STEPS = 20_000


def backup_groups(routes: Routes, wavelength: Array, capacity: Array) -> Array:
    """The `group` of `make_plan`, for wavelengths from 1. Backups share wherever they may."""
    group = np.full(len(wavelength), -1, np.int32)
    if not routes.hop_shared.any():
        return group
    rows = working_risks(routes.network, routes.paths, routes.services.disjoint)
    kept_fiber = routes.services.with_routes(routes.paths).installed.fiber
    cells = defaultdict(list)
    hops = np.flatnonzero(routes.hop_shared)
    blocks = np.column_stack([routes.hop_lane, wavelength, routes.hop_slots])[hops].tolist()
    for hop, block in zip(hops.tolist(), blocks, strict=True):
        cells[tuple(block)].append(hop)

    def packing(hops: list[int]) -> _Packing:
        risks = [frozenset(rows.row(service).tolist()) for service in routes.hop_path[hops] >> 1]
        return _Packing(risks, kept_fiber[hops].tolist())

    for members in cells.values():
        group[members] = packing(members).first_fit()
    excess = slot_loads(routes, wavelength, group, capacity.shape) - capacity
    for (lane, first, width), members in cells.items():
        slots = excess[lane, first - 1 : first - 1 + width]
        while slots.max() > 0 and (fewer := packing(members).within(int(group[members].max()))):
            slots -= group[members].max() - max(fewer)
            group[members] = fewer
    return group


def slot_loads(routes: Routes, wavelength: Array, group: Array, shape: tuple[int, ...]) -> Array:
    """`loads[lane, w]`: how many fibers the lane needs on wavelength `w + 1`."""
    unit = np.where(group < 0, -1 - np.arange(len(group)), group)
    blocks = np.column_stack([routes.hop_lane, wavelength, routes.hop_slots, unit])
    lane, first, width, _ = np.concatenate([blocks[group < 0], np.unique(blocks[group >= 0], axis=0)]).T
    change = np.zeros((shape[0], shape[1] + 1), np.int32)
    np.add.at(change, (lane, first - 1), 1)
    np.subtract.at(change, (lane, first - 1 + width), 1)
    return np.cumsum(change, axis=1, dtype=np.int32)[:, :-1]


class _Packing:
    """Backups by their risks, and their groups from 0. Those that are kept on one fiber are one group."""

    def __init__(self, risks: list[frozenset[int]], kept_fiber: list[int]) -> None:
        fibers = sorted(set(kept_fiber) - {0})
        self.risks, self.group = risks, [fibers.index(fiber) if fiber else -1 for fiber in kept_fiber]
        self.called: defaultdict[int, set[int]] = defaultdict(set)  # by group: the risks of its members
        for group, own in zip(self.group, risks, strict=True):
            if group >= 0:
                self.called[group] |= own
        self.open = [backup for backup, group in enumerate(self.group) if group < 0]

    def first_fit(self) -> list[int]:
        for backup in self.open:
            self.group[backup] = next(group for group in count() if self.called[group].isdisjoint(self.risks[backup]))
            self.called[self.group[backup]] |= self.risks[backup]
        return self.group

    def within(self, most: int) -> list[int] | None:
        """So many groups at most, by backtracking. The backups with the most contested risks come first."""
        calls = Counter(risk for own in self.risks for risk in own)
        if max(len(self.called), *calls.values()) > most:
            return None
        order = sorted(self.open, key=lambda backup: -sum(calls[risk] - 1 for risk in self.risks[backup]))
        at = 0
        for _ in range(MOST_STEPS):
            if not 0 <= at < len(order):
                break
            at += 1 if self._move_on(order[at], most) else -1
        return self.group if at == len(order) else None

    def _move_on(self, backup: int, most: int) -> bool:
        """To the next group that it may join. Empty groups are alike, so it tries only the first of those."""
        risks, left = self.risks[backup], self.group[backup]
        self.group[backup] = -1
        if left >= 0:
            self.called[left] -= risks
            if not self.called[left]:
                return False
        for group in range(left + 1, most):
            if self.called[group].isdisjoint(risks):
                self.called[group] |= risks
                self.group[backup] = group
                return True
        return False
