"""How long a search may run, on how many cores, and how it tells of its progress."""

import math
import os
import time
from collections.abc import Callable
from typing import TypeAlias

# Called with the stage, the share of it that is done (0 to 1), and a few words on where it stands.
Progress: TypeAlias = Callable[[str, float, str], None]


def no_progress(stage: str, done: float, detail: str) -> None:
    """The `Progress` that shows nothing."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Budget:
    """Iterations, seconds or both, counted from its creation. With neither, `default_iterations` holds."""

    def __init__(self, iterations: int | None, seconds: float | None, default_iterations: int) -> None:
        self.iterations = default_iterations if iterations is None and seconds is None else iterations
        self.seconds = seconds
        self.is_default = iterations is None and seconds is None
        self.started = time.monotonic()

    def part(self, share: float) -> "Budget":
        """A budget of its own, with this share of the iterations and of the time that is left."""
        iterations = None if self.iterations is None else math.ceil(share * self.iterations)
        part = Budget(iterations, None if self.seconds is None else share * self.seconds_left, 0)
        part.is_default = self.is_default
        return part

    @property
    def seconds_left(self) -> float:
        return math.inf if self.seconds is None else max(self.started + self.seconds - time.monotonic(), 0.0)

    def iterations_left(self, iteration: float) -> float:
        """How many more will fit, at the pace so far."""
        left = math.inf if self.iterations is None else self.iterations - iteration
        elapsed = time.monotonic() - self.started
        return min(left, self.seconds_left * iteration / elapsed) if iteration and elapsed else left

    def spent(self, iteration: float) -> float:
        """The share used after this many iterations: 1 means stop."""
        share = 0.0
        if self.iterations is not None:
            share = iteration / self.iterations if self.iterations else 1.0
        if self.seconds is not None:
            share = max(share, (time.monotonic() - self.started) / self.seconds if self.seconds else 1.0)
        return min(share, 1.0)
