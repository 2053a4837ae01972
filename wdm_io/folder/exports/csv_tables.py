"""Every table of a plan as a CSV file."""

from pathlib import Path

from wdm_algos.budget import Progress
from wdm_algos.model import Plan
from wdm_io.drawing.layout import node_positions
from wdm_io.folder.tables import plan_tables
from wdm_io.formats.delimited import delimited_bytes


def write(plan: Plan, folder: Path, progress: Progress) -> list[str]:
    tables = plan_tables(plan, node_positions(plan.network))
    for number, (name, table) in enumerate(tables.items()):
        progress("Exporting", number / len(tables), name)
        (folder / f"{name}.csv").write_bytes(delimited_bytes(table))
    return []
