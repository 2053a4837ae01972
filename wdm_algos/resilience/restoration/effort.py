"""How much search each failure gets."""

import math
import threading
import time

from wdm_algos.stop import Stop

# Work counts the labels and lanes that the route search looks at. These hold at the default effort.
WORK_FOR_A_FAILURE, WORK_FOR_A_REQUEST = 10_000, 2_000
FIRST_FAILURE = 20  # times as much, since the scenarios have few different ones
# The search ends after so many moves for each request that gain nothing. The second holds under a time limit.
PATIENCE, LONG_PATIENCE = 400, 2000
# Once the time is up, first passes go on for this share of the limit and these seconds more.
GRACE_SHARE, GRACE_SECONDS = 0.1, 2.0


class Effort:
    """Under a time limit, the failures share the time that is left by the number of their requests."""

    def __init__(self, stop: Stop, failures: int, threads: int) -> None:
        self.stop, self.failures, self.threads = stop, failures, threads
        self.goes_by_time = stop.seconds is not None and stop.iterations is None
        self.patience = LONG_PATIENCE if self.goes_by_time else math.ceil(PATIENCE * max(stop.effort, 1))
        self.handled, self.requests, self.seconds_searched = 0, 0, 0.0
        self.lock = threading.Lock()

    @property
    def is_overdue(self) -> bool:
        limit = self.stop.seconds
        return limit is not None and self.stop.elapsed > (1 + GRACE_SHARE) * limit + GRACE_SECONDS

    def allowance(self, requests: int, is_first: bool) -> tuple[float, float]:
        """The work, and the deadline on the clock of `time.monotonic`."""
        stop, work = self.stop, (WORK_FOR_A_FAILURE + WORK_FOR_A_REQUEST * requests) * self.stop.effort
        work = math.inf if self.goes_by_time else work * (FIRST_FAILURE if is_first else 1)
        if stop.seconds is None:
            return work, math.inf
        with self.lock:
            self.requests += requests
            ahead = max(self.failures - self.handled - self.threads, 0) / (self.handled + self.threads)
            # The failures that are ahead need as long for their first pass as those so far did.
            besides = stop.elapsed * self.threads - self.seconds_searched
            seconds = stop.seconds_left * self.threads - besides * ahead * (self.handled >= 10 * self.threads)
            share = requests / (requests * self.threads + self.requests * ahead)
        return work, min(time.monotonic() + seconds * share, stop.deadline)

    def note_handled(self, seconds_searched: float) -> None:
        """One more failure, and its time after the first pass."""
        with self.lock:
            self.handled += 1
            self.seconds_searched += seconds_searched
