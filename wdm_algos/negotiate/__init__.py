"""The product's own engine: services bid for channels, and a channel that stays overbooked grows dearer.

It builds on three published methods:

- *Negotiated congestion* (PathFinder, by McMurchie and Ebeling, 1995): everything is ripped up and placed again, while
  overuse is allowed at a present penalty and a price that remembers the past.
- *Lagrangian relaxation* (Held and Karp, 1971; Fisher, 1981): those prices are multipliers on the channels' capacities,
  moved by subgradient steps. So each service solves a small problem of its own exactly.
- *Simulated annealing* (Kirkpatrick, Gelatt and Vecchi, 1983): random costs and a low penalty let a run explore, and a
  schedule then tightens both.

Read it from the top down: `search` steers a run, `starts` gives it first plans, and `moves` is the compiled iteration.
"""

import numpy as np

from wdm_algos.budget import no_progress
from wdm_algos.model import Link, Network, Node, Options, Ragged, Routes, Services
from wdm_algos.negotiate.moves.auction import auction_of
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.search.effort import FEWEST_HOPS_FOR_BELIEFS, suits_beliefs, suits_reinforcement
from wdm_algos.negotiate.search.engine_run import fewest_converters
from wdm_algos.negotiate.search.group_restart import suits_group_start
from wdm_algos.negotiate.starts.balancing import Balancing
from wdm_algos.negotiate.starts.belief_start import FEW_CONVERTERS, BeliefStart
from wdm_algos.negotiate.starts.group_start import GroupStart
from wdm_algos.negotiate.starts.packing import can_pack
from wdm_algos.negotiate.starts.reinforced_start import ONE_FIBER, ReinforcedStart
from wdm_algos.negotiate.starts.skyline import compile_skyline
from wdm_algos.stop import Stop


def warm_up_for(routes: Routes, stop: Stop) -> None:
    """Compile now what the search would otherwise compile within its time limit."""
    if can_pack(routes):
        compile_skyline()
    if stop.seconds:
        regenerates = routes.network.limits_converters or routes.services.has_reach.any()
        (warm_up_regeneration if regenerates else warm_up)()
        if len(routes.hop_path) >= FEWEST_HOPS_FOR_BELIEFS and suits_beliefs(routes):
            warm_up_beliefs()
        if suits_group_start(routes):
            warm_up_group_start()
        if suits_reinforcement(routes):
            warm_up_reinforcement()


def warm_up() -> None:
    """Compile the engine's sweep, by planning one service on one link."""
    fewest_converters(auction_of(_one_service()), Stop(0), no_progress)


def warm_up_regeneration() -> None:
    """The same for plans with a reach or limits at nodes, which have a sweep of their own."""
    fewest_converters(auction_of(_one_service(most_converters=0)), Stop(0), no_progress)


def warm_up_beliefs() -> None:
    """Compile the kernels of a belief-propagation start. This needs no sweep."""
    negotiation = Negotiation(auction_of(_one_service()), np.random.SeedSequence(0))
    balancing = Balancing(negotiation, 2)
    balancing.advance(0.0)
    BeliefStart(negotiation, balancing, FEW_CONVERTERS).advance(1.0)


def warm_up_group_start() -> None:
    """The same for the start of shared backups on given routes."""
    GroupStart(Negotiation(auction_of(_one_service()), np.random.SeedSequence(0))).advance(1.0)


def warm_up_reinforcement() -> None:
    """The same for the start of large plans."""
    negotiation = Negotiation(auction_of(_one_service()), np.random.SeedSequence(0))
    ReinforcedStart(negotiation, lambda revise: [revise(0)], ONE_FIBER).advance(0.0)


def _one_service(most_converters: int | None = None) -> Routes:
    network = Network(
        (Node("A", max_converters=most_converters), Node("B")), (Link("A-B", 0, 1, fibers=1, wavelengths=(1,)),)
    )
    services, paths = Services.between([0], [1]), Ragged.from_lists([[0], []])
    return Routes(network=network, services=services, options=Options(), paths=paths, reason=np.zeros(1, np.int8))
