"""From a plan, or its folder, to an export."""

from collections.abc import Iterable
from pathlib import Path

from wdm_algos.budget import Progress, no_progress
from wdm_algos.errors import InputError
from wdm_algos.model import Plan
from wdm_io.folder.exports.formats import format_for
from wdm_io.folder.exports.target import Exported, write_export
from wdm_io.folder.load import load_valid_folder

__all__ = ["Exported", "export_plan"]


def export_plan(
    source: Plan | Path,
    target: Path,
    format: str | None = None,
    inputs: Iterable[Path] = (),
    progress: Progress = no_progress,
) -> Exported:
    """Without a `format`, the target's suffix names it. `inputs` are the files that the plan was read from."""
    chosen = format_for(target, format)
    if isinstance(source, Plan):
        return write_export(source, chosen, target, inputs, progress)
    try:
        return write_export(load_valid_folder(source).plan, chosen, target, inputs, progress)
    except InputError as error:
        # A format that refuses a plan does not know where it came from.
        raise error if error.file else InputError(error.cause, error.cure, str(source)) from None
