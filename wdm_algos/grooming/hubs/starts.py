"""Designs to start from. Small moves cannot turn one pattern of hubs into another, so several are tried."""

from collections.abc import Iterator

import numpy as np

from wdm_algos.grooming.hubs.batch import Batch
from wdm_algos.grooming.hubs.layer import central_nodes
from wdm_algos.loading.pool import Pool
from wdm_algos.model import Array

# Without a pattern, a further step is shared among the clients of its own two ends, and then seems so much dearer.
WARINESS = (1.0, 3.0, 0.5)
# So many hubs, to so many of the nearest of which each node is joined.
PATTERNS = ((1, 1), (2, 2), (3, 3), (4, 2), (4, 4), (6, 2), (5, 5), (8, 2), (6, 6), (16, 3), (2, 1), (4, 1), (8, 1))


def starts_for(batch: Batch) -> Iterator[Pool]:
    layer, commodities, width = batch.layer, batch.commodities, batch.width.mean()
    direct = layer.link[commodities.source, commodities.target]
    share = width / np.maximum(np.bincount(direct, batch.units * commodities.width, len(layer.source)), width)
    yield from (batch.filled(share * factor) for factor in WARINESS)
    ends = np.flatnonzero(batch.at_node)
    km = np.append(layer.km, np.inf)[layer.link[np.ix_(ends, layer.hubs)]]
    km[ends[:, None] == layer.hubs] = 0
    central = central_nodes(km, batch.at_node[ends], max(count for count, _ in PATTERNS))
    for count, nearest in PATTERNS:
        if count <= len(central):
            yield batch.filled(
                share * ~_is_in_pattern(batch, ends, km[:, central[:count]], layer.hubs[central[:count]], nearest)
            )


def _is_in_pattern(batch: Batch, ends: Array, km: Array, hubs: Array, nearest: int) -> Array:
    """By link: whether it joins two of the hubs, or a node to one of its own."""
    link, own = batch.layer.link, hubs[np.argsort(km, axis=1, kind="stable")[:, :nearest]]
    chosen = np.concatenate([link[ends[:, None], own], link[own, ends[:, None]], link[np.ix_(hubs, hubs)]], axis=None)
    return np.isin(np.arange(len(batch.layer.source)), chosen)
