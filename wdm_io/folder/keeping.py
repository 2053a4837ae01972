"""Reading a problem together with the plan folder whose services it keeps."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from wdm_algos.errors import InputError
from wdm_algos.verify import verify
from wdm_io.folder.load import load_plan
from wdm_io.problem import AnyPath, Problem, read_inputs
from wdm_io.raw.reading import AS_WRITTEN, Reading
from wdm_io.services.kept_services import Earlier


def read_problem(
    network: Any,
    services: Any = None,
    keep: AnyPath | None = None,
    drop_missing: bool = False,
    reading: Reading = AS_WRITTEN,
    equipment: AnyPath | None = None,
) -> Problem:
    """See `read_inputs`. The services of the plan in the folder `keep` stay on their channels."""
    if keep is None:
        return read_inputs(network, services, reading, equipment)
    started, folder = time.perf_counter(), Path(keep)
    plan = load_plan(folder)
    for fault in verify(plan).faults:
        raise InputError(f"that plan cannot be kept. {fault.rstrip('.')}", "See wdm verify.", str(folder))
    problem = read_inputs(network, services, reading, equipment, plan.network)
    return replace(
        problem,
        earlier=Earlier(plan, str(folder), drop_missing),
        inputs=(*problem.inputs, folder.absolute()),
        seconds=time.perf_counter() - started,
    )
