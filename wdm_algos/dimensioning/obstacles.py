"""Which links should get a further fiber for the sake of the services that wait."""

import math
from dataclasses import replace

import numpy as np

from wdm_algos.dimensioning.fiber_trials import growing_links
from wdm_algos.kernels.channels import free_slots
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.model import Array, Plan, Routes
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.usage import link_capacity, link_utilization
from wdm_algos.optics.tuning import tunings

ADDING_SHARE = 0.4  # of the links with votes get a fiber
LOAD_SHARE = 0.6  # a round adds about as many fibers as this share of the waiting services would fill
CLOSED = 1e6  # the weight of a full link that cannot grow, where one that can has 1 to 2
MOST_CELLS = 2**22  # hops times slots that are weighed at once


def fullest_links(plan: Plan) -> Array:
    """For a plan that is then made anew. Each waiting service votes for its fullest link, counting all that wait.

    On long routes several links in a row are as full, so there are further votes until enough links are chosen.
    """
    waiting, fibers = plan.waiting, fiber_counts(plan.network)
    assert waiting is not None
    link, service = waiting.items >> 1, waiting.item_rows >> 1
    further = np.bincount(link, plan.services.widths[service], len(fibers)) / np.maximum(link_capacity(plan), 1)
    fullness, chosen = link_utilization(plan) + further, np.zeros(len(fibers), bool)
    order = np.flatnonzero(growing_links(plan)[link])
    order = order[np.argsort(-fullness[link[order]], kind="stable")]
    while len(order := order[~chosen[link[order]]]):
        votes = np.bincount(link[order[np.unique(service[order], return_index=True)[1]]], minlength=len(fibers))
        chosen |= _most_voted(votes + fullness / 8, ADDING_SHARE * np.count_nonzero(votes)) & (votes > 0)
        if chosen.sum() + 1 > LOAD_SHARE * further @ fibers:
            break
    return chosen


def obstructing_links(plan: Plan, share: float) -> Array:
    """For a plan that stays. Each waiting segment votes for the full links on the block that has fewest of those.

    This `share` of the links with votes is chosen.
    """
    assert plan.waiting is not None
    waiting = replace(plan.as_routes(), paths=plan.waiting)
    starts = np.zeros(len(waiting.hop_path), bool)
    fewest_regenerators(waiting, regenerated=starts)
    starts |= np.diff(waiting.hop_path, prepend=-1) != 0
    may_grow, ways = growing_links(plan), 2 if plan.options.directed else 1
    # Among equals, a fiber goes where it will be used best.
    weight = np.repeat(np.where(may_grow, 2 - link_utilization(plan), CLOSED), ways)
    is_obstacle = _obstacles(waiting, starts, free_slots(plan) <= 0, weight)
    votes = np.bincount(waiting.paths.items[is_obstacle] >> 1, minlength=len(may_grow)) * may_grow
    return _most_voted(votes, share * np.count_nonzero(votes))


def _obstacles(waiting: Routes, starts: Array, is_full: Array, weight: Array) -> Array:
    """By hop: whether its lane is full on the block where the full lanes of its segment weigh least."""
    slots, is_obstacle = is_full.shape[1], np.zeros(len(starts), bool)
    full_below = np.pad(np.cumsum(is_full, axis=1), ((0, 0), (1, 0)))
    tuning, tunes_to = tunings(waiting.services, waiting.options, slots)
    first_hop = np.flatnonzero(starts)[np.cumsum(starts) - 1]
    for width in np.unique(waiting.hop_slots[waiting.hop_slots <= slots]).tolist():
        by_block = ((full_below[:, width:] > full_below[:, :-width]) * weight[:, None]).astype(np.float32)
        alike = np.flatnonzero(waiting.hop_slots == width)
        for hops in np.split(alike, np.flatnonzero(np.diff(first_hop[alike] * slots // MOST_CELLS)) + 1):
            rows, firsts = by_block[waiting.hop_lane[hops]], np.flatnonzero(starts[hops])
            is_tuned = tunes_to[tuning[waiting.hop_path[hops[firsts]] >> 1], : rows.shape[1]]
            totals = np.where(is_tuned, np.add.reduceat(rows, firsts), CLOSED)
            segment = np.cumsum(starts[hops]) - 1
            is_hopeful = totals.min(axis=1) < CLOSED
            is_obstacle[hops] = (rows[np.arange(len(hops)), totals.argmin(axis=1)[segment]] > 0) & is_hopeful[segment]
    return is_obstacle


def _most_voted(votes: Array, count: float) -> Array:
    return np.isin(np.arange(len(votes)), np.argsort(-votes, kind="stable")[: math.ceil(count)])
