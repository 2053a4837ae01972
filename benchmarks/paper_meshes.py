"""Meshes of the sizes in the two-step and WSA papers: the public files where there is one, and otherwise generated."""

from dataclasses import replace

from benchmarks.harness import DATA
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.model import Network, Options, Plan, Services
from wdm_algos.planning import plan
from wdm_io.folder.keeping import read_problem


def public_mesh(name: str, options: Options) -> tuple[Network, Services]:
    task = read_problem(DATA / "mesh" / f"{name}.graphml", DATA / "mesh" / f"{name}.routed.parquet").task(options)
    return task.network, task.services


def paper_mesh(kind: str, nodes: int, links: int, services: int) -> tuple[str, Network, Services]:
    """The instance's origin, its network, and its services on their routes. `kind` is "unprotected" or "shared"."""
    if (DATA / "mesh" / f"{kind}-{nodes}.graphml").exists():
        return f"`{kind}-{nodes}`", *public_mesh(f"{kind}-{nodes}", Options())
    network = random_mesh(nodes, links)
    options = Options(routing="simple", protection="none" if kind == "unprotected" else kind)
    return "generated", network, random_services(network, options, count=services).services


def planned(network: Network, services: Services, algorithm: str, options: Options | None = None) -> Plan:
    return plan(network, services, replace(options or Options(), algorithm=algorithm))


def time_share(plan: Plan, engine: Plan) -> str:
    return f"{plan.seconds['assign'] / engine.seconds['assign']:.1%}"
