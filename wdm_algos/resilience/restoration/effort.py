"""How much search each failure gets."""

import math
import time

from wdm_algos.stop import Stop

# Work counts the labels and lanes that the route search looks at. These hold at the default effort.
WORK_FOR_A_FAILURE, WORK_FOR_A_REQUEST = 10_000, 2_000
FIRST_FAILURE = 20  # times as much, since the scenarios have few different ones
SLICE_WORK = 1_000_000  # between two looks at the clock and at Ctrl-C
PATIENCE = 400  # moves for each request that gain nothing


class Effort:
    """Under a time limit, the failures share the time that is left by the number of their requests."""

    def __init__(self, stop: Stop, failures: int, threads: int) -> None:
        self.stop, self.failures, self.threads = stop, failures, threads
        self.patience = math.ceil(PATIENCE * max(stop.effort, 1))
        self.handled, self.requests, self.searches = 0, 0, 0
        self.seconds_besides = 0.0

    def allowance(self, requests: int, is_first: bool) -> tuple[float, float]:
        """The work, and the deadline on the clock of `time.monotonic`."""
        stop, work = self.stop, math.inf
        if stop.seconds is None or stop.iterations is not None:
            work = (
                stop.effort * (WORK_FOR_A_FAILURE + WORK_FOR_A_REQUEST * requests) * (FIRST_FAILURE if is_first else 1)
            )
        if stop.seconds is None:
            return work, math.inf
        self.requests, left = self.requests + requests, max(self.failures - self.handled, 1)
        to_come = self.requests / (self.handled + 1) * (left - 1)
        seconds = stop.seconds_left * self.threads - self.seconds_besides / max(self.handled, 1) * left
        return work, min(time.monotonic() + seconds * requests / (requests + to_come), stop.deadline)
