"""`wdm report`."""

from converters.commands.flags import PlanFolder
from converters.commands.outcome import show_plan_warnings, summary_rows
from converters.commands.terminal import say_rows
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
    say_rows([*summary_rows(loaded.plan), ("Written to", str(folder / REPORT))])
    show_plan_warnings(loaded.plan)
