"""The product's own engine: services bid for channels, and a channel that stays overbooked grows dearer."""

import math
import time

from wdm_algos.budget import Budget, Progress, no_progress
from wdm_algos.model import Plan, Routes
from wdm_algos.negotiate.aims import fewest_converters, fewest_wavelengths
from wdm_algos.negotiate.lighting import may_spare_fibers, with_fewest_fibers
from wdm_algos.negotiate.setup import Problem

# Without --iterations or --time-limit, a search takes this many sweeps. Past this many hops, it takes fewer by the
# square root of their number.
SWEEPS, FEW_HOPS = 700, 25_000
# A sweep that moves routes takes longer, and one without converters visits fewer services.
FREE_ROUTES_FACTOR, WAVELENGTHS_FACTOR = 0.8, 3


def default_sweeps(routes: Routes) -> float:
    sweeps = SWEEPS * math.sqrt(FEW_HOPS / max(len(routes.hop_path), FEW_HOPS))
    if routes.options.minimize == "wavelengths":
        return sweeps * WAVELENGTHS_FACTOR
    return sweeps * FREE_ROUTES_FACTOR if routes.movable.any() else sweeps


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
        else fewest_converters(Problem(routes, routes.movable), budget(1), progress)
    )
