"""When a search ends: after its iterations, at its deadline, or on Ctrl-C. Every loop asks its `Stop`."""

import copy
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NoReturn

from wdm_algos import clock
from wdm_algos.model import Options, Routes

FULL_ITERATIONS = 1000  # stand for the default work of a search that has no iterations of its own
# Past the time limit, steps that finish a plan may still handle so many hops in all, which takes a moment.
# Each step counts for some more than it has.
FINISHING_HOPS, STEP_HOPS = 30_000, 150


@dataclass
class _Limit:
    """What all stages of a run are held to, whatever time each is given. Times are those of `clock.now`."""

    searching: float = math.inf
    finishing: float = math.inf
    spare_hops: int = FINISHING_HOPS


class Stop:
    """Iterations, seconds or both, counted from its creation. With neither, `default_iterations` holds, if any.

    Each stage of a run gets a stop that is derived from the run's own. Ctrl-C ends them all.
    """

    def __init__(
        self, iterations: float | None = None, seconds: float | None = None, default_iterations: float | None = None
    ) -> None:
        self.is_default = iterations is None and seconds is None
        self.iterations = default_iterations if self.is_default else iterations
        self.seconds = seconds
        self.started = clock.now()
        self._ctrl_c, self._asked = threading.Event(), threading.Event()
        self._limit = _Limit()

    @classmethod
    def of(cls, options: Options) -> "Stop":
        return cls(options.iterations, options.time_limit)

    @classmethod
    def after(cls, routes: Routes, whole: "Stop | None" = None) -> "Stop":
        """For assigning channels: the whole allowance, or that of the options, less the router's search."""
        return (whole or cls.of(routes.options)).restarted(routes.seconds_searched)

    @property
    def interrupted(self) -> bool:
        return self._ctrl_c.is_set()

    @property
    def was_asked(self) -> bool:
        """Whether any search of the run has begun."""
        return self._asked.is_set()

    @property
    def seconds_left(self) -> float:
        if self.interrupted:
            return 0.0
        return math.inf if self.seconds is None else max(self.seconds - self.elapsed, 0.0)

    @property
    def elapsed(self) -> float:
        return clock.now() - self.started

    @property
    def deadline(self) -> float:
        """On the clock of `time.monotonic`, for a solver that watches it by itself."""
        return math.inf if self.seconds is None else time.monotonic() + self.seconds - self.elapsed

    @property
    def effort(self) -> float:
        """The iterations as a multiple of the default work."""
        return 1.0 if self.iterations is None else self.iterations / FULL_ITERATIONS

    @property
    def is_due(self) -> bool:
        """For a loop that counts no iterations."""
        self._asked.set()
        return not self.seconds_left

    @property
    def seconds_to_finish(self) -> float:
        """How long steps that finish a plan may go on: as far beyond this stage as they may beyond the whole run."""
        limit = self._limit
        if limit.finishing == math.inf or self.seconds is None:
            return math.inf
        return max(min(self.started + self.seconds - limit.searching, 0.0) + limit.finishing - clock.now(), 0.0)

    def may_finish(self, hops: int) -> bool:
        """Whether a step over so many hops may begin, which improves a plan whose search has had its time."""
        self._asked.set()
        if self.seconds_to_finish:
            return True
        is_small = hops + STEP_HOPS <= self._limit.spare_hops
        self._limit.spare_hops -= is_small * (hops + STEP_HOPS)
        return is_small

    def spent(self, iteration: float = 0) -> float:
        """The share used after this many iterations: 1 means stop."""
        self._asked.set()
        share = float(self.interrupted)
        if self.iterations is not None:
            share = max(share, iteration / self.iterations if self.iterations else 1.0)
        if self.seconds is not None:
            share = max(share, self.elapsed / self.seconds if self.seconds else 1.0)
        return min(share, 1.0)

    def iterations_left(self, iteration: float) -> float:
        """How many more will fit, at the pace so far."""
        left = math.inf if self.iterations is None else self.iterations - iteration
        elapsed = self.elapsed
        return min(left, self.seconds_left * iteration / elapsed) if iteration and elapsed else left

    def part(self, share: float) -> "Stop":
        """This share of the iterations, and of the time that is left."""
        part = self.time_share(share)
        part.iterations = None if self.iterations is None else math.ceil(share * self.iterations)
        return part

    def time_share(self, share: float) -> "Stop":
        """All the iterations, and this share of the time that is left."""
        return self.lasting(None if self.seconds is None else share * self.seconds_left)

    def restarted(self, less: float = 0.0) -> "Stop":
        """After work that this stage's share does not cover: the same seconds from now on, less these."""
        return self.lasting(None if self.seconds is None else max(self.seconds - less, 0.0))

    def lasting(self, seconds: float | None) -> "Stop":
        derived = copy.copy(self)
        derived.started = clock.now()
        derived.seconds = seconds and min(seconds, max(self._limit.searching - derived.started, 0.0))
        return derived

    def within(self, seconds: float, finishing: float) -> "Stop":
        """No stop that is derived from this one lasts beyond `seconds`, and see `may_finish` for `finishing`."""
        limited, now = copy.copy(self), clock.now()
        limited._limit, limited.is_default = _Limit(now + seconds, now + finishing), False
        return limited.lasting(seconds)

    def finishing(self) -> "Stop":
        """For a step after the search. It lasts as long as `may_finish` allows any."""
        left = self.seconds_to_finish
        return self.lasting(None) if left == math.inf else self.within(left, left)

    def with_iterations(self, iterations: float | None) -> "Stop":
        derived = copy.copy(self)
        derived.iterations, derived.is_default = iterations, False
        return derived

    def or_default(self, iterations: float) -> "Stop":
        """These iterations hold if nothing else would end the search."""
        derived = copy.copy(self)
        if self.iterations is None and self.seconds is None:
            derived.iterations, derived.is_default = iterations, True
        return derived

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Ctrl-C leaves this block, and the run goes on to hand back what it has. So that must be valid throughout."""
        try:
            yield
        except KeyboardInterrupt:
            self._ctrl_c.set()

    def note(self, interrupted: bool) -> None:
        """Take over the Ctrl-C that a solver or another run has caught."""
        if interrupted:
            self._ctrl_c.set()

    def give_up(self) -> NoReturn:
        """Hand Ctrl-C on to the caller, because it came before there was any result."""
        raise KeyboardInterrupt
