"""The three calls of the Python API, and their result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from converters.jobs.design import design_task
from converters.jobs.plan import plan_problem, write_plan
from converters.jobs.ring import plan_ring_problem
from converters.jobs.study import run_study
from wdm_algos.budget import Progress, no_progress
from wdm_algos.errors import InputError
from wdm_algos.model import Network, Options, Plan
from wdm_algos.ring import DEFAULT_SECONDS
from wdm_algos.ring.cycle import ring_network
from wdm_algos.topology import DEFAULT_DENSITY
from wdm_algos.topology.check import ports_by_node
from wdm_io.drawing.annotation import annotate_plan
from wdm_io.drawing.layout import node_positions
from wdm_io.drawing.networkx_export import networkx_graph
from wdm_io.folder.keeping import read_problem
from wdm_io.folder.summary import plan_summary
from wdm_io.folder.tables import plan_tables
from wdm_io.problem import AnyPath, Problem
from wdm_io.raw.text import quoted, suggestion

if TYPE_CHECKING:
    import networkx

__all__ = ["Options", "Problem", "Result", "design", "plan", "read", "ring", "ring_network", "study", "write"]


@dataclass(frozen=True, repr=False)
class Result:
    """A checked plan, with all that its folder would hold."""

    plan: Plan
    problem: Problem | None = None
    node_data: Mapping[str, Any] = field(default_factory=dict)  # further attributes of the graph, by node
    options: Mapping[str, Any] = field(default_factory=dict)  # further options of the summary

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The figures of summary.json, with the `notes` on what was assumed."""
        summary = plan_summary(self.plan)
        return summary | {"options": summary["options"] | dict(self.options)}

    @cached_property
    def tables(self) -> dict[str, pa.Table]:
        """The Arrow tables "nodes", "links", "services", "hops" and "converters"."""
        return plan_tables(self.plan, node_positions(self.plan.network))

    @cached_property
    def graph(self) -> "networkx.MultiGraph":
        """One edge for each link, keyed by its id, with the input's attributes and the `wdm_*` ones."""
        return networkx_graph(annotate_plan(self.plan, self.node_data))

    def __repr__(self) -> str:
        return f"Result({self.plan!r})"


def read(
    network: "AnyPath | networkx.Graph | pa.Table | Network",
    services: "AnyPath | pa.Table | None" = None,
    *,
    keep: AnyPath | None = None,
    drop_missing: bool = False,
) -> Problem:
    """Read a network and its services. Raises `InputError`, which names the place and the cure.

    `network` is a file of any format, a NetworkX graph or a table of links. `services` is a file or a table, and
    replaces the network's own demands. A table is anything that `pyarrow.table` takes, such as a dict of columns.
    `keep` is a plan folder whose services stay on their channels, unless `services` lacks them and `drop_missing`
    is set. The problem can be planned many times, and pickled.
    """
    return read_problem(network, services, keep, drop_missing)


def plan(
    problem: Problem, options: Options | None = None, *, progress: Progress = no_progress, **changes: Any
) -> Result:
    """Route, protect, assign and check. Services that cannot be carried are blocked, which raises no error.

    Each option of `wdm plan` is a keyword, with `_` for `-`, and overrides that in `options`. `progress` is called
    with the stage, the share of it that is done, and a few words.
    """
    known = [each.name for each in fields(Options)]
    for name in changes:
        if name not in known:
            raise InputError(f"no option {quoted(name)}", suggestion(name, known) or f"There are {', '.join(known)}.")
    return Result(plan_problem(problem, replace(options or Options(), **changes), progress), problem)


def ring(
    problem: Problem,
    *,
    algorithm: str = "exact",
    reverse: bool = False,
    time_limit: float = DEFAULT_SECONDS,
    all_pairs: int | None = None,
    channel_rate: float | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Assign wavelengths on a ring with the fewest SONET ADMs. The keywords are the options of `wdm ring`.

    The problem's network is one cycle, such as `ring_network(16)`. The result has the further table "adms".
    """
    options = Options(algorithm=algorithm, time_limit=time_limit, all_pairs=all_pairs, channel_rate=channel_rate)
    return Result(plan_ring_problem(problem, options, progress, reverse), problem)


def design(
    *,
    ports: int,
    routers: int | None = None,
    transceivers: int | None = None,
    services: "AnyPath | pa.Table | None" = None,
    wavelengths: int = Options.wavelengths,
    protection: str | None = None,
    disjoint: str = Options.disjoint,
    oxcs: int | None = None,
    link_density: float = DEFAULT_DENSITY,
    algorithm: str = Options.algorithm,
    channel_rate: float | None = None,
    first_thz: float = Options.first_thz,
    spacing_ghz: float = Options.spacing_ghz,
    seed: int = Options.seed,
    iterations: int | None = None,
    time_limit: float | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Find the fewest cross-connects, and the fibers between them. The keywords are the options of `wdm design`.

    Give `routers` and `transceivers` for random lightpaths, or `services`, a file or table of lightpaths between
    routers. The result has the further tables "routers" and "local_lightpaths". Where there is no design,
    `InputError` says which limit binds.
    """
    options = Options(
        wavelengths=wavelengths,
        disjoint=disjoint,
        channel_rate=channel_rate,
        first_thz=first_thz,
        spacing_ghz=spacing_ghz,
        seed=seed,
        iterations=iterations,
        time_limit=time_limit,
    )
    task = design_task(
        options,
        routers=routers,
        transceivers=transceivers,
        services=services,
        ports=ports,
        link_density=link_density,
        oxcs=oxcs,
        algorithm=algorithm,
        protection=protection,
    )
    found = task.plan(progress)
    return Result(found, task.problem, ports_by_node(found), task.request.as_options())


def study(
    file: AnyPath,
    folder: AnyPath,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    progress: Progress = no_progress,
) -> pa.Table:
    """Plan the runs of a study file that `folder` lacks, and return the table of results.parquet.

    They run in `jobs` processes, by default one a core, or on the Dask cluster at the address `scheduler`. A run that
    fails raises no error: its row has the `status` "failed" and the `error`.
    """
    return run_study(Path(file), Path(folder), jobs, scheduler, report, progress).table


def write(result: Result, folder: AnyPath, *, report: bool = True) -> dict[str, Any]:
    """Write the plan folder and return its summary. An earlier plan there is replaced whole or not at all.

    `report=False` skips report.html.
    """
    return write_plan(
        result.plan, Path(folder), result.problem, node_data=result.node_data, options=result.options, report=report
    )
