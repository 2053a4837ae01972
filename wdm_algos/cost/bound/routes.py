"""Shortest paths and shortest pairs of disjoint paths (Suurballe, 1974), for many demands at once."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import dijkstra

from wdm_algos.model import Array, Network

# Demands times arcs: in one call of Dijkstra's algorithm, and in all where each demand needs a search of its own.
BATCH, MOST_SEARCHED = 100_000, 2_000_000


class Found(NamedTuple):
    arcs: csr_array  # [demand, arc]
    length: Array  # infinite where there is no route


class Graph:
    """Weights are by arc. SciPy sees only the lightest of parallel arcs, which have one *entry* in its matrix."""

    def __init__(self, network: Network) -> None:
        self.nodes, self.tail, self.head = len(network.nodes), network.arc_tail, network.arc_head
        keys = self.tail.astype(np.int64) * self.nodes + self.head
        self.keys, first, count = np.unique(np.sort(keys), return_index=True, return_counts=True)
        parallel = first[:, None] + np.minimum(np.arange(count.max()), count[:, None] - 1)
        self.entry_arcs = np.argsort(keys, kind="stable")[parallel]
        self.start = np.searchsorted(self.keys // self.nodes, np.arange(self.nodes))

    @staticmethod
    def hops(joins: Array) -> Array:
        return dijkstra(csr_array(joins), unweighted=True)

    def affords_searches(self, demands: int) -> bool:
        return demands * len(self.tail) <= MOST_SEARCHED

    def distances_from(self, weights: Array, sources: Array) -> Array:
        return dijkstra(self._matrix(weights[None]), indices=sources)

    def distances(self, weights: Array, source: Array, target: Array) -> Array:
        lengths, batch = np.zeros(len(source)), max(MOST_SEARCHED // self.nodes, 1)
        sources, row = np.unique(source, return_inverse=True)
        for first in range(0, len(sources), batch):
            own = (row >= first) & (row < first + batch)
            lengths[own] = self.distances_from(weights, sources[first : first + batch])[row[own] - first, target[own]]
        return lengths

    def routes(
        self, weights: Array, source: Array, target: Array, is_paired: Array, tolls: csr_array | None = None
    ) -> Found:
        """`tolls[demand, link]` come on top of the weights. A pair has no link in common."""
        parts, batch = [Found(csr_array((0, len(self.tail))), np.zeros(0))], max(BATCH // len(self.tail), 1)
        for first in range(0, len(source), batch):
            own = slice(first, first + batch)
            extra = np.zeros((len(source[own]), len(self.tail) // 2)) if tolls is None else tolls[own].toarray()
            parts.append(self._routes(weights, extra, source[own], target[own], is_paired[own]))
        arcs, lengths = zip(*parts, strict=True)
        return Found(vstack(arcs, format="csr"), np.concatenate(lengths))

    def _routes(self, common: Array, tolls: Array, source: Array, target: Array, is_paired: Array) -> Found:
        weights, has_tolls = common + np.repeat(tolls, 2, axis=1), tolls.any(axis=1)
        sources, row = np.unique(source, return_inverse=True)
        distance, before = (
            each[row] for each in dijkstra(self._matrix(common[None]), indices=sources, return_predecessors=True)
        )
        distance[has_tolls], before[has_tolls] = self._search(weights[has_tolls], source[has_tolls])
        used, length = self._trace(weights, before, target), distance[np.arange(len(source)), target]
        if len(pairs := np.flatnonzero(is_paired & np.isfinite(length))):
            first, back, known = used[pairs], np.arange(len(self.tail)) ^ 1, np.nan_to_num(distance[pairs], posinf=0)
            reduced = np.maximum(weights[pairs] + known[:, self.tail] - known[:, self.head], 0)
            reduced[first], reduced[first[:, back]] = np.inf, 0
            detour, before = self._search(reduced, source[pairs])
            both = first | self._trace(reduced, before, target[pairs])
            used[pairs] = both & ~both[:, back]
            length[pairs] = 2 * length[pairs] + detour[np.arange(len(pairs)), target[pairs]]
        return Found(csr_array(used).astype(float), length)

    def _matrix(self, weights: Array) -> csr_array:
        """A copy of the network for each row of weights, side by side."""
        copies, entries = np.arange(len(weights))[:, None], len(self.keys)
        heads = (self.keys % self.nodes + self.nodes * copies).reshape(-1).astype(np.int32)
        start = np.append(self.start + entries * copies, len(heads)).astype(np.int32)
        return csr_array((weights[:, self.entry_arcs].min(axis=2).reshape(-1), heads, start), (len(start) - 1,) * 2)

    def _search(self, weights: Array, source: Array) -> tuple[Array, Array]:
        """Each from its own source, by its own weights: the distances and the predecessors."""
        if not len(source):
            return np.zeros((0, self.nodes)), np.zeros((0, self.nodes), np.int32)
        offset = self.nodes * np.arange(len(source))
        distance, before, _ = dijkstra(
            self._matrix(weights), indices=source + offset, return_predecessors=True, min_only=True
        )
        return distance.reshape(-1, self.nodes), before.reshape(-1, self.nodes) - offset[:, None]

    def _trace(self, weights: Array, before: Array, target: Array) -> Array:
        used, rows, node = np.zeros(weights.shape, bool), np.arange(len(target)), target
        while (goes_on := before[rows, node] >= 0).any():
            rows, node = rows[goes_on], node[goes_on]
            tail = before[rows, node].astype(np.int64)
            arcs = self.entry_arcs[np.searchsorted(self.keys, tail * self.nodes + node)]
            used[rows, arcs[np.arange(len(rows)), weights[rows[:, None], arcs].argmin(axis=1)]] = True
            node = tail
        return used
