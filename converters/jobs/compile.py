"""Compiling every kernel ahead, for `wdm compile`. Each *rehearsal* plans a tiny input of one kind."""

from numbers import Integral
from typing import Any

from converters.jobs.design import design_task
from converters.jobs.grow import plan_years
from converters.jobs.plan import plan_problem
from wdm_algos.budget import Progress, no_progress, usable_cores
from wdm_algos.errors import InputError
from wdm_algos.jit.compile_workers import Compiled, compile_ahead
from wdm_algos.model import Options
from wdm_algos.topology import DEFAULT_DENSITY
from wdm_algos.topology.planning import design
from wdm_io.folder.keeping import read_problem
from wdm_io.growth import Horizon, growth_task

# With about the seconds that each adds. The first four share no kernel, and the others would wait for some of theirs.
REHEARSALS = {
    "wdm_algos.negotiate:warm_up_regeneration": 17,
    "wdm_algos.resilience.restoration.warm_up:warm_up": 17,
    "wdm_algos.rehearsal:rehearse_routes_and_bounds": 12,
    "wdm_algos.rehearsal:rehearse_engine": 12,
    f"{__name__}:rehearse_prices": 9,
    f"{__name__}:rehearse_clients": 6,
    f"{__name__}:rehearse_reach": 6,
    f"{__name__}:rehearse_published": 5,
    "wdm_algos.negotiate:warm_up_reinforcement": 3,
    f"{__name__}:rehearse_growth": 2,
    f"{__name__}:rehearse_design": 2,
}
_LINKS = {"source": [*"ABCDEFA"], "target": [*"BCDEFAD"], "length_km": [300, 400, 500, 300, 400, 500, 700]}
_ENDS = {"source": [*"AABBCE"], "target": [*"CDEFFC"]}
_EQUIPMENT: dict[str, Any] = {"equipment": "openroadm", "line": "builtin"}


def compile_kernels(jobs: int | None = None, progress: Progress = no_progress) -> Compiled:
    if jobs is not None and not (isinstance(jobs, Integral) and jobs >= 1):
        raise InputError(f"--jobs cannot be {jobs!r}", "Give a whole number of 1 or more.")
    return compile_ahead(REHEARSALS, jobs or usable_cores(), progress)


def rehearse_prices() -> None:
    demands = {"demand": [100, 400, 800, 300, 200, 1000], "avoid": ["B", *[""] * 5]}
    _plan(demands, prices="example", protection="dedicated", **_EQUIPMENT)


def rehearse_clients() -> None:
    ends = {"source": [*"AAAABBC"], "target": [*"BBBCCDD"]}
    clients = {"client": ["400GE", "100GE", *["10GE"] * 5], "count": [1, 3, 12, 2, 3, 1, 2]}
    # So many chains are beyond the integer program that would stand in for the search.
    _plan(ends | clients, grooming="hubs", max_legs=5, **_EQUIPMENT)


def rehearse_reach() -> None:
    _plan({}, reach_km=750, minimize="sites")
    _plan({}, reach_km=750, minimize="wavelengths")
    _plan({}, reach_km=750, grid="flex", slots=4, fibers=2)


def rehearse_published() -> None:
    for algorithm in ("two-step", "cfz", "lpf", "mipf"):
        _plan({}, algorithm=algorithm, fibers=1, wavelengths=2)
    for algorithm in ("wsa", "spp-jwa"):
        _plan({}, algorithm=algorithm, protection="shared")


def rehearse_growth() -> None:
    options = Options(all_pairs=1, wavelengths=4, iterations=1)
    list(plan_years(growth_task(read_problem(_LINKS), options, Horizon(years=1, growth=100))))


def rehearse_design() -> None:
    task = design_task(
        Options(iterations=1),
        routers=8,
        transceivers=2,
        services=None,
        ports=8,
        link_density=DEFAULT_DENSITY,
        oxcs=4,
        algorithm="negotiate",
        protection="shared",
    )
    design(task.request, task.options)


def _plan(columns: dict[str, Any], **options: Any) -> None:
    plan_problem(read_problem(_LINKS, _ENDS | columns), Options(iterations=1, **options))
