"""The least cost of tiny demands in Gb/s, by trying every route, cut and mix of modes.

Of the product it uses the model, and the formula for a segment's GSNR, which has check values of its own.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import numpy as np

from tests.brute_force_optics import limits_of, routes_of, ways_of
from wdm_algos.model import Protection
from wdm_algos.optics.quality import gsnr_db, link_terms


def closes(network, modes, options, mode, arcs):
    km = np.array([network.links[arc >> 1].length_km for arc in arcs])
    if km.sum() > (mode.reach_km or math.inf):
        return False
    if mode.osnr_db is None:
        return True
    terms = link_terms(km, 0.2, mode.gbaud, max(each.gbaud / each.width_ghz for each in modes if each.gbaud), options)
    needed = mode.osnr_db + options.margin_db + penalty_db(mode, km)
    return gsnr_db(terms.sum(), mode.gbaud, mode.tx_osnr_db) >= needed


def penalty_db(mode, km):
    """On standard fiber, for curves that begin at 0."""
    amounts = 16.7 * km.sum(), 0.04 * math.sqrt(km.sum()), 0
    curves = zip(mode.penalties or (), amounts, strict=False)
    return sum(np.interp(amount, *zip(*curve, strict=True), right=math.inf) for curve, amount in curves if curve)


def least_costs(network, services, options):
    """For each demand on ample spectrum, infinite where it cannot be carried. A node is open to all, or closed."""
    limits = limits_of(network, options)

    @cache
    def fewest_segments(mode, arcs):
        open_hops = [hop for hop in range(1, len(arcs)) if limits[network.arc_tail[arcs[hop]]]]
        cuttings = (
            [0, *(hop for hop, cut in zip(open_hops, cuts, strict=True) if cut), len(arcs)]
            for cuts in product((False, True), repeat=len(open_hops))
        )
        closing = (
            len(cuts) - 1
            for cuts in cuttings
            if all(closes(network, services.modes, options, mode, arcs[a:b]) for a, b in pairwise(cuts))
        )
        return min(closing, default=math.inf) if arcs else 0

    def least(demand):
        routes, shares = routes_of(network, services, options, demand), services.protection[demand] == Protection.SHARED
        segments = {
            mode: min((sum(fewest_segments(mode, tuple(arcs)) for arcs in pair) for pair in routes), default=math.inf)
            for mode in services.modes
        }

        @cache
        def cover(gbps):
            usable = (mode for mode in services.modes if segments[mode] < math.inf)
            costs = (2 * (segments[mode] - shares) * mode.cost + cover(gbps - mode.gbps) for mode in usable)
            return min(costs, default=math.inf) if gbps > 0 else 0

        return cover(float(services.demand_gbps[demand]))

    return [least(demand) for demand in range(len(services))]


def best_on_few_slots(network, services, options):
    """The fewest missing Gb/s, and then the least cost. The modes may have a reach in km only."""
    offers = []
    for demand in range(len(services)):
        offers.append([])
        ends = 1 + (services.protection[demand] == Protection.DEDICATED)
        for mode in services.modes:
            reach, slots = (np.full(len(services), each) for each in (mode.reach_km, mode.slots(options.spacing_ghz)))
            alike = replace(services, modes=(), mode=None, reach_km=reach, slots=slots, tunable=reach > 0)
            ways = ways_of(network, alike, options, demand)
            offers[-1] += [(2 * (ends + len(way.nodes)) * mode.cost, mode.gbps, way) for way in ways]
    best = (math.inf, math.inf)

    def go_on(left, gbps, missing, cost):
        nonlocal best
        if (missing, cost) >= best:
            return
        if gbps <= 0:
            if len(left) == 1:
                best = (missing, cost)
            else:
                go_on(left[1:], services.demand_gbps[1 - len(left)], missing, cost)
            return
        for at, (price, rate, way) in enumerate(left[0]):
            fitting = [[offer for offer in each if not way.clashes(offer[2])] for each in (left[0][at:], *left[1:])]
            go_on(fitting, gbps - rate, missing, cost + price)
        go_on(left, 0, missing + gbps, cost)

    go_on([sorted(each, key=lambda offer: offer[0] / offer[1]) for each in offers], services.demand_gbps[0], 0, 0)
    return best
