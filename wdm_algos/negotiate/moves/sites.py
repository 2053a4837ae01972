"""The nodes as places for converters. One that may hold only a few is bid for like a channel."""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.graph import Graph, tail_of
from wdm_algos.kernels.numbering import backup_of, paths_of, working_of
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import BARRED, DEAREST_PRICE, Terms
from wdm_algos.negotiate.moves.lightpaths import Lightpaths, converts_before, hops_of, misses_tie, route_of


class SiteBoard(NamedTuple):
    """By node. All are empty where no node has a limit."""

    limit: Array
    use: Array
    price: Array


@inline_step
def converter_cost(sites: SiteBoard, terms: Terms, node: int, extra: int) -> int:
    """What a converter costs once the node has `extra` more than now."""
    if not len(sites.limit):
        return terms.conversion
    excess = max(sites.use[node] + extra - sites.limit[node], 0)
    penalty = terms.penalty + terms.penalty_per_price * sites.price[node]
    return int(min(terms.conversion + sites.price[node] + excess * penalty, BARRED))


@inline_step
def is_closed(sites: SiteBoard, node: int) -> bool:
    return len(sites.limit) > 0 and sites.limit[node] == 0


@step
def book_converters(graph: Graph, sites: SiteBoard, paths: Lightpaths, service: int, change: int) -> bool:
    """Add (+1), remove (-1) or only look at (0) the service's converters. True if one is at an overfull node."""
    over = False
    for path in paths_of(service):
        for hop in hops_of(paths, path):
            if converts_before(paths, path, hop):
                over |= _change(sites, tail_of(graph, paths.arc[hop]), change)
        for end in range(2):
            if misses_tie(paths, path, end):
                over |= _change(sites, end_node(graph, paths, path, end), change)
    if paths.tied[service]:
        working, backup = hops_of(paths, working_of(service)), hops_of(paths, backup_of(service))
        if paths.wavelength[working.start] != paths.wavelength[backup.start]:
            over |= _change(sites, tail_of(graph, paths.arc[working.start]), change)
        if paths.wavelength[working.stop - 1] != paths.wavelength[backup.stop - 1]:
            over |= _change(sites, graph.head[paths.arc[working.stop - 1]], change)
    return over


@inline_step
def end_node(graph: Graph, paths: Lightpaths, path: int, end: int) -> int:
    route = route_of(paths, path)
    return graph.head[route[-1]] if end else tail_of(graph, route[0])


@inline_step
def _change(sites: SiteBoard, node: int, change: int) -> bool:
    sites.use[node] += change
    return sites.use[node] > sites.limit[node]


@step
def reprice_sites(sites: SiteBoard, terms: Terms, move: bool) -> int:
    """Return how many converters are too many."""
    faults = 0
    for node in range(len(sites.limit)):
        over = sites.use[node] - sites.limit[node]
        faults += max(over, 0)
        if move:
            change = terms.rise * min(over, 4) if over > 0 else -terms.fall * (over < 0)
            sites.price[node] = min(max(sites.price[node] + change, 0), DEAREST_PRICE)
    return faults
