"""One thread's network, on which it handles one failure after another."""

import math
import time
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array
from wdm_algos.model.ragged import spans
from wdm_algos.model.restoration import Cause, Outcome
from wdm_algos.resilience.restoration.board import (
    BEFORE,
    HOPEFUL,
    MOST_ROUTES_IN_A_MOVE,
    PRESENT,
    REQUESTS,
    TOP,
    WORK,
    new_board,
)
from wdm_algos.resilience.restoration.effort import Effort
from wdm_algos.resilience.restoration.failure import adopt_best_routes, switch_to_backups, take_down
from wdm_algos.resilience.restoration.negotiation import FINISHED, NEEDS_ROOM, negotiate
from wdm_algos.resilience.restoration.state import HOPS, Hops, Installed, State

LEAST_ROOM = 2**16  # in hops, for routes on trial
LEAST_SLICE, LONGEST_SLICE = 3000, 1_000_000  # of work, between two looks at the clock and at Ctrl-C


class Snapshot(NamedTuple):
    state: State
    restored: Hops


class Handled(NamedTuple):
    """For each service that a failure cuts. `hops` has those of the restored routes, in the same order."""

    service: Array
    outcome: Array
    cause: Array
    size: Array
    hops: Hops


class Handler:
    def __init__(self, installed: Installed, state: State, hops: Hops) -> None:
        self.board, self.planned = new_board(installed, state, hops), len(hops.arc)

    def compile(self) -> None:
        """A failure of no link calls every kernel, and changes nothing."""
        negotiate(self.board, 0, 0)
        self.compile_failures()

    def compile_failures(self) -> None:
        take_down(self.board, np.zeros(0, np.int64))
        switch_to_backups(self.board, np.zeros(0, np.int64))
        adopt_best_routes(self.board)

    def snapshot(self) -> Snapshot:
        return Snapshot(State(*map(np.copy, self.board.state)), self._hops_from(self.planned))

    def resume(self, snapshot: Snapshot) -> None:
        for own, saved in zip(self.board.state, snapshot.state, strict=True):
            own[...] = saved
        self._put_hops(self.planned, snapshot.restored)

    def handle(self, links: Array, kind: int, is_first: bool, effort: Effort) -> Handled:
        """`kind` is the `Disjoint` flag that covers the risk. Nothing here knows what will fail next."""
        trial, state = self.board.trial, self.board.state
        count, base = take_down(self.board, links), int(state.counts[HOPS])
        service = trial.cut[:count].copy()
        is_covered = self.board.installed.needs.disjoint[service] & kind == kind
        seconds, is_overdue = 0.0, effort.is_overdue
        if switch_to_backups(self.board, np.lexsort((-trial.worth[:count], ~is_covered))):
            if not is_overdue and not self._negotiate_until(0, effort.patience):
                seconds = self._improve(is_first, effort)
            adopt_best_routes(self.board)
        effort.note_handled(seconds)
        outcome, cause = trial.outcome[:count].copy(), trial.cause[:count].copy()
        if is_overdue:
            cause[np.isin(cause, (Cause.NO_ROUTE, Cause.CONTESTED))] = Cause.NO_TIME
        size = state.primary[service, 1] * (outcome == Outcome.RESTORED.value)
        return Handled(service, outcome, cause, size.astype(np.int32), self._hops_from(base))

    def _improve(self, is_first: bool, effort: Effort) -> float:
        """After the first pass. Return the seconds that it took."""
        counts, started = self.board.trial.counts, time.monotonic()
        (allowed, deadline), before = effort.allowance(int(counts[HOPEFUL]), is_first), int(counts[WORK])
        while (done := int(counts[WORK]) - before) < allowed and not effort.stop.interrupted:
            if (now := time.monotonic()) >= deadline:
                break
            fitting = done * (deadline - now) / max(now - started, 1e-9) if done else 0
            more = min(allowed - done, LEAST_SLICE + fitting, LONGEST_SLICE)
            if self._negotiate_until(before + done + math.ceil(more), effort.patience):
                break
        return time.monotonic() - started

    def _negotiate_until(self, work: int, patience: int) -> bool:
        """Whether more work would be of no use."""
        while (status := negotiate(self.board, work, patience)) == NEEDS_ROOM:
            self._drop_old_routes()
        return status == FINISHED

    def _drop_old_routes(self) -> None:
        """Of the routes on trial, keep only the versions that are in use."""
        trial, state = self.board.trial, self.board.state
        base, routes = int(state.counts[HOPS]), trial.route[: trial.counts[REQUESTS]]
        routes[:, BEFORE, 1] = 0
        first, size = routes[..., 0].reshape(-1), routes[..., 1].reshape(-1)
        positions = spans(first, size)
        self._put_hops(base, Hops(*(column[positions] for column in self.board.hops)))
        routes[..., 0] = (base + np.cumsum(size) - size).reshape(routes.shape[:2])
        state.start[2 * trial.service[: len(routes)]], trial.counts[TOP] = routes[:, PRESENT, 0], base + len(positions)

    def _hops_from(self, first: int) -> Hops:
        end = self.board.state.counts[HOPS]
        return Hops(*(column[first:end].copy() for column in self.board.hops))

    def _put_hops(self, first: int, new: Hops) -> None:
        """With ample room after them."""
        end = first + len(new.arc)
        room = end + 4 * len(new.arc) + 4 * MOST_ROUTES_IN_A_MOVE * len(self.board.state.spare) + LEAST_ROOM
        if len(self.board.hops.arc) < room:
            longer = (np.pad(column, (0, room + LEAST_ROOM - len(column))) for column in self.board.hops)
            self.board = self.board._replace(hops=Hops(*longer))
        for column, values in zip(self.board.hops, new, strict=True):
            column[first:end] = values
