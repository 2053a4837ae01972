"""`wdm plot`."""

from pathlib import Path
from typing import Annotated

import typer

from converters.commands.flags import Json, PlanFolder
from converters.commands.terminal import say, say_json, show_warnings, warn_all
from converters.figures import COLUMN_MM, KINDS
from wdm_algos.notes import plain_notes, warnings_among

_Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .svg, .pdf or .png file to write.")]
_KIND = "map: the load of the links, and the nodes that convert. spectrum: the use of each wavelength on each fiber."
_WIDTH = "The width on paper. The default is one column of a journal, and 180 is two."
_NO_NAMES = "Leave the nodes of the map unnamed, or number the links of the spectrum, which makes it shorter."


def plot(
    folder: PlanFolder,
    output: _Output,
    kind: Annotated[str, typer.Option(metavar="|".join(KINDS), help=_KIND)] = "map",
    width_mm: Annotated[float, typer.Option(metavar="MM", help=_WIDTH)] = COLUMN_MM,
    no_names: Annotated[bool, typer.Option("--no-names", help=_NO_NAMES)] = False,
    as_json: Json = False,
) -> None:
    """Draw the map or the spectrum of a plan, as a figure for a paper.

    This needs Matplotlib: pip install ".[plot]" in your clone of wdm.
    """
    from converters.jobs.plot import plot_folder

    notes = plot_folder(folder, output, kind, width_mm, not no_names)
    warn_all(notes)
    if as_json:
        say_json({"files": [str(output)], "notes": plain_notes(notes), "warnings": warnings_among(notes)})
    else:
        say(f"Written to {output}")
    show_warnings(notes)
