"""The arguments and options that several commands have."""

import functools
import inspect
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from converters.asked_options import options_from
from converters.commands.terminal import warn
from wdm_algos.algorithms import ALGORITHMS
from wdm_algos.model import Disjoint, Options, Protection
from wdm_algos.model.options import GRIDS, ROUTINGS
from wdm_io.formats.catalog import NETWORK, SERVICES, format_names
from wdm_io.raw.listed_error import ListedError
from wdm_io.raw.reading import TWINS, Reading

NetworkFile = Annotated[
    Path,
    typer.Argument(
        metavar="NETWORK", help=f"A graph, a table of links or a matrix: {format_names(NETWORK)}.", show_default=False
    ),
]
PlanFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A plan folder.", show_default=False)]
PlanToRead = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan folder.", show_default=False)]
OutputFolder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")]
ServicesFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help=f"A table or matrix, in place of the network's own: {format_names(SERVICES)}."),
]
KeepFolder = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Leave that plan's services on their channels, by service_id or demand."),
]
LitFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="An inventory: services that are in use already, and stay on their channels."),
]
DropMissing = Annotated[
    bool, typer.Option("--drop-missing", help="With --keep, take down the services that the new input lacks.")
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip report.html.")]
ColourDrawing = Annotated[
    bool,
    typer.Option(
        "--colour-drawing", help="Where NETWORK is your own yEd drawing: colour and label it, and move nothing."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]

# For each field of `Options`: its type on the command line, what stands for its value, and its help.
_FLAGS: dict[str, tuple[Any, str, str]] = {
    "all_pairs": (int | None, "N", "N services between every two nodes."),
    "channel_rate": (
        float | None,
        "R",
        "Demand units per lightpath. By default a power of 10 that suits the demands."
        " With --equipment: the Gb/s of each unit of count or --all-pairs, by default 100.",
    ),
    "wavelengths": (
        int,
        "W",
        "Wavelengths per fiber, on links that state none. With --grid flex: slots, by default 384.",
    ),
    "fibers": (str, "N|auto", "Per link, on links that state none. auto lights the fewest that hold the hops."),
    "protection": (str, "|".join(Protection.texts()), "The protection of services that state none."),
    "disjoint": (str, "|".join(Disjoint.texts()), "What a service's two paths may not share, where it states none."),
    "tunable": (float, "SHARE", "The share (0 to 1) of protected services with tunable transceivers."),
    "allow_unprotected": (bool, "", "Where no disjoint pair exists, carry the working path alone."),
    "sharing": (str, "auto|max", "auto: fewest converters first. max: fewest protection channels first."),
    "minimize": (
        str,
        "converters|wavelengths|sites|cost",
        "wavelengths: the smallest W that carries all, with no converters but those that reach forces."
        " sites: the fewest nodes with a converter. cost: the least whole cost, by --prices, --systems or SNDlib's.",
    ),
    "prices": (str | None, "example|FILE", "A table of items and their costs. Implies --minimize cost."),
    "systems": (str | None, "FILE", "A table of what a fiber can be lit with, at what cost. Implies --minimize cost."),
    "max_fibers": (int | None, "N", "The most fibers that are lit on a link which states no max_fibers."),
    "link_model": (str, "bidirected|undirected", "Of two opposite demands the larger counts, or they add up."),
    "algorithm": (str, "NAME", f"One of {', '.join(ALGORITHMS)}, or MODULE:FUNCTION. See the end of wdm plan --help."),
    "routing": (str, "|".join(ROUTINGS), "How the first routes are chosen."),
    "protected_share": (float | None, "SHARE", "With --routing dsp: the share of a demand that survives a failure."),
    "max_km": (float | None, "X", "The longest lightpath."),
    "max_hops": (int | None, "N", "The most links of a lightpath."),
    "max_stretch": (float | None, "X", "A working path is at most X times as long as the shortest."),
    "max_latency_ms": (float | None, "MS", "The longest one-way delay of a lightpath, for services that state none."),
    "retire": (list[str] | None, "NAME", "Take a link or node out of use. Kept services on it move. Repeatable."),
    "reach_km": (float | None, "X", "The longest way without a regenerator, for services that state none."),
    "route_factor": (float, "F", "Multiplies the lengths that come from coordinates."),
    "max_converters": (int | None, "N", "At a node that states none, regenerators included. 0: none at all."),
    "demand_limits": (bool, "", "Hold working paths to SNDlib's maxPathLength and admissiblePaths."),
    "grid": (str, "|".join(GRIDS), "flex: 384 slots of 12.5 GHz, from 191.3 to 196.1 THz."),
    "slots": (int, "N", "The adjacent slots or wavelengths that a service takes, where it states none."),
    "equipment": (
        str | None,
        "NAME|FILE",
        "The transceiver modes on offer: openzr, openroadm, a table, or GNPy's library. Demands are then in Gb/s.",
    ),
    "demand_scale": (
        float,
        "F",
        "Multiplies every demand, and every count of clients. 0.001 turns Mb/s into the Gb/s of --equipment.",
    ),
    "grooming": (
        str,
        "none|ends|hubs",
        "With whom a client such as 10GE shares a service: nobody, clients of the same two nodes, or any."
        " hubs lets clients change services on the way.",
    ),
    "max_legs": (int, "N", "With --grooming hubs: the most services that one client rides in a row."),
    "margin_db": (float, "DB", "What a segment's GSNR must have to spare above its mode's OSNR."),
    "noise_figure_db": (float, "DB", "Of every amplifier."),
    "launch_dbm": (float, "DBM", "The power into a span, for 32 GBd."),
    "span_km": (float, "X", "The longest span between two amplifiers."),
    "add_drop_osnr_db": (float, "DB", "The OSNR that adding and dropping a signal leave, for each segment."),
    "line": (str | None, "builtin|gnpy", "Who computes signal quality. By default GNPy, if there is a line library."),
    "line_library": (str | None, "FILE", "GNPy's library of amplifiers and ROADMs. By default that of --equipment."),
    "sim_params": (str | None, "FILE", "GNPy's simulation parameters. By default, Raman is on for two bands."),
    "bands": (str | None, "C,L", "The bands of links that state none. The C band fills first. Implies --grid flex."),
    "first_thz": (float, "F", "The frequency of wavelength 1. With --spacing-ghz 100 the default is 191.4."),
    "spacing_ghz": (float, "S", "The step between wavelengths."),
    "directed": (bool, "", "Lightpaths are one-way, and a link's two directions are separate channels."),
    "reroute": (bool, "", "Routes given in the input may be changed."),
    "bound": (str, "stars|columns", "The lower bound on converters. columns is tighter, for small networks."),
    "seed": (int, "N", "Without a time limit, the same input and seed give the same tables."),
    "iterations": (int | None, "N", "The budget of the search. By default it follows the size."),
    "time_limit": (float | None, "SECONDS", "Stop the search then, and take the best valid plan."),
    "name": (str | None, "TEXT", "The plan_id in every table. By default it follows from the input and the options."),
    "strict": (bool, "", "Make an error of any warning about the input, and write nothing."),
}
EQUIPMENT_FLAGS = (
    *("equipment", "demand_scale", "margin_db", "noise_figure_db", "launch_dbm", "span_km", "add_drop_osnr_db"),
    *("line", "line_library", "sim_params"),
)
CLIENT_FLAGS = ("grooming", "max_legs")
# The same for each field of `Reading`.
_READING_FLAGS: dict[str, tuple[Any, str, str]] = {
    "column": (list[str] | None, "FIELD=NAME", "Read a column or attribute as a field: length_km=weight. Repeatable."),
    "twins": (str | None, "|".join(TWINS), "Whether a link listed in both directions is one. By default, if most are."),
    "node_table": (Path | None, "FILE", "A table of the nodes' labels, coordinates and further attributes."),
    "span_table": (
        Path | None,
        "FILE",
        "A table of the links' spans: where amplifiers stand, and what each span loses.",
    ),
}


def plan_options(*only: str, without: Collection[str] = ()) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the flags of `wdm plan` (all, or `only` some) in place of its parameter `options: Options`.

    A parameter `reading: Reading` likewise gives way to the flags that say how files are read. Only the flags
    that were typed reach `Options`, since some of its defaults give way to other options or to a kept plan.
    """
    names = [name for name in only or _FLAGS if name not in without]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        declared = inspect.signature(command).parameters
        of_reading = [name for name in _READING_FLAGS if "reading" in declared and name not in without]

        @functools.wraps(command)
        def with_options(context: Any = None, **arguments: Any) -> None:
            values = {name: arguments.pop(name) for name in names if name in arguments}
            if context:
                values = {name: value for name, value in values.items() if _was_typed(context, name)}
            elif values.get("grid") == Options.grid:  # a program that calls a command passes the defaults too
                del values["grid"]
            if of_reading:
                arguments["reading"] = Reading.of(**{name: arguments.pop(name) for name in of_reading})
            try:
                command(**arguments, options=options_from(values))
            except ListedError as error:
                for fault in error.faults:
                    warn(fault, "error")
                raise error.headline from None

        own = [each for name, each in declared.items() if name not in ("options", "reading")]
        context = inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=typer.Context)
        parameters = [*own, *map(_parameter, of_reading + names), context]
        with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_options.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_options

    return decorate


def _was_typed(context: Any, name: str) -> bool:
    return bool(context.get_parameter_source(name).name != "DEFAULT")


def _parameter(name: str) -> inspect.Parameter:
    kind, value, help = (_FLAGS | _READING_FLAGS)[name]
    flag = typer.Option(f"--{name.replace('_', '-')}", metavar=value or None, help=help)
    default = None if name in (*_READING_FLAGS, "retire") else getattr(Options, name)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag])
