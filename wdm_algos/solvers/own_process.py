"""Solve an integer program in a process of its own.

On a large program HiGHS can go many seconds without looking at its time limit or at Ctrl-C. So the child reports each
better solution and bound as it finds them, and the parent ends it when the time is up.
"""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from wdm_algos.errors import UnsupportedError
from wdm_algos.model import Array
from wdm_algos.solvers.column_master import is_infeasible, is_optimal, whole_bound
from wdm_algos.solvers.integer_program import Program

POLL_SECONDS = 0.1


@dataclass
class SolverTask:
    """A program whose cost plus `offset` is a count, and perhaps a solution to start from."""

    program: Program
    start: Array | None = None
    offset: int = 0
    most_nodes: int = 2**31 - 1  # of the search tree

    def objective(self, values: Array) -> int:
        return self.offset + round(float(self.program.cost @ values))


@dataclass
class SolverOutcome:
    """The best `values` found and their `objective`, and a `bound` below all others: infinite if there are none."""

    values: Array | None = None
    objective: float = math.inf
    bound: float = 0
    interrupted: bool = False


def solve(task: SolverTask, deadline: float, tell: Callable[[SolverOutcome], None]) -> SolverOutcome:
    """Search until the optimum is proven, `time.monotonic()` passes the deadline, or the user presses Ctrl-C."""
    outcome = SolverOutcome() if task.start is None else SolverOutcome(task.start, task.objective(task.start))
    if time.monotonic() >= deadline:
        return outcome
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    # A session of its own keeps the terminal's Ctrl-C from the child.
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, start_new_session=True
    )
    reports: queue.SimpleQueue[SolverOutcome | None] = queue.SimpleQueue()
    relay = threading.Thread(target=_relay, args=(task, child.stdin, child.stdout, reports), daemon=True)
    try:
        relay.start()
        while outcome.bound < outcome.objective and time.monotonic() < deadline:
            tell(outcome)
            with suppress(queue.Empty):
                if (report := reports.get(timeout=POLL_SECONDS)) is None:
                    if status := child.wait():
                        raise UnsupportedError(
                            f"the solver's process ended with status {status}, most likely for lack of memory",
                            "Plan fewer services, or give --algorithm negotiate.",
                        )
                    break
                outcome.bound = max(outcome.bound, report.bound)
                if report.objective < outcome.objective:
                    outcome.values, outcome.objective = report.values, report.objective
    except KeyboardInterrupt:
        outcome.interrupted = True
    finally:
        child.kill()
        relay.join()
        with suppress(OSError), child:
            pass
    return outcome


def _relay(
    task: SolverTask, to_child: IO[bytes], from_child: IO[bytes], reports: "queue.SimpleQueue[SolverOutcome | None]"
) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        pickle.dump(task, to_child)
        to_child.flush()
        while True:
            reports.put(pickle.load(from_child))
    reports.put(None)


def serve() -> None:
    """The child: take a task from standard input, and report on standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)  # nothing that HiGHS prints may mix with the reports

        def report(outcome: SolverOutcome) -> None:
            pickle.dump(outcome, pipe)
            pipe.flush()

        run(task, report)


def _leave_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


def run(task: SolverTask, report: Callable[[SolverOutcome], None]) -> None:
    """Solve the task in this process. Each report has a solution, a bound or both."""
    highs = task.program.solver(start=task.start, mip_max_nodes=task.most_nodes)

    def report_solution(solution: Any) -> None:
        values = np.rint(solution).astype(np.int32)
        report(SolverOutcome(values, task.objective(values)))

    highs.cbMipImprovingSolution += lambda event: report_solution(event.data_out.mip_solution)
    highs.cbMipInterrupt += lambda event: report(
        SolverOutcome(bound=whole_bound(task.offset + event.data_out.mip_dual_bound))
    )
    highs.run()
    if highs.getSolution().value_valid and not is_infeasible(highs):
        report_solution(highs.getSolution().col_value)
    proven = highs.getObjectiveValue() if is_optimal(highs) else highs.getInfo().mip_dual_bound
    report(SolverOutcome(bound=math.inf if is_infeasible(highs) else whole_bound(task.offset + proven)))
