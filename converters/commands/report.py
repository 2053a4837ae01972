"""`wdm report`."""

from converters.commands.flags import PlanFolder
from converters.commands.outcome import show_plan_warnings
from converters.commands.plan_summary import say_summary
from converters.report import REPORT


def report(folder: PlanFolder) -> None:
    """Write report.html again from the tables of a plan folder."""
    from converters.report.page import report_page
    from wdm_io.folder.load import load_valid_folder
    from wdm_io.folder.write import add_file
    from wdm_io.storage.folder_lock import folder_lock

    # Otherwise a plan that replaces this one meanwhile would get its page.
    with folder_lock(folder):
        loaded = load_valid_folder(folder)
        add_file(folder, REPORT, report_page(loaded.plan, loaded.summary))
    say_summary(loaded.plan, loaded.summary, closing=[("Written to", str(folder / REPORT))])
    show_plan_warnings(loaded.plan)
