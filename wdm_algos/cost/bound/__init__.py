"""A lower bound on the whole cost, from the network loading problem that is left when wavelengths are ignored."""

import math
from dataclasses import replace

import numpy as np

from wdm_algos.cost.bound.branching import branch
from wdm_algos.cost.bound.design import Design
from wdm_algos.cost.bound.grain import grain_of, rounded_up
from wdm_algos.cost.bound.modules import modules_of
from wdm_algos.cost.bound.quick import quick_bound
from wdm_algos.cost.bound.relaxation import Relaxation
from wdm_algos.cost.bound.routes import Graph
from wdm_algos.cost.bound.traffic import traffic_of
from wdm_algos.cost.bound.trees import joined_nodes
from wdm_algos.cost.rates import PORTS, Rates, rates_of
from wdm_algos.model import Network, Options, Services
from wdm_algos.model.bill import tidy_cost
from wdm_algos.model.fibers import equip
from wdm_algos.stop import Stop

# The work is counted, not timed, so that the same input gives the same bound. It takes about so many seconds.
FEWEST_SECONDS, SECONDS, MOST_SECONDS = 0.5, 15.0, 40.0
# Where a tree costs less than this share of the line, the cut-sets join the nodes by themselves.
TREE_SHARE = 0.5


def cost_bound(
    network: Network,
    services: Services,
    options: Options,
    stop: Stop,
    transceivers: float = 0.0,
    enough: float = math.inf,
) -> float:
    """No plan that carries these services as asked has a lower `whole_cost`.

    `transceivers` bounds the cost of all transceivers, and of the ports of any clients among the services. Those may
    share slots with each other and change services anywhere. The work ends at the stop, or once the bound is `enough`.
    """
    sunk = sum(link.systems_cost for link in network.links)
    if not len(services) or not network.links:
        return tidy_cost(sunk)
    equipped, rates = equip(network, options), rates_of(network, options)
    graph, traffic = Graph(equipped), traffic_of(equipped, services, options)
    groups = joined_nodes(graph, traffic)
    design = Design(graph, traffic, modules_of(network, equipped, options, rates, traffic.widths), rates, len(groups))
    settled = traffic.kept_transceivers + traffic.kept_converters + rates.channel[design.lane_link] @ traffic.fixed
    grain = _grain(network, services, rates)

    def rounded(bound: float) -> float:
        return tidy_cost(sunk + rounded_up(bound + settled, grain))

    quick = quick_bound(design, groups, transceivers - traffic.kept_transceivers)
    bound, wanted = quick.bound, (enough - sunk - settled) * (1 - 1e-10) - 0.99 * grain
    if stop.is_due or bound >= wanted or not design.is_usable.any():
        return rounded(bound)
    if quick.tree < TREE_SHARE * (bound - quick.routing):
        groups, design = [], replace(design, trees=0)
    relaxation = Relaxation(design, groups, quick, stop, _seconds(design, stop))
    routable = graph.affords_searches(len(traffic.free))
    bound = max(bound, relaxation.tighten(wanted, 0.5 if routable else 0.7))
    if not routable:
        relaxation.price_slots()
        bound = max(bound, relaxation.tighten(wanted, 1.0))
    if routable and bound < wanted:
        if len(traffic.free):
            relaxation.route()
        bound = max(bound, relaxation.tighten(wanted, 0.8))
        if relaxation.flows.carries_all:
            bound = branch(relaxation, bound, wanted)
    return rounded(bound)


def _seconds(design: Design, stop: Stop) -> float:
    """More for larger networks, and where a time limit leaves room for it."""
    usual = min(0.1 * math.sqrt(len(design.traffic.free) * design.links), max(SECONDS, design.links / 20))
    usual *= min(stop.effort, 1)
    return min(max(usual, FEWEST_SECONDS, (stop.seconds or 0) / 2), MOST_SECONDS)


def _grain(network: Network, services: Services, rates: Rates) -> float:
    systems = [system.cost for link in network.links for system in link.systems]
    ports = PORTS * network.prices.cost("client_port") if network.prices and services.clients else 0.0
    others = [rates.converter, ports, *(2 * mode.cost for mode in services.modes), *systems]
    bands = rates.band[: 1 + network.offers_l_band].reshape(-1)
    return grain_of(np.concatenate([rates.fiber, bands, rates.setup, rates.channel, others]))
