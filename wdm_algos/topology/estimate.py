"""What the quick routing makes of a topology, which is a symmetric matrix that says which cross-connects are linked."""

from typing import NamedTuple

import numpy as np

from wdm_algos.kernels.graph import Graph
from wdm_algos.model import PROTECTION, WORKING, Array, Protection, Ragged
from wdm_algos.model.ragged import spans
from wdm_algos.topology.loads import Books, Bundles, Labels, balance
from wdm_algos.topology.sites import Sites

# Coarser bundles are quicker to route and harder to spread.
BUNDLES_PER_LANE = 12
MOST_FAILURE_COLUMNS = 512
PEAK_NORM = 8.0  # the higher, the nearer the rating is to the highest load, and the less it sees of the others


class Estimate(NamedTuple):
    peak: float  # a smooth stand-in for the highest load, and a little below it
    books: Books

    @property
    def paths(self) -> Ragged:
        """Two rows for each bundle. Both are empty where it found no backup."""
        arcs, hops = self.books.arcs[:-1], self.books.hops[:-1]
        trapped = (hops[:, PROTECTION] > 0) & (arcs[:, WORKING, 0] == arcs[:, PROTECTION, 0])
        sizes = (hops * ~trapped[:, None]).ravel()
        return Ragged.from_sizes(sizes, arcs.ravel()[spans(np.arange(len(sizes)) * arcs.shape[2], sizes)])


def link_ends(topology: Array) -> Array:
    """`[link, end]`, in the order that numbers the links."""
    return np.argwhere(np.triu(topology)).astype(np.int32)


def single_bundles(sites: Sites) -> Bundles:
    """Each remote lightpath by itself."""
    lightpaths = sites.request.lightpaths
    columns = lightpaths.source, lightpaths.target, np.ones(len(lightpaths)), lightpaths.protection, lightpaths.disjoint
    return Bundles(*(column[sites.remote].astype(np.int64) for column in columns))


def coarse_bundles(sites: Sites) -> Bundles:
    """Like lightpaths between the same two groups, a few at a time."""
    single = single_bundles(sites)
    keys = np.stack([*sites.remote_groups, single.protection, single.disjoint], axis=1)
    kinds, counts = np.unique(keys, axis=0, return_counts=True)
    largest = len(keys) // (2 * sites.link_count * BUNDLES_PER_LANE) + 1
    pieces = -(-counts // largest)
    kind = np.repeat(np.arange(len(kinds)), pieces)
    # The sizes of a kind's pieces differ by at most one, and add up to its count.
    size = (counts[kind] + spans(np.zeros(len(pieces), np.int64), pieces)) // pieces[kind]
    order = np.random.default_rng(0).permutation(len(kind))
    source, target, protection, disjoint = kinds[kind[order]].T.copy()
    return Bundles(source, target, size[order], protection, disjoint)


def estimate(sites: Sites, topology: Array, bundles: Bundles, turns: int, access: int | None = None) -> Estimate:
    """Route the bundles `turns` times. With `access`, no access fiber gets more lightpaths than that each way."""
    graph, nodes, count = _graph(topology), sites.count, len(bundles.size) + 1
    arcs = len(graph.head)
    shared = (bundles.protection == Protection.SHARED).any()
    # A power of two, since links are folded into the columns with a mask.
    columns = min(1 << (arcs // 2).bit_length(), MOST_FAILURE_COLUMNS) if shared else 1
    books = Books(
        homes=sites.homes,
        access_room=(2**40 if access is None else access) - sites.local.load,
        load=np.zeros(arcs, np.int64),
        reserve=np.zeros(arcs, np.int64),
        called=np.zeros((arcs, columns), np.int32),
        price=np.zeros(arcs),
        scale=np.array([2.0 * sites.wavelengths_bound + 1]),
        arcs=np.zeros((count, 2, nodes), np.int32),
        hops=np.zeros((count, 2), np.int64),
        ends=np.zeros(count, np.int64),
    )
    labels = Labels(
        cost=np.zeros(nodes),
        waiting=np.zeros(nodes),
        via=np.zeros(nodes, np.int64),
        banned=np.zeros(arcs // 2, np.int64),
        searches=np.zeros(1, np.int64),
    )
    peak = 0.0
    for turn in range(turns):
        balance(graph, bundles, books, labels, turn)
        peak = float(np.mean((books.load + books.reserve) ** PEAK_NORM) ** (1 / PEAK_NORM))
        books.scale[0] = peak + 1
    return Estimate(peak, books)


def _graph(topology: Array) -> Graph:
    ends = link_ends(topology)
    arcs_out = Ragged.from_pairs(ends.ravel(), np.arange(ends.size), len(topology))
    return Graph(arcs_out, ends[:, ::-1].flatten(), np.ones(len(ends)), Ragged.empty(len(ends)), Ragged.empty(0), 0)
