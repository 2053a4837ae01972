"""Two searches side by side. They move in step, so the result does not depend on the number of cores."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from wdm_algos.budget import Progress, usable_cores
from wdm_algos.interrupts import postponing
from wdm_algos.model import Routes
from wdm_algos.negotiate.moves.board import Terms
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement
from wdm_algos.negotiate.search.effort import (
    FEWEST_HOPS_FOR_THREADS,
    MOST_HOPS_FOR_TWO,
    STRIDE_WORK,
    SWEEP_WORK,
    SWEEP_WORK_PER_HOP,
)
from wdm_algos.negotiate.search.parts import SweepInParts, part_count
from wdm_algos.stop import Stop


class Search(ABC):
    """A search for one aim. `best` is valid at all times, and a lower `score` is better."""

    best: Placement
    score: tuple[float, ...]

    def __init__(self, negotiation: Negotiation, stop: Stop) -> None:
        self.negotiation, self.stop = negotiation, stop
        self.sweeps = 0.0  # as the budget counts them
        self.hops = int(negotiation.state.paths.size.sum()) + 1
        self.stride = 1
        self.part_count = part_count(negotiation.auction.routes)
        self.parts: SweepInParts | None = None

    @abstractmethod
    def strides(self) -> Iterator[bool]:
        """Search until `stop` says so, pausing after every stride."""

    @property
    @abstractmethod
    def is_unbeatable(self) -> bool: ...

    @abstractmethod
    def describe(self) -> str: ...

    def sweep(self, terms: Terms, most: int) -> int:
        """Take one stride, of at most so many sweeps. Return by how many units the board is too full."""
        stop, work = self.stop, self.negotiation.board.work
        left = most if stop.iterations is None else math.ceil(stop.iterations - self.sweeps)
        work[0] = 1
        if self.part_count > 1:
            self.parts = self.parts or SweepInParts(self.negotiation, self.part_count)
            done, faults = 1, self.parts.sweep(terms)
        else:
            done, faults = self.negotiation.sweep(terms, min(self.stride, most, left))
        self.stride = max(STRIDE_WORK * done // int(work[0]), 1)
        heavy = int(work[0]) / (SWEEP_WORK + SWEEP_WORK_PER_HOP * self.hops) if stop.is_default else 0
        self.sweeps += max(done, heavy)
        return faults

    def clock(self, length: float, until: float | None) -> Iterator[float]:
        """The time from 0 up to 1, over `length` sweeps, or `until` that share of the budget is spent."""
        start, spent = self.sweeps, self.stop.spent(self.sweeps)
        while (now := self.stop.spent(self.sweeps)) < (until or 1) and (until or self.sweeps - start < length):
            yield (now - spent) / (until - spent) if until else (self.sweeps - start) / length

    def meet(self, leader: "Search") -> None:  # noqa: B027
        """Called between strides with the member that has the best score."""

    def wind_up(self) -> None:  # noqa: B027
        """Make the most of a search that ends early."""


def team_seeds(routes: Routes) -> list[np.random.SeedSequence]:
    """One for each member."""
    return np.random.SeedSequence(routes.options.seed).spawn(1 if len(routes.hop_path) > MOST_HOPS_FOR_TWO else 2)


def run_team(team: Sequence[Search], progress: Progress) -> Search:
    """The member with the best result."""
    runs = [member.strides() for member in team]
    threads = min(len(team), usable_cores()) if team[0].hops >= FEWEST_HOPS_FOR_THREADS else 1
    # Ctrl-C counts only between strides, when no kernel runs on a board.
    with postponing() as interrupts, ThreadPoolExecutor(threads) as pool:
        with team[0].stop.catching():
            going = True
            while going and not (leader := _leader(team)).is_unbeatable:
                progress("Assigning", leader.stop.spent(leader.sweeps), leader.describe())
                for member in team:
                    member.meet(leader)
                going = any([*pool.map(lambda run: next(run, False), runs)])
                interrupts.deliver()
        if team[0].stop.interrupted:
            for member in team:
                member.wind_up()
            interrupts.waiting.clear()
    return _leader(team)


def _leader(team: Sequence[Search]) -> Search:
    return min(team, key=lambda member: member.score)
