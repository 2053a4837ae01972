"""`cfz`: Chlamtac, Faragó and Zhang's cheapest path through the graph of (node, wavelength) pairs, a service at a time.

As in the two-step paper, the costs make each service take the fewest converters, and then the fewest hops.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.features import free_to_route
from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import trailing_zeros
from wdm_algos.kernels.channels import make_plan
from wdm_algos.kernels.graph import Graph, flat_graph
from wdm_algos.kernels.sharing import WORD
from wdm_algos.model import Array, Plan, Ragged, Reason, Routes
from wdm_algos.model.fibers import with_fibers
from wdm_algos.published.further_fibers import FurtherFibers
from wdm_algos.published.sequential import Sequencer

BATCH = 256
# The columns of `LayeredSearch.trail`. A row says that these wavelengths of one word reach a node for the first time.
NODE, WORD_NUMBER, MASK, HOPS, BEFORE, ARC = range(6)


class LayeredSearch(NamedTuple):
    free: Array  # [lane, w]: fibers
    is_free: Array  # [lane, word]: the same as bits
    unseen: Array  # [node, word]
    arrival: Array  # by node: its first row of the trail, or -1
    arrivals: Array  # those rows in order
    trail: Array


class Found(NamedTuple):
    """One row for each service of a batch, from its target back to its source."""

    arcs: Array
    wavelengths: Array
    sizes: Array


def cfz(routes: Routes, progress: Progress) -> Plan:
    """Services with a given route go first, each with the fewest converters on it. The others choose their routes."""
    network, services = routes.network, routes.services
    free = free_to_route(services, routes.options) & np.isin(routes.reason, (Reason.NONE, Reason.NO_CAPACITY))
    given = replace(routes, paths=routes.paths.only(np.repeat(~free, 2)), backup_group=None)
    sequencer = Sequencer(given)
    start = sequencer.assign(np.flatnonzero(sequencer.sizes))
    if not free.any():
        return make_plan(routes, start.wavelength)
    router = _LayeredRouter(routes, start.free)
    hops = [(given.hop_path, given.paths.items, start.wavelength)]
    order, done = np.flatnonzero(free), 0
    while done < len(order):
        progress("Routing", done / len(order), "over nodes and wavelengths")
        batch = order[done : done + BATCH]
        routed, found = router.route(batch)
        hops.append(found)
        done += routed
        if routed < len(batch) and not router.light_fibers_for(batch[routed]):
            done += 1  # it stays blocked; with further fibers, it opens the next batch
    path, arc, wavelength = map(np.concatenate, zip(*hops, strict=True))
    paths = Ragged.from_pairs(path, arc, 2 * len(services))
    reason = np.where(free, np.where(paths.sizes[::2] > 0, Reason.NONE, Reason.NO_CAPACITY), routes.reason)
    result = replace(
        given, network=with_fibers(network, router.fibers.in_use()), paths=paths, reason=reason.astype(np.int8)
    )
    return make_plan(result, wavelength[np.argsort(path, kind="stable")])


class _LayeredRouter:
    def __init__(self, routes: Routes, free: Array) -> None:
        self.routes, self.graph = routes, flat_graph(routes.network, routes.options.directed)
        nodes, width, words = len(routes.network.nodes), free.shape[1], math.ceil(free.shape[1] / WORD)
        self.fibers = FurtherFibers(routes, free)
        self.search = LayeredSearch(
            free,
            np.zeros((len(free), words), np.int64),
            np.zeros((nodes, words), np.int64),
            np.zeros(nodes, np.int64),
            np.zeros(nodes, np.int64),
            np.empty((nodes * width + 1, ARC + 1), np.int64),
        )
        self._refresh_bits()

    def route(self, order: Array) -> tuple[int, tuple[Array, Array, Array]]:
        """Route services until one finds no way. How many did, and the lightpath, arc and wavelength of each hop."""
        services, nodes = self.routes.services, len(self.search.arrival)
        arcs, wavelengths = np.empty((2, len(order), nodes), np.int32)
        found = Found(arcs, wavelengths, np.zeros(len(order), np.int64))
        routed = _route(self.graph, self.search, services.source[order], services.target[order], found)
        rows = np.repeat(np.arange(len(order)), found.sizes)
        backwards = np.repeat(np.cumsum(found.sizes), found.sizes) - 1 - np.arange(len(rows))
        return routed, (2 * order[rows], arcs[rows, backwards], wavelengths[rows, backwards])

    def light_fibers_for(self, service: int) -> bool:
        lit = self.fibers.light_for_room(service)
        if lit:
            self._refresh_bits()
        return lit

    def _refresh_bits(self) -> None:
        free = self.search.free
        bits = np.zeros((len(free), self.search.is_free.shape[1] * WORD), bool)
        bits[:, : free.shape[1]] = free > 0
        self.search.is_free[:] = np.packbits(bits, axis=1, bitorder="little").view("<i8")


@lean_kernel
def _route(graph: Graph, search: LayeredSearch, source: Array, target: Array, found: Found) -> int:
    """Route and book services until one finds no way, and return how many did."""
    for index in range(len(source)):
        row = _cheapest(graph, search, source[index], target[index])
        if row < 0:
            return index
        wavelength = _lowest(search.trail, row)
        while search.trail[row, BEFORE] >= 0:
            arc, row = search.trail[row, ARC], search.trail[row, BEFORE]
            if arc < 0:  # a converter
                wavelength = _lowest(search.trail, row)
                continue
            lane, hop = arc >> graph.lane_shift, found.sizes[index]
            found.arcs[index, hop], found.wavelengths[index, hop], found.sizes[index] = arc, wavelength, hop + 1
            search.free[lane, wavelength] -= 1
            if search.free[lane, wavelength] == 0:
                search.is_free[lane, wavelength // WORD] ^= 1 << wavelength % WORD
    return len(source)


@step
def _cheapest(graph: Graph, search: LayeredSearch, source: int, target: int) -> int:
    """The row at which the cheapest way reaches the target, or -1.

    Each round allows one more converter. It is a breadth-first search over 64 wavelengths at once, which the nodes
    first reached in the round before join on every wavelength, each when the search has gone as many hops as it took.
    """
    trail, words = search.trail, search.unseen.shape[1]
    _start_at(search, source)
    rows, done = 1, 1  # of the trail: written, and searched on from
    arrived, joined, best = 1, 0, -1  # of the nodes: reached, and opened on every wavelength
    while joined < arrived:
        joining, hops = arrived, 0
        while joined < joining or done < rows:
            while joined < joining and trail[search.arrivals[joined], HOPS] == hops:
                row, joined = search.arrivals[joined], joined + 1
                for word in range(words):
                    rows = _reach(search, rows, trail[row, NODE], word, -1, hops, row, -1)
            layer, hops = rows, hops + 1
            for row in range(done, layer):
                node, word = trail[row, NODE], trail[row, WORD_NUMBER]
                for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                    arc = graph.arcs_out.items[at]
                    head, mask = graph.head[arc], trail[row, MASK] & search.is_free[arc >> graph.lane_shift, word]
                    if _reach(search, rows, head, word, mask, hops, row, arc) > rows:
                        if search.arrival[head] < 0:
                            search.arrival[head] = search.arrivals[arrived] = rows
                            arrived += 1
                        if head == target and (best < 0 or _lowest(trail, rows) < _lowest(trail, best)):
                            best = rows
                        rows += 1
            done = layer
            if best >= 0:
                return best
    return -1


@inline_step
def _start_at(search: LayeredSearch, source: int) -> None:
    trail, words = search.trail, search.unseen.shape[1]
    last_word = (2 << (search.free.shape[1] - 1) % WORD) - 1  # it has bits only for the wavelengths that exist
    for node in range(len(search.arrival)):
        search.arrival[node] = -1
        for word in range(words):
            search.unseen[node, word] = -1 if word + 1 < words else last_word
    search.arrival[source] = search.arrivals[0] = 0
    trail[0, NODE], trail[0, WORD_NUMBER], trail[0, MASK], trail[0, HOPS], trail[0, BEFORE] = source, 0, 1, 0, -1


@inline_step
def _reach(search: LayeredSearch, row: int, node: int, word: int, mask: int, hops: int, before: int, arc: int) -> int:
    """Write a row for those of these wavelengths that are new at the node, and return the next free row."""
    mask &= search.unseen[node, word]
    if not mask:
        return row
    search.unseen[node, word] ^= mask
    trail = search.trail
    trail[row, NODE], trail[row, WORD_NUMBER], trail[row, MASK] = node, word, mask
    trail[row, HOPS], trail[row, BEFORE], trail[row, ARC] = hops, before, arc
    return row + 1


@inline_step
def _lowest(trail: Array, row: int) -> int:
    return trail[row, WORD_NUMBER] * WORD + trailing_zeros(trail[row, MASK])
