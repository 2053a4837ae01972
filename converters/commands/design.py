"""`wdm design`."""

from pathlib import Path
from typing import Annotated

import typer

from converters.commands.flags import Json, NoReport, OutputFolder, plan_options
from converters.commands.outcome import finish
from converters.commands.terminal import searching, warn_all
from wdm_algos.model import Options, Protection
from wdm_algos.topology import DEFAULT_DENSITY, DESIGN_ALGORITHMS
from wdm_io.raw.reading import Reading

ALGORITHM_HELP = " ".join(f"{name}: {algorithm.summary}" for name, algorithm in DESIGN_ALGORITHMS.items())
PROTECTION_HELP = "For lightpaths that state none. By default none, or the scheme of a published --algorithm."
SERVICES_HELP = "A service table or demand matrix between routers, in place of random lightpaths."


@plan_options(
    "disjoint",
    "channel_rate",
    "first_thz",
    "spacing_ghz",
    "seed",
    "time_limit",
    "name",
    "strict",
    without=["node_table", "span_table"],
)
def design(
    output: OutputFolder,
    options: Options,
    reading: Reading,
    ports: Annotated[int, typer.Option(metavar="P", help="Fiber ports of a cross-connect, those to routers included.")],
    routers: Annotated[int | None, typer.Option(metavar="N", help="The routers 0 to N-1.")] = None,
    transceivers: Annotated[
        int | None, typer.Option(metavar="D", help="Outgoing lightpaths of each router, and incoming ones.")
    ] = None,
    services: Annotated[Path | None, typer.Option(metavar="FILE", help=SERVICES_HELP)] = None,
    wavelengths: Annotated[int, typer.Option(metavar="W", help="Per fiber.")] = Options.wavelengths,
    protection: Annotated[str | None, typer.Option(metavar="|".join(Protection.texts()), help=PROTECTION_HELP)] = None,
    oxcs: Annotated[
        int | None, typer.Option(metavar="M", help="Take this many cross-connects, and minimize wavelengths.")
    ] = None,
    link_density: Annotated[
        float, typer.Option(metavar="X", help="The share of all pairs of cross-connects that get a link.")
    ] = DEFAULT_DENSITY,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help=ALGORITHM_HELP)] = Options.algorithm,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Generations for each number of cross-connects.")
    ] = None,
    no_report: NoReport = False,
    as_json: Json = False,
) -> None:
    """Find the fewest optical cross-connects for a set of routers, and the fibers between them."""
    asked = dict(locals())
    from converters.jobs.design import task_as_asked
    from converters.jobs.plan import check_output, write_plan
    from wdm_algos.topology.check import ports_by_node

    task = task_as_asked(asked)
    check_output(output, task.problem.inputs, "routers.parquet", "local_lightpaths.parquet", report=not no_report)
    with searching() as progress:
        plan = task.plan(progress)
    warn_all(plan.notes)
    node_data, limits = ports_by_node(plan), task.request.as_options()
    summary = write_plan(plan, output, task.problem, node_data=node_data, options=limits, report=not no_report)
    finish(plan, summary, output, as_json)
