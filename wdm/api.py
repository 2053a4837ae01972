"""The calls of the Python API, and their result."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from converters.jobs.catalogue_info import describe_catalogue
from converters.jobs.checked_plans import as_verified, checked
from converters.jobs.design import task_as_asked
from converters.jobs.diff import diff_plans
from converters.jobs.export import Exported, export_plan
from converters.jobs.plan import plan_problem, write_plan
from converters.jobs.ring import plan_ring_problem
from converters.jobs.study import run_study
from wdm_algos.budget import Progress, no_progress
from wdm_algos.errors import InputError
from wdm_algos.model import Network, Options, Plan
from wdm_algos.notes import Caution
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
from wdm_io.raw.reading import ColumnNames, Reading
from wdm_io.raw.text import quoted, suggestion
from wdm_io.services.reader import Reader

if TYPE_CHECKING:
    import networkx

__all__ = [
    "Exported",
    "Options",
    "Problem",
    "Result",
    "catalogue",
    "design",
    "diff",
    "export",
    "plan",
    "read",
    "ring",
    "ring_network",
    "study",
    "write",
]


@dataclass(frozen=True, repr=False)
class Result:
    """A checked plan, with all that its folder would hold.

    >>> result = plan(read({"source": ["A", "B"], "target": ["B", "C"]}, {"source": ["A"], "target": ["C"]}))
    >>> result.summary["channels"], result.tables["services"]["working_path"].to_pylist(), len(result.graph)
    (2, ['A>B>C'], 3)
    """

    plan: Plan
    problem: Problem | None = None
    node_data: Mapping[str, Any] = field(default_factory=dict)  # further attributes of the graph, by node
    options: Mapping[str, Any] = field(default_factory=dict)  # further options of the summary

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The figures of summary.json, with the `notes` on what was assumed and the `warnings`."""
        summary = plan_summary(self.plan)
        reading = self.problem.reading.as_options() if self.problem else {}
        return summary | {"options": summary["options"] | reading | dict(self.options)}

    @cached_property
    def tables(self) -> dict[str, pa.Table]:
        """The Arrow tables "nodes", "links", "services", "hops", "converters", "channels" and "failures".

        With equipment there are also "modes", "segments" and "transceivers".
        """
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
    column: ColumnNames = None,
    twins: str | None = None,
    node_table: "AnyPath | pa.Table | None" = None,
) -> Problem:
    """Read a network and its services. Raises `InputError`, which names the place and the cure.

    `network` is a file of any format, a NetworkX graph or a table of links. `services` is a file or a table, and
    replaces the network's own demands. A table is anything that `pyarrow.table` takes, such as a dict of columns.
    `keep` is a plan folder whose services stay on their channels, unless `services` lacks them and `drop_missing`
    is set. The problem can be planned many times, and pickled.

    `column` says which column or attribute gives a field, as a dict or as "FIELD=NAME". `twins` is "merge" or "apart".
    `node_table` is a file or table of the nodes' labels, coordinates, `max_converters` and further attributes.

    >>> links = {"from": ["A", "B"], "to": ["B", "A"], "weight": [80, 82]}
    >>> [link.length_km for link in read(links, column={"length_km": "weight"}).network.links]
    [82.0]
    """
    return read_problem(network, services, keep, drop_missing, Reading.of(column, twins, node_table))


def plan(
    problem: Problem, options: Options | None = None, *, progress: Progress = no_progress, **changes: Any
) -> Result:
    """Route, protect, assign and check. Services that cannot be carried are blocked, which raises no error.

    Each option of `wdm plan` is a keyword, with `_` for `-`, and overrides that in `options`. `progress` is called
    with the stage, the share of it that is done, and a few words. `equipment` may also be a table of modes.

    >>> triangle = read({"source": ["A", "B", "C"], "target": ["B", "C", "A"]})
    >>> summary = plan(triangle, all_pairs=1, protection="dedicated").summary
    >>> summary["planned"], summary["channels"]
    (3, 9)
    """
    table = changes.get("equipment")
    if table is None or isinstance(table, str | PathLike):
        table = None
    else:
        changes["equipment"] = "the table of modes"
    options = _changed(options or Options(), changes)
    problem = problem.with_equipment(options.equipment, table)
    return Result(as_verified(plan_problem(problem, options, progress)), problem)


def catalogue(equipment: "AnyPath | pa.Table", *, column: ColumnNames = None, **changes: float) -> dict[str, Any]:
    """What `wdm info --json` says of a catalogue: "openzr", "openroadm", a file or a table.

    Each of its `modes` has its `longest_link_km`, and is `limited_by` "noise" or "reach_km". The keywords are options
    of `plan`, such as `margin_db`.

    >>> (mode,) = catalogue({"mode": ["ZR"], "gbps": [400], "width_ghz": [75], "reach_km": [120]})["modes"]
    >>> mode["slots"], mode["longest_link_km"], mode["limited_by"]
    (6, 120.0, 'reach_km')
    """
    options = _changed(Options(grid="flex"), changes)
    return describe_catalogue(Reader(Reading.of(column)).catalogue(equipment), options)


def ring(
    problem: Problem,
    *,
    algorithm: str = "exact",
    reverse: bool = False,
    time_limit: float = DEFAULT_SECONDS,
    all_pairs: int | None = None,
    channel_rate: float | None = None,
    first_thz: float = Options.first_thz,
    spacing_ghz: float = Options.spacing_ghz,
    strict: bool = False,
    progress: Progress = no_progress,
) -> Result:
    """Assign wavelengths on a ring with the fewest SONET ADMs. The keywords are the options of `wdm ring`.

    The problem's network is one cycle, such as `ring_network(16)`. The result has the further table "adms".

    >>> there_and_back = read(ring_network(4), {"source": [0, 2], "target": [2, 0]})
    >>> ring(there_and_back).summary["adms"]
    2
    """
    options = Options(
        algorithm=algorithm,
        time_limit=time_limit,
        all_pairs=all_pairs,
        channel_rate=channel_rate,
        first_thz=first_thz,
        spacing_ghz=spacing_ghz,
        strict=strict,
    )
    return Result(as_verified(plan_ring_problem(problem, options, progress, reverse)), problem)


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
    column: ColumnNames = None,
    twins: str | None = None,
    strict: bool = False,
    progress: Progress = no_progress,
) -> Result:
    """Find the fewest cross-connects, and the fibers between them. The keywords are the options of `wdm design`.

    Give `routers` and `transceivers` for random lightpaths, or `services`, a file or table of lightpaths between
    routers. The result has the further tables "routers" and "local_lightpaths". Where there is no design,
    `InputError` says which limit binds.

    >>> result = design(routers=4, transceivers=1, ports=8, iterations=1)
    >>> len(result.tables["routers"]), result.summary["blocked"]
    (4, 0)
    """
    task = task_as_asked({**locals(), "reading": Reading.of(column, twins)})
    found = as_verified(task.plan(progress))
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

    >>> _ = Path("links.csv").write_text("source,target\\nA,B\\n")
    >>> _ = Path("study.toml").write_text('case = [{ network = "links.csv" }]\\ngrid = { all_pairs = [1, 3] }')
    >>> study("study.toml", "results", jobs=1, report=False)["channels"].to_pylist()
    [1, 3]
    """

    def tell(note: str) -> None:
        if isinstance(note, Caution):
            warnings.warn(note, stacklevel=2)

    return run_study(Path(file), Path(folder), jobs, scheduler, report, progress, tell).table


def write(result: Result, folder: AnyPath, *, report: bool = True) -> dict[str, Any]:
    """Write the plan folder and return its summary. An earlier plan there is replaced whole or not at all.

    `report=False` skips report.html. A result that was built or altered by hand is verified first, and raises
    `InvalidPlanError` if it breaks the rules.

    >>> summary = write(plan(read({"source": ["A"], "target": ["B"]}), all_pairs=1), "plan")
    >>> summary["planned"], Path("plan/hops.parquet").is_file()
    (1, True)
    """
    valid = checked(result.plan, result.options)
    return write_plan(
        valid, Path(folder), result.problem, node_data=result.node_data, options=result.options, report=report
    )


def export(plan: Result | AnyPath, output: AnyPath, format: str | None = None) -> Exported:
    """Write a result or a plan folder as "xlsx" or "geojson" (a file), or as "csv" or "gnpy" (a folder).

    Without `format`, the suffix of `output` says which. Only an earlier export is ever replaced. Returns the `files`,
    and `notes` on what the format could not hold. A result is verified as for `write`.

    >>> result = plan(read({"source": ["A"], "target": ["B"]}), all_pairs=1)
    >>> [file.name for file in export(result, "plan.xlsx").files]
    ['plan.xlsx']
    """
    inputs = plan.problem.inputs if isinstance(plan, Result) and plan.problem else ()
    source = checked(plan.plan, plan.options) if isinstance(plan, Result) else Path(plan)
    return export_plan(source, Path(output), format, inputs)


def diff(old: Result | AnyPath, new: Result | AnyPath) -> dict[str, Any]:
    """What changes from one result or plan folder to another, as `wdm diff --json` prints it.

    >>> problem = read({"source": ["A"], "target": ["B"]})
    >>> changes = diff(plan(problem, all_pairs=2), plan(problem, all_pairs=3))
    >>> changes["added"], changes["channels"]
    (['A-B#3'], {'old': 2, 'new': 3, 'change': 1})
    """
    return diff_plans(_plan_or_folder(old), _plan_or_folder(new))


def _changed(options: Options, changes: dict[str, Any]) -> Options:
    known = [each.name for each in fields(Options)]
    for name in changes:
        if name not in known:
            raise InputError(f"no option {quoted(name)}", suggestion(name, known) or f"There are {', '.join(known)}.")
    return replace(options, **changes)


def _plan_or_folder(source: Result | AnyPath) -> Plan | Path:
    return source.plan if isinstance(source, Result) else Path(source)
