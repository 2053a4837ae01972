"""Scenarios that begin with the same failures share them. Threads work through the tree that this makes."""

import queue
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.interrupts import postponing
from wdm_algos.model import Array, Ragged
from wdm_algos.resilience.restoration.effort import Effort
from wdm_algos.resilience.restoration.handler import Handled, Handler, Snapshot

ROOT = -1
PROGRESS_SECONDS = 0.1


class Tree(NamedTuple):
    """A *turn* is a failure together with all those before it."""

    turn: Array  # of each failure of the scenarios
    risk: list[int]  # by turn
    next_turns: dict[int, list[int]]


def tree_of(risks: Ragged) -> Tree:
    known: dict[tuple[int, int], int] = {}
    turns, next_turns, items = [], defaultdict(list), risks.items.tolist()
    for first, end in zip(risks.start[:-1].tolist(), risks.start[1:].tolist(), strict=True):
        turn = ROOT
        for risk in items[first:end]:
            turns.append(turn := known.setdefault((turn, risk), len(known)))
    for (before, _), turn in known.items():
        next_turns[before].append(turn)
    return Tree(np.array(turns, np.int64), [risk for _, risk in known], dict(next_turns))


class Branch(NamedTuple):
    turn: int
    is_first: bool
    before: Snapshot


class Walk:
    """Depth first, so that few snapshots exist at a time. A turn's result does not depend on the thread that has it."""

    def __init__(
        self, tree: Tree, handlers: list[Handler], fails: Callable[[int], tuple[Array, int]], effort: Effort
    ) -> None:
        self.tree, self.fails, self.effort, self.is_abandoned = tree, fails, effort, False
        self.results: dict[int, Handled] = {}
        self.waiting, self.idle = self._branches(ROOT, handlers[0]), queue.SimpleQueue[Handler]()
        for handler in handlers:
            self.idle.put(handler)

    def run(self, progress: Progress) -> list[Handled]:
        """By turn. Ctrl-C leaves only the first pass for the rest, and a second one abandons it all."""
        running, effort = set[Future[list[Branch]]](), self.effort
        with postponing() as interrupts, ThreadPoolExecutor(effort.threads) as threads:
            try:
                while self.waiting or running:
                    while self.waiting and len(running) < 2 * effort.threads:
                        running.add(threads.submit(self._follow, self.waiting.pop()))
                    done, running = wait(running, PROGRESS_SECONDS, FIRST_COMPLETED)
                    self.waiting += [branch for each in done for branch in each.result()]
                    if effort.stop.interrupted:
                        interrupts.deliver()
                    with effort.stop.catching():
                        count = effort.handled
                        progress("Restoring", count / effort.failures, f"{count:,} of {effort.failures:,} failures")
                        interrupts.deliver()
            finally:
                self.is_abandoned = True
                effort.stop.note(bool(running))
        return [self.results[turn] for turn in range(len(self.results))]

    def _follow(self, branch: Branch) -> list[Branch]:
        """Down to where the scenarios part."""
        handler, (turn, is_first, before) = self.idle.get(), branch
        try:
            handler.resume(before)
            while not self.is_abandoned:
                self.results[turn] = handler.handle(*self.fails(self.tree.risk[turn]), is_first, self.effort)
                if len(after := self.tree.next_turns.get(turn, [])) != 1:
                    return self._branches(turn, handler)
                turn, is_first = after[0], False
            return []
        finally:
            self.idle.put(handler)

    def _branches(self, turn: int, handler: Handler) -> list[Branch]:
        if turn not in self.tree.next_turns:
            return []
        before = handler.snapshot()
        return [Branch(each, turn == ROOT, before) for each in reversed(self.tree.next_turns[turn])]
