"""The product's own engine: services bid for channels, and a channel that stays overbooked grows dearer."""

import math
import time

import numpy as np

from wdm_algos.budget import Budget, Progress, no_progress
from wdm_algos.model import Link, Network, Node, Options, Plan, Ragged, Routes, Services
from wdm_algos.negotiate.auction import Auction
from wdm_algos.negotiate.engine_run import fewest_converters, fewest_wavelengths
from wdm_algos.negotiate.lighting import may_spare_fibers, with_fewest_fibers

# Without --iterations or --time-limit: the most sweeps, and the number of hops from which on there are fewer.
FIXED_ROUTES, FIXED_AND_SHARED = (700, 20_000), (700, 35_000)
FREE_ROUTES, FREE_AND_SHARED = (600, 60_000), (500, 40_000)
WAVELENGTHS = (2000, 35_000)


def default_sweeps(routes: Routes) -> float:
    """Past some size, ten times the hops get two and a half times the work."""
    shared = routes.hop_shared.any()
    if routes.options.minimize == "wavelengths":
        sweeps, hops = WAVELENGTHS
    elif routes.movable.any():
        sweeps, hops = FREE_AND_SHARED if shared else FREE_ROUTES
    else:
        sweeps, hops = FIXED_AND_SHARED if shared else FIXED_ROUTES
    return sweeps * (hops / max(len(routes.hop_path), hops)) ** 0.6


def negotiate(routes: Routes, progress: Progress = no_progress) -> Plan:
    """Assign every hop its channel, moving the routes that may move."""
    options = routes.options
    sweeps = default_sweeps(routes)
    deadline = None if options.time_limit is None else time.monotonic() + options.time_limit - routes.seconds_searched
    sparing = may_spare_fibers(routes)

    def budget(share: float) -> Budget:
        iterations = None if options.iterations is None else math.ceil(share * options.iterations)
        # Trials of fewer fibers must find some time left.
        seconds = None if deadline is None else max(deadline - time.monotonic(), 0) * share * (0.6 if sparing else 1)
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
