"""The ADMs of a finished plan, counted from its hops alone."""

from collections import Counter
from typing import Any

import numpy as np

from wdm_algos.model import Plan


def adm_ends(plan: Plan) -> Counter[tuple[int, int]]:
    """How many lightpaths end at each node on each wavelength. Each such pair is one ADM."""
    paths, network = plan.paths, plan.network
    lit = np.flatnonzero(paths.sizes)
    first, last = paths.start[lit], paths.start[lit + 1] - 1
    nodes = np.concatenate([network.arc_tail[paths.items[first]], network.arc_head[paths.items[last]]])
    return Counter(zip(nodes.tolist(), plan.wavelength[np.concatenate([first, last])].tolist(), strict=True))


def adm_table(plan: Plan) -> dict[str, list[Any]]:
    """The columns of `adms.parquet`."""
    ends = sorted(adm_ends(plan).items())
    return {
        "node_id": [plan.network.nodes[node].id for (node, _), _ in ends],
        "wavelength": [wavelength for (_, wavelength), _ in ends],
        "lightpaths": [count for _, count in ends],
    }
