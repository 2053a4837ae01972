"""How a search tells of its progress, and on how many cores it may run."""

import os
from collections.abc import Callable
from typing import TypeAlias

# Called with the stage, the share of it that is done (0 to 1), and a few words on where it stands.
Progress: TypeAlias = Callable[[str, float, str], None]


def no_progress(stage: str, done: float, detail: str) -> None:
    """The `Progress` that shows nothing."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
