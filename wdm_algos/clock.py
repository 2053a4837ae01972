"""The clock of time limits. It stands still while kernels are compiled or loaded, in whichever stage that happens."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Clock:
    def __init__(self) -> None:
        self.lock, self.pauses = threading.RLock(), 0
        self.behind = self.stopped_at = 0.0


_clock = _Clock()


def now() -> float:
    """In seconds, like `time.monotonic`."""
    with _clock.lock:
        return _clock.stopped_at if _clock.pauses else time.monotonic() - _clock.behind


@contextmanager
def paused() -> Iterator[None]:
    """Pauses may nest, and those of several threads may overlap."""
    with _clock.lock:
        _clock.stopped_at = now()
        _clock.pauses += 1
    try:
        yield
    finally:
        with _clock.lock:
            _clock.behind = time.monotonic() - _clock.stopped_at
            _clock.pauses -= 1
