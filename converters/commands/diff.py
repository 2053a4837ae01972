"""`wdm diff`."""

from pathlib import Path
from typing import Annotated

import typer

from converters.commands.flags import Json
from converters.commands.terminal import say, say_json, show_warnings, warn_all
from wdm_algos.notes import Caution

_SHOWN = 10
_Old = Annotated[Path, typer.Argument(metavar="OLD", help="The earlier plan folder.", show_default=False)]
_New = Annotated[Path, typer.Argument(metavar="NEW", help="The later plan folder.", show_default=False)]
_All = Annotated[bool, typer.Option("--all", help=f"List every change, not only the first {_SHOWN} of each kind.")]


def diff(old: _Old, new: _New, everything: _All = False, as_json: Json = False) -> None:
    """Say what changes from one plan to another: services, fibers, converters and cost."""
    from converters.jobs.diff import change_lines, diff_plans
    from wdm_io.folder.load import load_plan

    before, after = load_plan(old), load_plan(new)
    changes = diff_plans(before, after)
    warn_all(changes["notes"])
    if as_json:
        say_json(changes)
    else:
        say(*change_lines(before, after, changes, None if everything else _SHOWN))
    show_warnings(map(Caution, changes["warnings"]))
