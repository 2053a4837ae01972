"""`wdm generate`."""

from dataclasses import replace
from typing import Annotated

import typer

from converters.commands.flags import Json, OutputFolder, plan_options
from converters.commands.terminal import say_json, say_rows, searching, warn_all
from wdm_algos.errors import InputError
from wdm_algos.model import Options

generate = typer.Typer(help="Write a seeded random instance.", no_args_is_help=True, rich_markup_mode=None)

_MIX = "none, dedicated or shared; or shares, such as dedicated=0.2,shared=0.5, with the rest unprotected."


@generate.command()
@plan_options("disjoint", "tunable", "directed", "grid", "seed")
def mesh(
    nodes: Annotated[int, typer.Option(metavar="N", help="The number of nodes.")],
    output: OutputFolder,
    options: Options,
    links: Annotated[int | None, typer.Option(metavar="N", help="By default about 4.5 for each node.")] = None,
    services: Annotated[int | None, typer.Option(metavar="N", help="Their number, in place of --load.")] = None,
    load: Annotated[
        float | None, typer.Option(metavar="SHARE", help="The share of the channels that they take. By default 0.8.")
    ] = None,
    wavelengths: Annotated[
        int | None, typer.Option(metavar="W", help="Per fiber. By default 40, or 384 slots with --grid flex.")
    ] = None,
    fibers: Annotated[int, typer.Option(metavar="N", help="Per link.")] = 1,
    protection: Annotated[str, typer.Option(metavar="KIND|MIX", help=_MIX)] = "none",
    as_json: Json = False,
    slots: Annotated[
        str | None, typer.Option(metavar="N,N,...", help="The widths from which each service draws one, such as 3,4,6.")
    ] = None,
) -> None:
    """A ring with random chords, and random services that fit, written with and without their routes."""
    from converters.jobs.generate import check_instance_folder, write_instance
    from wdm_algos.generate import channel_load, random_mesh, random_services

    mix, widths, is_flex = _mix(protection), _widths(slots), options.grid == "flex"
    if wavelengths is None:
        wavelengths = int(options.wavelengths) if is_flex else 40
    check_instance_folder(output)
    network = random_mesh(nodes, links, wavelengths, fibers, options.seed)
    if is_flex:
        stating = (replace(link, spacing_ghz=float(options.spacing_ghz)) for link in network.links)
        network = replace(network, links=tuple(stating))
    with searching() as progress:
        routes = random_services(network, options, count=services, load=load, mix=mix, progress=progress, slots=widths)
    warn_all(routes.notes)
    asked = {"nodes": nodes, "links": links, "services": services, "load": load, "wavelengths": wavelengths}
    asked_of_plan = {name: getattr(options, name) for name in ("disjoint", "tunable", "directed", "seed")}
    if is_flex or widths:
        asked_of_plan |= {"grid": options.grid, "slots": widths}
    recipe = {
        "kind": "mesh",
        "load": round(channel_load(routes), 4),
        "options": {**asked, "fibers": fibers, "protection": protection, **asked_of_plan},
    }
    summary = write_instance(output, network, routes.services, recipe)
    if as_json:
        say_json(summary)
    else:
        say_rows(
            [
                ("Network", f"{nodes:,} nodes, {len(network.links):,} links"),
                ("Services", f"{len(routes.services):,}, on {summary['load']:.1%} of the channels"),
                ("Written to", f"{output}: {', '.join(summary['files'])}"),
            ]
        )


@generate.command()
@plan_options("seed")
def ring(
    output: OutputFolder,
    options: Options,
    nodes: Annotated[int, typer.Option(metavar="N", help="The number of nodes.")] = 16,
    services: Annotated[int, typer.Option("--services", "--lightpaths", metavar="N", help="Their number.")] = 80,
    as_json: Json = False,
) -> None:
    """A ring for wdm ring, and services between random nodes."""
    from converters.jobs.generate import write_instance
    from wdm_algos.ring.cycle import random_ring

    recipe = {"kind": "ring", "options": {"nodes": nodes, "services": services, "seed": options.seed}}
    summary = write_instance(output, *random_ring(nodes, services, options.seed), recipe)
    if as_json:
        say_json(summary)
    else:
        written = f"{output}: {', '.join(summary['files'])}"
        say_rows([("Network", f"a ring of {nodes:,} nodes"), ("Services", f"{services:,}"), ("Written to", written)])


def _widths(text: str | None) -> list[int]:
    parts = [] if text is None else [part.strip() for part in text.split(",")]
    if not all(part.isdecimal() and len(part) < 10 for part in parts):
        raise InputError(f"--slots cannot be {text!r}", "Give whole numbers with commas between them: 3,4,6.")
    return list(map(int, parts))


def _mix(text: str) -> dict[str, float]:
    """The share of each kind. A kind without one has it all."""
    parts = [part.partition("=") for part in text.split(",")]
    try:
        mix = {kind.strip(): float(share) if equals else 1.0 for kind, equals, share in parts}
    except ValueError:
        mix = {}
    if len(mix) < len(parts):
        raise InputError(f"--protection cannot be {text!r}", f"Give {_MIX}")
    return mix
