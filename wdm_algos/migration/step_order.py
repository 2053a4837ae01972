"""The order in which lightpaths go from their old channels to their new ones, with few interruptions of traffic.

A lightpath *waits* for those that still hold its new channels. Where that goes round in a cycle, one of them is
*parked*: it is removed early, and added again when its new channels are free. Lightpaths are numbered as in `Services`,
so `path ^ 1` is the other path of the same service.
"""

import heapq
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence, Set
from enum import Enum, auto
from typing import NamedTuple

from wdm_algos.migration.feedback_set import feedback_set, strong_components
from wdm_algos.model import PROTECTION, WORKING

# The weights of parking a lightpath where no further traffic is hit: a backup, a working path whose backup stays or
# that is interrupted anyway, and one whose backup is shared or changes too.
BACKUP, COVERED, PERHAPS_COVERED = 1, 2, 4
MOST_ROUNDS = 3


class Lightpath(NamedTuple):
    channels: frozenset[int]  # two lightpaths overlap if they have a number in common
    is_shared: bool


class Migration(NamedTuple):
    old: Sequence[Lightpath | None]
    new: Sequence[Lightpath | None]
    changed: Set[int]
    # By service: the risks of its working path, as bits. Only services with a shared backup need them.
    old_risks: Sequence[int]
    new_risks: Sequence[int]
    # For each service that goes and is not missed: the new services that take over its traffic, if any.
    successors: Mapping[int, Sequence[int]]


class Traffic(Enum):
    UNTOUCHED = auto()
    SWITCHED = auto()  # to the service's other path
    INTERRUPTED = auto()


class Step(NamedTuple):
    action: str  # "add", "move" or "remove"
    path: int
    traffic: Traffic


def ordered_steps(migration: Migration) -> list[Step]:
    """Where a service was interrupted although its other path seemed to cover it, a further round avoids parking it."""
    needs = _Needs(migration)
    hit = PERHAPS_COVERED * len(migration.old) + 1
    weight = [_harmless_weight(migration, path) or hit for path in range(len(migration.old))]
    tried = []
    for _ in range(MOST_ROUNDS):
        parked = feedback_set(needs.graph, weight)
        tried.append(_Run(migration, needs).steps(_parking_order(needs.graph, parked)))
        mistaken = [
            path
            for service in _interrupted(tried[-1])
            for path in (2 * service + WORKING, 2 * service + PROTECTION)
            if path in parked and weight[path] < hit and _has_backup(migration, service)
        ]
        if not mistaken:
            break
        for path in mistaken:
            weight[path] = hit
    return min(tried, key=lambda steps: (len(_interrupted(steps)), len(steps)))


def _interrupted(steps: list[Step]) -> list[int]:
    return [step.path >> 1 for step in steps if step.traffic is Traffic.INTERRUPTED]


def _has_backup(migration: Migration, service: int) -> bool:
    return bool(migration.old[2 * service + PROTECTION] or migration.new[2 * service + PROTECTION])


def _overlap(first: Lightpath | None, second: Lightpath | None) -> bool:
    return bool(first and second and not first.channels.isdisjoint(second.channels))


def _harmless_weight(migration: Migration, path: int) -> int | None:
    if path & 1 == PROTECTION:
        return BACKUP
    if not _has_backup(migration, path >> 1):
        return COVERED if _overlap(migration.old[path], migration.new[path]) else None
    backup = migration.old[path ^ 1]
    return COVERED if backup and not backup.is_shared and path ^ 1 not in migration.changed else PERHAPS_COVERED


class _Needs:
    """What must happen before each lightpath takes its new channels.

    A shared backup whose working path gets other risks is *tied* to it. It follows that path, and may have to leave its
    channels for a while even if it ends on the same ones.
    """

    def __init__(self, migration: Migration) -> None:
        old, new, changed, old_risks, new_risks, successors = migration
        self.tied = {
            path ^ 1
            for path in changed
            if path & 1 == WORKING and new[path] and old_risks[path >> 1] != new_risks[path >> 1]
            if any(backup and backup.is_shared for backup in (old[path ^ 1], new[path ^ 1]))
        }
        paths = sorted({*changed, *self.tied})
        holders = _holders(old, paths)

        def is_in_the_way(holder: int, path: int) -> bool:
            held, wanted = old[holder], new[path]
            if held and wanted and held.is_shared and wanted.is_shared:
                return bool((old_risks[holder >> 1] | new_risks[holder >> 1]) & new_risks[path >> 1])
            return holder != path ^ 1 or holder not in self.tied  # see `_Run.backup_is_in_the_way`

        # These must have left their old channels.
        self.waits: dict[int, set[int]] = {}
        # These must be on their new ones, unless the lightpath is parked. They follow no others themselves.
        self.follows: dict[int, list[int]] = {}
        for path in paths:
            near = _overlapping(holders, new[path]) - {path}
            self.waits[path] = {holder for holder in near if is_in_the_way(holder, path)}
            if path in self.tied or (not new[path] and new[path ^ 1] and path ^ 1 in changed):
                self.follows[path] = [path ^ 1]
            else:
                self.follows[path] = [2 * service for service in successors.get(path >> 1, ())]
        self.graph = {path: self.waits[path].union(*map(self.waits.__getitem__, self.follows[path])) for path in paths}


def _holders(lightpaths: Sequence[Lightpath | None], paths: Sequence[int]) -> dict[int, set[int]]:
    holders = defaultdict(set)
    for path in paths:
        for channel in _channels(lightpaths[path]):
            holders[channel].add(path)
    return holders


def _channels(lightpath: Lightpath | None) -> frozenset[int]:
    return lightpath.channels if lightpath else frozenset()


def _overlapping(holders: Mapping[int, set[int]], lightpath: Lightpath | None) -> set[int]:
    return {path for channel in _channels(lightpath) for path in holders.get(channel, ())}


def _parking_order(graph: Mapping[int, Set[int]], parked: Set[int]) -> Iterator[int]:
    """Those come first that an earlier one needs in order to return, which keeps the outages short."""
    seen: set[int] = set()
    for component in strong_components(graph):
        for root in sorted(component & parked):
            returning = deque([root] if root not in seen else [])
            while returning:
                stack = [returning.popleft()]
                while stack:
                    for path in sorted(graph[stack.pop()] & component - seen):
                        seen.add(path)
                        if path in parked:
                            yield path
                        (returning if path in parked else stack).append(path)


class _Run:
    """Carries the steps out, and so knows at each moment who holds a channel and which path has a service's traffic."""

    def __init__(self, migration: Migration, needs: _Needs) -> None:
        self.migration, self.needs, self.done = migration, needs, list[Step]()
        self.lit = list(migration.old)
        self.holders = _holders(self.lit, range(len(self.lit)))
        moving = {path >> 1 for path in migration.changed if path & 1 == WORKING}
        self.risks = [
            old if service in moving else new
            for service, (old, new) in enumerate(zip(migration.old_risks, migration.new_risks, strict=True))
        ]
        self.carrying = {path for path in range(WORKING, len(self.lit), 2) if self.lit[path]}
        self.on_old, self.unfinished = set(needs.graph), set(needs.graph)
        self.lacks = {path: len(needs.waits[path]) + len(needs.follows[path]) for path in needs.graph}
        self.waiters, self.followers = defaultdict(list), defaultdict(list)
        for path in needs.graph:
            for other in needs.waits[path]:
                self.waiters[other].append(path)
            for other in needs.follows[path]:
                self.followers[other].append(path)
        self.ready = sorted(self.entry(path) for path, lacks in self.lacks.items() if not lacks)

    def steps(self, parking: Iterator[int]) -> list[Step]:
        """A step that would do harm now is put off once, until no other is ready."""
        while self.unfinished:
            if not self.ready:
                self.park(next(path for path in parking if path in self.on_old))
                continue
            is_put_off, *_, path = heapq.heappop(self.ready)
            if path not in self.unfinished:
                continue
            if not is_put_off and (self.backup_is_in_the_way(path) or self.may_be_covered_later(path)):
                heapq.heappush(self.ready, self.entry(path, is_put_off=True))
            else:
                self.carry_out(path)
        return self.done

    def entry(self, path: int, is_put_off: bool = False) -> tuple[bool, int, int, int]:
        """Parked lightpaths return first. Then come removals (the backup's first), moves and additions."""
        old, new = self.migration.old[path], self.migration.new[path]
        rank = 0 if path not in self.on_old else 1 if not new else 2 if old else 3
        return is_put_off, rank, path if new else path ^ 1, path

    def may_be_covered_later(self, path: int) -> bool:
        is_due = path ^ 1 in self.unfinished and not self.lit[path ^ 1]
        return is_due and _overlap(self.lit[path], self.migration.new[path])

    def backup_is_in_the_way(self, path: int) -> bool:
        """Whether a tied backup cannot stay where it is when this working path moves."""
        if path ^ 1 not in self.needs.tied:
            return False
        backup, risks = self.lit[path ^ 1], self.migration.new_risks[path >> 1]
        return _overlap(backup, self.migration.new[path]) or not self.may_hold(path ^ 1, backup, risks)

    def may_hold(self, path: int, backup: Lightpath | None, risks: int) -> bool:
        """As far as the risks of the other backups on its channels go."""
        return not any(self.risks[other >> 1] & risks for other in _overlapping(self.holders, backup) - {path})

    def carry_out(self, path: int) -> None:
        backup, migration = path ^ 1, self.migration
        if self.backup_is_in_the_way(path):
            is_free = backup in migration.changed and self.lacks[backup] == 1
            if is_free and self.may_hold(backup, migration.new[backup], self.risks[path >> 1]):
                self.carry_out(backup)
            else:
                self.park(backup)
        self.put(path, migration.new[path])
        self.finish(path)
        if path & 1 == WORKING:
            self.risks[path >> 1] = migration.new_risks[path >> 1]
        if backup in self.on_old and backup not in migration.changed:
            self.finish(backup)

    def park(self, path: int) -> None:
        self.put(path, None)
        self.leave(path)

    def finish(self, path: int) -> None:
        self.unfinished.remove(path)
        self.leave(path)
        self.tell(self.followers[path])

    def leave(self, path: int) -> None:
        if path in self.on_old:
            self.on_old.remove(path)
            self.tell(self.waiters[path])

    def tell(self, paths: list[int]) -> None:
        for path in paths:
            self.lacks[path] -= 1
            if not self.lacks[path]:
                heapq.heappush(self.ready, self.entry(path))

    def put(self, path: int, new: Lightpath | None) -> None:
        """One step. A move makes the new lightpath before it breaks the old one, unless the two overlap."""
        old, self.lit[path] = self.lit[path], new
        for channel in _channels(old):
            self.holders[channel].remove(path)
        for channel in _channels(new):
            self.holders[channel].add(path)
        traffic = Traffic.UNTOUCHED
        if path in self.carrying and (_overlap(old, new) or not self.can_carry(path)) and self.is_needed(path >> 1):
            traffic = Traffic.SWITCHED if self.can_carry(path ^ 1) else Traffic.INTERRUPTED
        self.carrying -= {path, path ^ 1}
        self.carrying.update([each for each in sorted((path, path ^ 1)) if self.can_carry(each)][:1])
        if old or new:
            self.done.append(Step("move" if old and new else "add" if new else "remove", path, traffic))

    def can_carry(self, path: int) -> bool:
        """Only one of the backups that share a channel can."""
        lit = self.lit[path]
        return bool(lit and not (lit.is_shared and (_overlapping(self.holders, lit) - {path}) & self.carrying))

    def is_needed(self, service: int) -> bool:
        successors = self.migration.successors.get(service)
        return successors is None or not all(self.lit[2 * other] for other in successors)
