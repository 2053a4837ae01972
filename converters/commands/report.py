"""`wdm report`."""

from converters.commands.flags import PlanFolder
from converters.commands.terminal import say
from converters.report import REPORT
from wdm_algos.errors import InputError


def report(folder: PlanFolder) -> None:
    """Write report.html again from the tables of a plan folder."""
    from converters.report.page import report_page
    from wdm_algos.verify import verify
    from wdm_io.folder.load import load_folder
    from wdm_io.folder.write import add_file

    loaded = load_folder(folder)
    # The page says that services survive a failure, which only holds for a valid plan.
    if faults := verify(loaded.plan).faults:
        cause = f"this is not a valid plan: {faults[0].rstrip('.')}"
        raise InputError(cause, "Run wdm verify for every fault, and write the plan again.", str(folder))
    add_file(folder, REPORT, report_page(loaded.plan, loaded.summary))
    say(f"Written to {folder / REPORT}")
