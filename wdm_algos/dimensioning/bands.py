"""The C band fills first: where it can hold the load, the engine is first run with the L band closed."""

from dataclasses import replace

import numpy as np

from wdm_algos.bounds.ties import kept_converters
from wdm_algos.budget import Progress
from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.kernels.sharing import lane_loads
from wdm_algos.model import Plan, Reason, Routes
from wdm_algos.negotiate.moves.auction import auction_of
from wdm_algos.negotiate.search.engine_run import fewest_converters
from wdm_algos.stop import Stop


def plan_sparing_l_band(routes: Routes, stop: Stop, progress: Progress) -> Plan | None:
    """The L band stays open only on the routes of those that cannot do without it. None if that is too little room."""
    network, services = routes.network, routes.services
    if not network.offers_l_band or (routes.reason == Reason.NO_CAPACITY).any():
        return None
    auction, link = auction_of(routes), routes.paths.items >> 1
    in_l_band, tunings = auction.in_l_band, auction.tunings
    needs_it = np.count_nonzero(tunings.starts & ~in_l_band, axis=1)[tunings.row[routes.hop_path >> 1]] == 0
    needs_it |= np.array([each.bands == ("L",) for each in network.links])[link]
    needs_it[services.kept[routes.hop_path >> 1]] = in_l_band[services.installed.lit.wavelength - 1]
    # The other hops of such a lightpath would take a converter to change bands.
    is_open = np.bincount(link, np.bincount(routes.hop_path, needs_it)[routes.hop_path], len(network.links)) > 0
    slots = set((np.flatnonzero(in_l_band) + 1).tolist())
    links = (
        each if own else replace(each, reserved=tuple(sorted(slots.union(each.reserved))))
        for each, own in zip(network.links, is_open.tolist(), strict=True)
    )
    spared = replace(routes, network=replace(network, links=tuple(links)))
    room = lane_capacity(spared.network, routes.options.directed).sum(axis=1)
    if is_open.all() or (lane_loads(routes, auction.group) > room).any():
        return None
    return replace(fewest_converters(auction_of(spared), stop, progress), network=network)


def is_unbeatable(plan: Plan, routes: Routes) -> bool:
    """Whether the plan carries all that has routes, with only the converters that those need."""
    least = kept_converters(routes) + int(auction_of(routes).due.sum())
    return not (plan.reason == Reason.NO_CAPACITY).any() and plan.converter_count <= least
