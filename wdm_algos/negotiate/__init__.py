"""The product's own engine: services bid for channels, and a channel that stays overbooked grows dearer.

Read it from the top down:

- `engine_run` is one run: an `Auction` says what is bid for, a `team` of pursuits searches, and `polish` ends it.
- `converter_search` and `wavelength_search` are those pursuits. Each steers a `Negotiation` by a `schedule`.
- `sweep` is the kernel. In a `visit` each service (`lightpaths`) leaves the `board`, and finds wavelengths
  (`colour`) and perhaps another route (`detour`). With a reach or limits at nodes (`sites`), `segments` and
  `reach_detour` take their place. Large plans are searched in `parts`.
- A `forecast` gives large plans their start, from `beliefs` about `candidates` for their routes.
- Blocks of several slots first get a start from `packing` or `strata`.
"""

import numpy as np

from wdm_algos.budget import no_progress
from wdm_algos.model import Link, Network, Node, Options, Ragged, Routes, Services
from wdm_algos.negotiate.auction import auction_of
from wdm_algos.negotiate.balancing import Balancing
from wdm_algos.negotiate.effort import FEWEST_HOPS_TO_FORECAST
from wdm_algos.negotiate.engine_run import fewest_converters
from wdm_algos.negotiate.forecast import Forecast
from wdm_algos.negotiate.forecasting import suits_forecast
from wdm_algos.negotiate.negotiation import Negotiation
from wdm_algos.negotiate.packing import can_pack
from wdm_algos.negotiate.schedule import FEW_CONVERTERS
from wdm_algos.negotiate.skyline import compile_skyline
from wdm_algos.stop import Stop


def warm_up_for(routes: Routes, stop: Stop) -> None:
    """Compile now what the search would otherwise compile within its time limit."""
    if can_pack(routes):
        compile_skyline()
    if stop.seconds:
        regenerates = routes.network.limits_converters or routes.services.has_reach.any()
        (warm_up_renewal if regenerates else warm_up)()
        if len(routes.hop_path) >= FEWEST_HOPS_TO_FORECAST and suits_forecast(routes):
            warm_up_forecast()


def warm_up() -> None:
    """Compile the engine's sweep, by planning one service on one link."""
    fewest_converters(auction_of(_one_service()), Stop(0), no_progress)


def warm_up_renewal() -> None:
    """The same for plans with a reach or limits at nodes, which have a sweep of their own."""
    fewest_converters(auction_of(_one_service(most_converters=0)), Stop(0), no_progress)


def warm_up_forecast() -> None:
    """Compile the kernels of a forecast. This needs no sweep."""
    negotiation = Negotiation(auction_of(_one_service()), np.random.SeedSequence(0))
    balancing = Balancing(negotiation, 2)
    balancing.advance(0.0)
    Forecast(negotiation, balancing, FEW_CONVERTERS).advance(1.0)


def _one_service(most_converters: int | None = None) -> Routes:
    network = Network(
        (Node("A", max_converters=most_converters), Node("B")), (Link("A-B", 0, 1, fibers=1, wavelengths=(1,)),)
    )
    services, paths = Services.between([0], [1]), Ragged.from_lists([[0], []])
    return Routes(network=network, services=services, options=Options(), paths=paths, reason=np.zeros(1, np.int8))
