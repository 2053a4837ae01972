"""From a problem to a plan, and from a plan to its folder. The commands and the Python API both go through here."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from converters.report import REPORT
from converters.report.page import report_page
from wdm_algos.budget import Progress, no_progress
from wdm_algos.model import Options, Plan, Status
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.options import MAX_FIBERS
from wdm_algos.model.usage import link_utilization
from wdm_algos.notes import refuse_warnings
from wdm_io.drawing.annotation import Columns
from wdm_io.folder.write import ALWAYS_WRITTEN, check_folder, write_folder
from wdm_io.problem import Problem, Task

if TYPE_CHECKING:
    from wdm_algos.routing.advice import Gain

_FULLEST_TRIED = 2  # each takes a whole plan


def prepare(problem: Problem, options: Options) -> tuple[Task, float]:
    """The single services, and the seconds that reading them took in all."""
    started = time.perf_counter()
    return problem.task(options), problem.seconds + time.perf_counter() - started


def plan_task(task: Task, read_seconds: float = 0.0, progress: Progress = no_progress, advice: bool = True) -> Plan:
    """With `advice`, a plan that lacks room also says where a further fiber would help."""
    from wdm_algos.planning import plan

    result = plan(task.network, task.services, task.options, progress)
    if task.options.strict:
        refuse_warnings(result.notes)
    result = replace(
        result,
        notes=task.notes + result.notes,
        seconds={"read": read_seconds, **result.seconds},
        figures={**result.figures, **_chosen_fibers(result)},
    )
    try:
        return _with_advice(result, task, progress) if advice and not result.interrupted else result
    except KeyboardInterrupt:
        return replace(result, interrupted=True)


def plan_problem(problem: Problem, options: Options, progress: Progress = no_progress, advice: bool = True) -> Plan:
    """A checked plan, with the notes of reading and of planning."""
    return plan_task(*prepare(problem, options), progress, advice)


def _chosen_fibers(plan: Plan) -> dict[str, int]:
    """The tables do not tell the fibers that `--fibers auto` lit from those of the input."""
    chosen = fiber_counts(plan.network)[[] if plan.unstated_fibers is None else plan.unstated_fibers]
    return {"auto_fibers": int(chosen.sum()), "auto_fiber_links": len(chosen)}


def _with_advice(result: Plan, task: Task, progress: Progress) -> Plan:
    from wdm_algos.routing.advice import lacking_room

    if not lacking_room(result).any():
        return result
    started = time.perf_counter()
    gains: Sequence[tuple[tuple[int, ...], float]]
    if task.services.modes:
        from wdm_algos.modes.advice import advise_on_traffic
        from wdm_algos.planning import plan

        key, (gains, replanned) = "more_gbps", advise_on_traffic(result, task.network, task.services, plan, progress)
    else:
        key, (gains, replanned) = "more_services", _advice(result, task, progress)
    fibers = [{"link_ids": [result.network.links[link].id for link in links], key: gain} for links, gain in gains]
    return replace(
        result,
        figures={**result.figures, "advice": {"further_fibers": fibers, "replanned": replanned}},
        seconds={**result.seconds, "route": result.seconds["route"] + time.perf_counter() - started},
    )


def _advice(result: Plan, task: Task, progress: Progress) -> tuple[list["Gain"], bool]:
    from wdm_algos.negotiate.auction import may_block
    from wdm_algos.planning import plan
    from wdm_algos.routing import route
    from wdm_algos.routing.advice import advise

    # These carry just what the router does. A published algorithm may block more, and so may any where nodes limit
    # converters or services take blocks. Then the whole plan has to be made again.
    follows_router = task.options.algorithm in ("negotiate", "exact") and not may_block(result)
    again = route if follows_router else plan
    gains, replanned = advise(result, task.network, lambda wider: again(wider, task.services, task.options), progress)
    if replanned and not gains and may_block(result):
        gains = _gains_on_fullest_links(result, task, progress)
    return gains if replanned or follows_router else [], replanned


def _gains_on_fullest_links(result: Plan, task: Task, progress: Progress) -> list["Gain"]:
    """The router sees nothing amiss where a route has room on every link, but on no one wavelength or block."""
    from wdm_algos.planning import plan
    from wdm_algos.routing.advice import Gain, with_further_fibers

    may_grow = np.flatnonzero(fiber_counts(result.network) < MAX_FIBERS)
    fullest = may_grow[np.argsort(-link_utilization(result)[may_grow], kind="stable")][:_FULLEST_TRIED]
    gains = []
    for number, link in enumerate(fullest.tolist()):
        progress("Trying further fibers", number / len(fullest), "")
        again = plan(with_further_fibers(task.network, result.network, (link,)), task.services, task.options)
        if again.interrupted:
            raise KeyboardInterrupt
        gains.append(Gain((link,), result.count(Status.BLOCKED) - again.count(Status.BLOCKED)))
    return sorted((gain for gain in gains if gain.services > 0), key=lambda gain: -gain.services)


def check_output(folder: Path, inputs: Iterable[Path] = (), *further: str, report: bool = True) -> None:
    """Refuse before the search a folder that `write_plan` would refuse after it. `further` names its own files."""
    check_folder(folder, inputs, [*ALWAYS_WRITTEN, *further, *([REPORT] if report else [])])


def write_plan(
    plan: Plan,
    folder: Path,
    problem: Problem | None = None,
    *,
    node_data: Columns | None = None,
    options: Mapping[str, Any] | None = None,
    report: bool = True,
) -> dict[str, Any]:
    """Write the whole plan folder, and return its summary. See `write_folder` for the arguments."""
    stated = {**(options or {}), "no_report": not report}
    extras = {REPORT: report_page} if report else {}
    return write_folder(plan, folder, problem, extras=extras, node_data=node_data, options=stated)
