"""Two searches side by side. They move in step, so the result does not depend on the number of cores."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from wdm_algos.budget import Budget, Progress
from wdm_algos.negotiate.search import Placement, Search

MEMBERS = 2
# A stride visits about this many hops: long enough to hide Python's share, and short enough to stop soon.
HOPS_PER_STRIDE = 150_000
# Below this, handing work to threads takes longer than doing it.
FEWEST_HOPS_FOR_THREADS = 1_000


class Pursuit(ABC):
    """A search for one aim. `best` is valid at all times, and a lower `score` is better."""

    best: Placement
    score: tuple[float, ...]

    def __init__(self, search: Search, budget: Budget) -> None:
        self.search, self.budget = search, budget
        self.sweeps = 0
        self.hops = int(search.state.paths.size.sum()) + 1
        self.stride = max(HOPS_PER_STRIDE // self.hops, 1)

    @abstractmethod
    def strides(self) -> Iterator[bool]:
        """Search until the budget is spent, pausing after every stride."""

    @property
    @abstractmethod
    def is_unbeatable(self) -> bool: ...

    @abstractmethod
    def describe(self) -> str: ...

    def within_budget(self, sweeps: int) -> int:
        iterations = self.budget.iterations
        return sweeps if iterations is None else min(sweeps, iterations - self.sweeps)

    def meet(self, leader: "Pursuit") -> None:  # noqa: B027
        """Called between strides with the member that has the best score."""

    def stop(self) -> None:  # noqa: B027
        """Make the most of a search that ends early."""


def run_team(team: Sequence[Pursuit], progress: Progress) -> tuple[Pursuit, bool]:
    """The member with the best result, and whether Ctrl-C cut the search short."""
    runs = [member.strides() for member in team]
    threads = min(len(team), usable_cores()) if team[0].hops >= FEWEST_HOPS_FOR_THREADS else 1
    interrupted = False
    try:
        # Leaving this block waits for the strides under way, so no state is left half changed.
        with ThreadPoolExecutor(threads) as pool:
            going = True
            while going and not (leader := _leader(team)).is_unbeatable:
                progress("Assigning", leader.budget.spent(leader.sweeps), leader.describe())
                for member in team:
                    member.meet(leader)
                going = any([*pool.map(lambda run: next(run, False), runs)])
    except KeyboardInterrupt:
        interrupted = True
        for member in team:
            member.stop()
    return _leader(team), interrupted


def _leader(team: Sequence[Pursuit]) -> Pursuit:
    return min(team, key=lambda member: member.score)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
