"""What a worker does, on this machine or another: one problem in, the files of its plan folder out."""

import pickle
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from converters.jobs.plan import plan_problem, write_plan
from converters.study.compile_once import take_turns_compiling
from converters.study.messages import Answer, error_text
from converters.study.traffic import Traffic, with_traffic
from wdm_algos import __version__
from wdm_algos.child_process import join_parent
from wdm_algos.model import Options
from wdm_algos.model.own_function import OwnFunction
from wdm_algos.own.loading import loaded


def do_job(pickled_problem: bytes, settings: dict[str, Any]) -> Answer:
    if settings["version"] != __version__:
        return f"The worker has wdm {__version__}. Install {settings['version']} there, as here."
    try:
        take_turns_compiling()
        problem = pickle.loads(pickled_problem)
        options = Options(**settings["options"])
        if code := settings.get("code"):
            options = replace(options, algorithm=OwnFunction(options.algorithm, loaded(pickle.loads(code))))
        if traffic := settings.get("traffic"):
            problem = with_traffic(problem, Traffic(**traffic), options.seed)
        plan = plan_problem(problem, options)
        if plan.interrupted:
            return "The search was interrupted on its worker. Start the study again."
        with tempfile.TemporaryDirectory(prefix="wdm-") as folder:
            summary = write_plan(plan, Path(folder), problem, report=settings["report"])
            return {name: Path(folder, name).read_bytes() for name in summary["files"]}
    except Exception as error:  # whatever spoils one run, the others go on
        return error_text(error)


def serve() -> None:
    """The life of a local worker. It ends with the study, even if that was killed, so no search outlives it."""
    next_job, answer = join_parent()
    while True:
        answer(do_job(*next_job()))
