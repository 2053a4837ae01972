"""Another route for a lightpath that needs regenerators. It takes each link at its cheapest wavelength."""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.chance import random_bits
from wdm_algos.kernels.graph import Graph, lane_of, path_km, tail_of
from wdm_algos.kernels.numbering import service_of
from wdm_algos.kernels.reach import Reach
from wdm_algos.kernels.reach_search import RouteRequest, WayLabels, reach_search
from wdm_algos.kernels.rules import via_of
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import Block, Board, Terms, price_hop, row_minimum
from wdm_algos.negotiate.moves.detour import Corridor, begin_search
from wdm_algos.negotiate.moves.lightpaths import Lightpaths, room_of, route_of
from wdm_algos.negotiate.moves.sites import SiteBoard, converter_cost


class Market(NamedTuple):
    """What the search pays."""

    graph: Graph
    board: Board
    sites: SiteBoard
    terms: Terms
    block: Block
    risks: Array
    rows: Array  # working space
    hops_ahead: Array
    hop_floor: int
    chance: Array


@inline_step
def _arc_price(market: Market, arc: int) -> float:
    price_hop(
        market.board,
        market.terms,
        lane_of(market.graph, arc),
        market.block,
        market.risks,
        random_bits(market.chance),
        market.rows,
        0,
    )
    # A random surcharge brings up routes whose links are cheap on one wavelength, which the minima cannot show.
    return row_minimum(market.rows, 0) + market.hop_floor * (random_bits(market.chance) % 64) / 64


@inline_step
def _regenerator_price(market: Market, node: int) -> float:
    return float(converter_cost(market.sites, market.terms, node, 1))


@inline_step
def _price_ahead(market: Market, node: int) -> float:
    return float(market.hops_ahead[node] * market.hop_floor)


_search = reach_search(_arc_price, _regenerator_price, _price_ahead)


@step
def find_reach_detour(
    market: Market, paths: Lightpaths, corridor: Corridor, reach: Reach, labels: WayLabels, path: int
) -> int:
    """Write a route into `corridor.route` and return its hops, or 0 if none within the limits was found."""
    graph, service, present = market.graph, service_of(path), route_of(paths, path)
    begin_search(graph, paths, corridor, path)
    source, target = int(tail_of(graph, present[0])), int(graph.head[present[-1]])
    request = RouteRequest(
        service,
        source,
        target,
        corridor.banned,
        corridor.searches[0],
        float(market.terms.conversion),
        via_of(corridor.rules, path),
    )
    size = _search(graph, reach, labels, request, market, corridor.route[: room_of(paths, path)])
    return size if path_km(graph, corridor.route[:size]) <= paths.max_km[path] else 0
