"""Where a lightpath must be regenerated: along a given route, and at the least on any way to a target.

A segment has two budgets: its km, and in a mode also its noise, of which each link takes a share. Penalties for
dispersion, PMD and PDL narrow the second.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.kernels.graph import Graph, flat_graph
from wdm_algos.kernels.heap import Heap, new_heap, pop, push
from wdm_algos.kernels.numbering import link_of, service_of
from wdm_algos.model import Array, Network, Options, Ragged, Routes, Services
from wdm_algos.optics.line import HAS_PENALTIES, Tolerances, is_too_far, is_too_impaired, line_of

BEYOND_REACH = 2**20  # the regenerators of a route that cannot be cut within reach
MOST_PROSPECTS = 2**22
ANY_LENGTH = 1e18  # the km of a mode that only noise limits. Infinity says that a service has no reach at all.

too_far = inline_step(is_too_far)
_too_impaired = step(is_too_impaired)


class Wear(NamedTuple):
    """The sums over a segment's links. The last three are those of `Tolerances.by_link`."""

    km: float
    noise: float
    dispersion: float
    pmd: float
    pdl: float


class Signal(NamedTuple):
    """What decides how far the segments of one service go."""

    reach_km: float
    row: int
    has_penalties: bool
    link_km: Array
    noise: Array  # see `Line.noise`
    tolerances: Tolerances


class Prospects(NamedTuple):
    """What lies between each node and a target, if ways may repeat nodes. Services of one `kind` use one row.

    They count only the budget that runs out sooner, which can only make them more hopeful.
    """

    kind: Array  # by service
    by_noise: Array  # by service: whether that budget is the noise
    row_kind: Array  # -1 while the row is empty
    regenerators: Array  # [row, node]: the fewest, for a fresh signal
    first: Array  # the least that the first segment spends with that few
    nearest: Array  # the same with any number


class Reach(NamedTuple):
    km: Array  # by service: its longest segment, or infinity
    mode: Array  # by service: its row in `noise`
    noise: Array  # see `Line.noise`
    tolerances: Tolerances
    allowed: Array  # by node: whether it may hold a regenerator
    prospects: Prospects
    heap: Heap


def new_reach(network: Network, services: Services, options: Options) -> Reach:
    nodes, limited = len(network.nodes), np.flatnonzero(services.has_reach)
    line = line_of(network, services.modes, options)
    km = np.where(services.has_reach, np.minimum(line.reach_km(services), ANY_LENGTH), np.inf)
    mode, noise = line.noise_rows(services), line.noise
    kind = np.zeros(len(services), np.int64)
    signals = np.unique(km[limited], return_inverse=True)[1] * len(noise) + mode[limited]
    kinds, kind[limited] = np.unique(signals * nodes + services.target[limited], return_inverse=True)
    by_noise = noise.sum(axis=1)[mode] > np.nansum(network.link_km) / km
    shape = (min(len(kinds), max(MOST_PROSPECTS // nodes, 1)), nodes)
    prospects = Prospects(kind, by_noise, np.full(shape[0], -1), np.zeros(shape, np.int32), *np.zeros((2, *shape)))
    heap = new_heap(label_room(network) if len(limited) else 0)
    return Reach(km, mode, noise, line.tolerances, network.converter_limits > 0, prospects, heap)


def label_room(network: Network) -> int:
    """How many ways one search may look at."""
    return 16 * (len(network.nodes) + len(network.arc_head)) + 4096


def allow_only(reach: Reach, allowed: Array) -> None:
    reach.allowed[:], reach.prospects.row_kind[:] = allowed, -1


def fewest_regenerators(routes: Routes, reach: Reach | None = None, regenerated: Array | None = None) -> Array:
    """By lightpath: the fewest that its route takes, or `BEYOND_REACH`. `regenerated` marks the hops after them."""
    fewest = np.zeros(len(routes.paths.sizes), np.int64)
    if routes.services.has_reach.any():
        reach = reach or new_reach(routes.network, routes.services, routes.options)
        regenerated = np.zeros(len(routes.hop_path), bool) if regenerated is None else regenerated
        _count_on_paths(flat_graph(routes.network, False), reach, routes.paths, fewest, regenerated)
    return fewest


@lean_kernel
def _count_on_paths(graph: Graph, reach: Reach, paths: Ragged, fewest: Array, regenerated: Array) -> None:
    for path in range(len(fewest)):
        hops = slice(paths.start[path], paths.start[path + 1])
        fewest[path] = _cut_late(graph, reach, service_of(path), paths.items[hops], regenerated[hops])


@inline_step
def regenerators_on(graph: Graph, reach: Reach, service: int, arcs: Array) -> int:
    return _cut_late(graph, reach, service, arcs, reach.allowed[:0])


@inline_step
def noise_on(reach: Reach, service: int, arc: int) -> float:
    return reach.noise[reach.mode[service], link_of(arc)]


@inline_step
def signal_of(graph: Graph, reach: Reach, service: int) -> Signal:
    row = reach.mode[service]
    has_penalties = reach.tolerances.receiver[row, HAS_PENALTIES] > 0
    return Signal(reach.km[service], row, has_penalties, graph.km, reach.noise, reach.tolerances)


@inline_step
def fresh() -> Wear:
    return Wear(0.0, 0.0, 0.0, 0.0, 0.0)


@inline_step
def worn(signal: Signal, wear: Wear, arc: int) -> Wear:
    """After one more hop. Only a mode with penalties keeps all five sums."""
    link, by_link = link_of(arc), signal.tolerances.by_link
    km, noise = wear.km + signal.link_km[link], wear.noise + signal.noise[signal.row, link]
    if not signal.has_penalties:
        return Wear(km, noise, 0.0, 0.0, 0.0)
    return Wear(km, noise, wear.dispersion + by_link[link, 0], wear.pmd + by_link[link, 1], wear.pdl + by_link[link, 2])


@inline_step
def fails(signal: Signal, wear: Wear) -> bool:
    receiver, sums = signal.tolerances.receiver, (wear.dispersion, wear.pmd, wear.pdl)
    if too_far(wear.km, wear.noise, signal.reach_km):
        return True
    if not signal.has_penalties:
        return False
    return _too_impaired(receiver, signal.tolerances.curves, signal.row, wear.noise, sums)


@step
def _cut_late(graph: Graph, reach: Reach, service: int, arcs: Array, regenerated: Array) -> int:
    """Regenerating as late as possible takes the fewest. *Late* is what was spent since the last chance to."""
    count, last_chance, signal = 0, 0, signal_of(graph, reach, service)
    wear = late = fresh()
    for hop in range(len(arcs)):
        wear, late = worn(signal, wear, arcs[hop]), worn(signal, late, arcs[hop])
        if fails(signal, wear):
            if fails(signal, late):
                return BEYOND_REACH
            count, wear = count + 1, late
            if len(regenerated):
                regenerated[last_chance] = True
        if reach.allowed[graph.head[arcs[hop]]]:
            late, last_chance = fresh(), hop + 1
    return count


@inline_step
def prospect_row(graph: Graph, reach: Reach, service: int, target: int) -> int:
    kind = reach.prospects.kind[service]
    row = kind % len(reach.prospects.row_kind)
    if reach.prospects.row_kind[row] != kind:
        reach.prospects.row_kind[row] = kind
        _look_back(graph, reach, service, target, row)
    return row


@inline_step
def leading_budget(reach: Reach, service: int) -> float:
    """That in which the service's `Prospects` count."""
    return 1.0 if reach.prospects.by_noise[service] else reach.km[service]


@step
def _look_back(graph: Graph, reach: Reach, service: int, target: int, row: int) -> None:
    """Flood from the target for one reach, then from the sites that this has found, and so on."""
    prospects, heap, budget = reach.prospects, reach.heap, leading_budget(reach, service)
    needed, first, nearest = prospects.regenerators[row], prospects.first[row], prospects.nearest[row]
    for node in range(len(needed)):
        needed[node], first[node], nearest[node] = BEYOND_REACH, np.inf, np.inf
    heap.size[0], needed[target], first[target], nearest[target] = 0, 0, 0.0, 0.0
    push(heap, 0.0, target)
    regenerators = 0
    while heap.size[0]:
        while heap.size[0]:
            spent = heap.key[0]
            node = pop(heap)
            if spent > nearest[node]:
                continue
            if needed[node] == BEYOND_REACH:
                needed[node], first[node] = regenerators, spent
            for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                arc = graph.arcs_out.items[at]
                km, noise = graph.km[link_of(arc)], noise_on(reach, service, arc)
                further = spent + (noise if prospects.by_noise[service] else km)
                if (
                    further <= budget
                    and further < nearest[graph.head[arc]]
                    and not too_far(km, noise, reach.km[service])
                ):
                    nearest[graph.head[arc]] = further
                    push(heap, further, graph.head[arc])
        for node in range(len(needed)):
            if needed[node] == regenerators and reach.allowed[node] and nearest[node] > 0:
                nearest[node] = 0.0
                push(heap, 0.0, node)
        regenerators += 1


@lean_kernel
def look_back_from(graph: Graph, reach: Reach, service: int, target: int) -> None:
    """Fill the first row of the prospects, for Python."""
    reach.prospects.row_kind[0] = -1
    _look_back(graph, reach, service, target, 0)
