"""From a problem to a plan, and from a plan to its folder. The commands and the Python API both go through here."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from converters.report import REPORT
from converters.report.page import report_page
from wdm_algos.budget import Progress, no_progress
from wdm_algos.model import Options, Plan
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.identity import id_for
from wdm_algos.notes import refuse_warnings
from wdm_io.drawing.annotation import Columns
from wdm_io.drawing.own_drawing import to_be_coloured
from wdm_io.folder.write import ALWAYS_WRITTEN, check_folder, write_folder
from wdm_io.problem import Problem, Task


def with_coloured_drawing(problem: Problem) -> Problem:
    """The problem under `--colour-drawing`."""
    return replace(problem, network=to_be_coloured(problem.network))


def prepare(problem: Problem, options: Options, progress: Progress = no_progress) -> tuple[Task, float]:
    """The single services, and the seconds that reading them took in all."""
    started = time.perf_counter()
    return problem.task(options, progress), problem.seconds + time.perf_counter() - started


def plan_task(task: Task, read_seconds: float = 0.0, progress: Progress = no_progress, advice: bool = True) -> Plan:
    """With `advice`, a plan that lacks room also says where a further fiber would help."""
    from wdm_algos.dimensioning.advice import with_advice
    from wdm_algos.planning import plan

    result = plan(task.network, task.services, task.options, progress)
    if task.options.strict:
        refuse_warnings(result.notes)
    result = replace(
        result,
        id=id_for(task.options, task.network, task.services),
        notes=task.notes + result.notes,
        seconds={"read": read_seconds, **result.seconds},
        figures={**result.figures, **chosen_fibers(result)},
    )
    return with_advice(result, task.network, task.services, plan, progress) if advice else result


def plan_problem(problem: Problem, options: Options, progress: Progress = no_progress, advice: bool = True) -> Plan:
    """A checked plan, with the notes of reading and of planning."""
    return plan_task(*prepare(problem, options, progress), progress, advice)


def chosen_fibers(plan: Plan) -> dict[str, int]:
    """The tables do not tell the fibers that `--fibers auto` lit from those of the input."""
    chosen = fiber_counts(plan.network)[[] if plan.unstated_fibers is None else plan.unstated_fibers]
    return {"auto_fibers": int(chosen.sum()), "auto_fiber_links": len(chosen)}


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
    document = plan.network.document
    stated = {**(options or {}), "no_report": not report, "colour_drawing": bool(document and document.colour_drawing)}
    extras = {REPORT: report_page} if report else {}
    return write_folder(plan, folder, problem, extras=extras, node_data=node_data, options=stated)
