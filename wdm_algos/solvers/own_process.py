"""Solve an integer program in a process of its own.

On a large program HiGHS can go many seconds without looking at its time limit or at Ctrl-C. So the child reports each
better solution and bound as it finds them, and the parent ends it when the time is up.
"""

import math
import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from wdm_algos.child_process import CHILD_GONE, POLL_SECONDS, end_child, join_parent, receive, send, start_child
from wdm_algos.errors import UnsupportedError
from wdm_algos.interrupts import postponing
from wdm_algos.model import Array
from wdm_algos.solvers.column_master import whole_bound
from wdm_algos.solvers.integer_program import Program, is_infeasible, is_optimal
from wdm_algos.stop import Stop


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
    with (stop := Stop()).catching(), postponing() as interrupts, _reports_of_child(task) as reports:
        while outcome.bound < outcome.objective and time.monotonic() < deadline:
            interrupts.deliver()
            tell(outcome)
            try:
                report = reports.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(report, int):
                _check_status(report)
                break
            outcome.bound = max(outcome.bound, report.bound)
            if report.objective < outcome.objective:
                outcome.values, outcome.objective = report.values, report.objective
    outcome.interrupted = stop.interrupted
    return outcome


@contextmanager
def _reports_of_child(task: SolverTask) -> Iterator["queue.SimpleQueue[SolverOutcome | int]"]:
    """What a child finds for the task, and last of all its exit status. It ends with this block."""
    reports: queue.SimpleQueue[SolverOutcome | int] = queue.SimpleQueue()
    child = start_child(f"from {__name__} import serve; serve()")

    def relay() -> None:
        with suppress(*CHILD_GONE):
            send(child, task)
            while True:
                reports.put(receive(child))
        reports.put(child.wait())

    thread = threading.Thread(target=relay, daemon=True)
    thread.start()
    try:
        yield reports
    finally:
        child.kill()
        thread.join()
        end_child(child)


def _check_status(status: int) -> None:
    if status:
        raise UnsupportedError(
            f"the solver's process ended with status {status}, most likely for lack of memory",
            "Plan fewer services, or give --algorithm negotiate.",
        )


def serve() -> None:
    """The child: take one task, and report on it."""
    next_task, report = join_parent()
    run(next_task(), report)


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
