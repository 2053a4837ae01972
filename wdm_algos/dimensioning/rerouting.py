"""Rerouting so that links need fewer fibers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.model import PROTECTION, WORKING, Array, Routes
from wdm_algos.model.fibers import fiber_counts, fibers_needed, link_channels, with_fibers
from wdm_algos.routing.methods import router_on, tariff_of
from wdm_algos.routing.router import RouteLayout
from wdm_algos.stop import Stop

# A step handles every hop, so large plans get fewer.
MOST_STEPS, HOP_VISITS = 120, 20_000_000
# On a large network, each step tries this share of the links at once.
SHARE_PER_STEP = 0.03


class Saving(NamedTuple):
    links: Array  # whether this step took a fiber from each
    routes: Callable[[], Routes]  # made on demand, as there may be many


def routings_on_fewer_fibers(routes: Routes, needed_links: Array, stop: Stop, progress: Progress) -> list[Saving]:
    """Routings of the same services on ever fewer fibers. None is sought on the `needed_links`.

    Each step takes a fiber from the links whose last one carries least, and stands if the services find other ways.
    """
    router = router_on(routes)
    lanes, tariff = router.lanes, tariff_of(routes.options)._replace(crowding=0.0, refusal=np.inf, depth=1)
    fibers = at_first = fiber_counts(routes.network)
    offered = link_channels(routes.network)
    per_fiber, lanes_per_link = offered // fibers, len(lanes.load) // len(fibers)
    hopeful = (fibers_needed(routes, np.zeros_like(lanes.load)) < fibers) & ~needed_links
    movable = routes.movable[WORKING::2] | routes.movable[PROTECTION::2]
    series: list[Saving] = []
    layout = router.layout()
    regenerators = router.regenerators(layout.paths).sum()
    steps = min(HOP_VISITS // len(routes.hop_path) + 1, MOST_STEPS)
    for number in range(steps):
        hopeful &= fibers > 1
        if not hopeful.any() or stop.is_due:
            break
        progress("Dimensioning fibers", number / steps, f"{fibers.sum():,} fibers")
        on_last = router.lanes.load.reshape(len(fibers), -1).max(axis=1) - (fibers - 1) * per_fiber
        links = np.flatnonzero(hopeful)
        links = links[np.argsort(on_last[links], kind="stable")[: max(int(SHARE_PER_STEP * len(fibers)) - 2, 1)]]
        tried = np.isin(np.arange(len(fibers)), links)
        lanes.room[:] = np.repeat(offered - (at_first - fibers + tried) * per_fiber, lanes_per_link)
        crossing = np.zeros(len(movable), bool)
        crossing[layout.paths.item_rows[tried[layout.paths.items >> 1]] >> 1] = True
        router.relieve(router.shuffled(crossing & movable), tariff)
        needed = fibers_needed(routes, lanes.load)
        fits = (lanes.load <= lanes.room + np.repeat(tried * per_fiber, lanes_per_link)).all()
        if routes.services.has_reach.any():
            fits &= router.regenerators(router.layout().paths).sum() <= regenerators
        hopeful &= ~tried | (fits & (needed < fibers))
        if fits and needed.sum() < fibers.sum():
            fibers, layout = needed, router.layout()
            series.append(Saving(tried, partial(_routes_on, routes, layout, fibers)))
        else:
            router.restore(layout)
    return series


def _routes_on(routes: Routes, layout: RouteLayout, fibers: Array) -> Routes:
    return replace(routes, network=with_fibers(routes.network, fibers), paths=layout.paths, backup_group=layout.group)
