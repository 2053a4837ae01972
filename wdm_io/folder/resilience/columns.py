"""The columns that the tables of both folders have."""

import pyarrow as pa

from wdm_algos.model import Array, Network, Plan, Protection, Services
from wdm_io.folder.tables import RISKS, pick


def risk_ids(network: Network) -> pa.Array:
    """By the number of the risk. A link, a node and a group may have the same."""
    ids = [*(link.id for link in network.links), *(node.id for node in network.nodes), *network.srlg_names]
    return pa.array(ids, pa.string())


def risk_kinds(network: Network, risks: Array) -> pa.ChunkedArray:
    """In the words of a plan's failures.parquet."""
    links = len(network.links)
    return pick(RISKS, (risks >= links).astype("int8") + (risks >= links + len(network.nodes)))


def described(plan: Plan, services: Services, key: str, rows: Array) -> dict[str, pa.ChunkedArray]:
    """The id, the ends and the protection of these services or clients."""
    nodes = pa.array([node.id for node in plan.network.nodes], pa.string())
    return {
        key: pick(services.ids, rows),
        "source": pick(nodes, services.source[rows]),
        "target": pick(nodes, services.target[rows]),
        "protection": pick(Protection.texts(), services.protection[rows]),
    }
