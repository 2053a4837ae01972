"""From a plan to the availability of its services and its folder, for the command and the Python API alike."""

import time
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from converters.jobs.plan_source import PlanSource
from converters.resilience.availability_facts import availability_summary
from converters.resilience.availability_page import availability_page
from wdm_algos.budget import Progress, no_progress
from wdm_algos.errors import InputError
from wdm_algos.model.availability import Availability, FailureRates
from wdm_algos.model.identity import plan_id
from wdm_algos.model.traffic import MIN_AVAILABILITY, VALUE
from wdm_algos.resilience.availability import availability
from wdm_io.folder.resilience.availability_tables import TABLES, availability_tables
from wdm_io.folder.resilience.target import Layout, check_target, write_target
from wdm_io.risks.risk_table import read_risk_table

PAGE = "availability.html"
LAYOUT = Layout("availability", TABLES, (PAGE,))


class Assessed(NamedTuple):
    availability: Availability
    tables: dict[str, pa.Table]
    summary: dict[str, Any]
    inputs: Sequence[Path]

    def write(self, folder: Path) -> dict[str, Any]:
        page = availability_page(self.availability, self.tables, self.summary)
        parts = {name: [table] for name, table in self.tables.items()}
        return write_target(folder, LAYOUT, self.inputs, self.summary, parts, {PAGE: page})


def assess_plan(
    source: PlanSource, rates: FailureRates, risk_table: Any, output: Path | None, progress: Progress = no_progress
) -> Assessed:
    """`risk_table` is a path, a table or None. An `output` that cannot be written is refused before any work."""
    file = Path(risk_table) if isinstance(risk_table, str | PathLike) else None
    started, inputs, notes = time.perf_counter(), source.inputs_with(file), list[str]()
    if output is not None:
        check_target(output, LAYOUT, inputs)
    plan = source.load([VALUE, MIN_AVAILABILITY, "unavailability"], notes)
    if risk_table is not None:
        rates = replace(rates, risks=read_risk_table(plan.network, risk_table, notes, retired=plan.options.retire))
    read = time.perf_counter()
    try:
        found = availability(plan, rates, progress)
    except InputError as error:
        # What refuses a plan does not know where it came from.
        raise error if error.file else type(error)(error.cause, error.cure, source.name or "") from None
    tables = availability_tables(found)
    options = {"cuts_per_1000_km": rates.cuts_per_1000_km, "repair_hours": rates.repair_hours}
    summary = {
        "command": LAYOUT.command,
        "plan_id": plan_id(plan),
        "options": {"plan": source.name, **options, "risk_table": file and str(file)},
        **availability_summary(found, tables, notes),
        "seconds": {"read": round(read - started, 3), "compute": round(time.perf_counter() - read, 3)},
    }
    return Assessed(found, tables, summary, inputs)
