"""The product's own engine: services bid for channels, and a channel that stays overbooked grows dearer.

Read it from the top down:

- `engine_run` is one run: an `Auction` says what is bid for, a `team` of pursuits searches, and `polish` ends it.
- `converter_search` and `wavelength_search` are those pursuits. Each steers a `Negotiation` by a `schedule`.
- `sweep` is the kernel. In a `visit` each service (`lightpaths`) leaves the `board`, and finds wavelengths
  (`colour`) and perhaps another route (`detour`).
"""

import math
import time

import numpy as np

from wdm_algos.budget import Budget, Progress, no_progress
from wdm_algos.model import Link, Network, Node, Options, Plan, Ragged, Routes, Services
from wdm_algos.negotiate.auction import Auction
from wdm_algos.negotiate.effort import BEFORE_TRIALS, default_sweeps
from wdm_algos.negotiate.engine_run import fewest_converters, fewest_wavelengths
from wdm_algos.negotiate.lighting import may_spare_fibers, with_fewest_fibers


def negotiate(routes: Routes, progress: Progress = no_progress) -> Plan:
    """Assign every hop its channel, moving the routes that may move."""
    options = routes.options
    sweeps = default_sweeps(routes)
    deadline = None if options.time_limit is None else time.monotonic() + options.time_limit - routes.seconds_searched
    sparing = may_spare_fibers(routes)
    reserve = BEFORE_TRIALS if sparing else 1

    def budget(share: float) -> Budget:
        iterations = None if options.iterations is None else math.ceil(share * options.iterations)
        seconds = None if deadline is None else max(deadline - time.monotonic(), 0) * share * reserve
        return Budget(iterations, seconds, math.ceil(share * sweeps))

    if options.minimize == "wavelengths":
        return fewest_wavelengths(routes, budget(1), progress)
    return (
        with_fewest_fibers(routes, budget, progress)
        if sparing
        else fewest_converters(Auction(routes, routes.movable), budget(1), progress)
    )


def warm_up() -> None:
    """Compile the engine's kernels, by planning one service on one link."""
    network = Network((Node("A"), Node("B")), (Link("A-B", 0, 1, fibers=1, wavelengths=(1,)),))
    services, paths = Services.between([0], [1]), Ragged.from_lists([[0], []])
    negotiate(Routes(network=network, services=services, options=Options(), paths=paths, reason=np.zeros(1, np.int8)))
