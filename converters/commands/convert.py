"""`wdm convert`."""

from pathlib import Path
from typing import Annotated

import typer

from converters.commands.flags import ServicesFile, plan_options
from converters.commands.terminal import say, show_warnings, warn_all
from wdm_algos.model import Options
from wdm_io.formats.catalog import output_suffixes
from wdm_io.raw.reading import Reading

_TARGET = f"By its suffix: {output_suffixes()}."


@plan_options("all_pairs", "channel_rate", "directed", "strict")
def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="Any file that wdm reads, known by its content.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help=_TARGET)],
    options: Options,
    reading: Reading,
    services: ServicesFile = None,
) -> None:
    """Convert between the formats, and say what the target cannot hold."""
    from converters.jobs.convert import convert_file

    holds, notes = convert_file(source, target, services, options, reading)
    warn_all(notes)
    say(f"Wrote {target}: {holds}.")
    show_warnings(notes)
